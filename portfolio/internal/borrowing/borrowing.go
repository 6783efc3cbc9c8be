// Package borrowing says what a debt and a short sale cost. The simulation, the search for the best
// levered weights and its check for ruin all ask it, so they cannot disagree.
//
// Both costs are yearly rates on top of what is owed anyway: a debt grows as cash does, and a short
// sale as its asset does. They compound over each period's length, so a short last period pays only its part.
package borrowing

import "github.com/bsm-backtest/backtest/internal/timeline"

// Costs are those of a market's periods. The zero value is free.
type Costs struct{ Debt, Short Rate }

// New takes the yearly spread on a debt and the yearly fee on a short sale. Neither may be negative.
func New(dates timeline.Dates, spread, shortFee float64) Costs {
	return Costs{Debt: newRate(dates, spread), Short: newRate(dates, shortFee)}
}

// On is the same yearly costs over other periods.
func (c *Costs) On(dates timeline.Dates) Costs { return New(dates, c.Debt.yearly, c.Short.yearly) }

// Interest is what period t adds to a balance of cash, beyond the growth of cash that the balance
// already has. It is negative for a debt, and zero for cash in hand.
func (c *Costs) Interest(t int, balance float64) float64 {
	if balance < 0 {
		return balance * c.Debt.in(t)
	}
	return 0
}

// ShortGrowth is what a position in a listed asset grows by in period t, beyond the asset's relative.
// It is 1 unless the position is short.
func (c *Costs) ShortGrowth(t int, position float64) float64 {
	if position < 0 {
		return 1 + c.Short.in(t)
	}
	return 1
}

// Rate is a yearly cost on what is owed.
type Rate struct {
	yearly float64
	dates  timeline.Dates
	// first and last are what it comes to in those periods. All between are as long as the first.
	first, last float64
}

func newRate(dates timeline.Dates, yearly float64) Rate {
	r := Rate{yearly: yearly, dates: dates}
	r.first, r.last = r.Over(0, 1), r.Over(dates.Periods-1, dates.Periods)
	return r
}

// IsFree reports whether the rate is zero.
func (r *Rate) IsFree() bool { return r.yearly == 0 }

// Over is the share that the rate adds to what is owed through the periods from ≤ t < to.
func (r *Rate) Over(from, to int) float64 {
	if r.IsFree() {
		return 0
	}
	return r.dates.Compound(r.yearly, from, to)
}

// in is Over for one period, without the work.
func (r *Rate) in(t int) float64 {
	if t == r.dates.Periods-1 {
		return r.last
	}
	return r.first
}
