package portfolio

import (
	"slices"

	"github.com/bsm-backtest/backtest/data"
)

// board is the state of the market just before a period: what can be traded.
//
// Weights have an entry for each asset and a last one for loose cash. The weight of an
// asset that is not listed is cash too, waiting in that asset's name.
type board struct {
	*Backtest
	period int
	absent []int // the assets that are not listed in the period
	// arriving are listed from this period on, and leaving were listed until it.
	arriving, leaving []int
	halted            []int // listed, but without a quote to trade at

	running, ahead []data.Halt
}

func newBoard(b *Backtest) *board { return &board{Backtest: b, ahead: b.Market.Halts} }

// open moves on to period t, which may be the one after the last.
func (b *board) open(t int) {
	b.period, b.arriving, b.leaving = t, b.arriving[:0], b.leaving[:0]
	if b.changes[t] {
		b.absent = b.absent[:0]
		for i, l := range b.Market.Listings {
			switch {
			case l.From == t:
				b.arriving = append(b.arriving, i)
			case l.To == t:
				b.leaving = append(b.leaving, i)
			}
			if !l.Listed(t) {
				b.absent = append(b.absent, i)
			}
		}
	}
	if len(b.running)+len(b.ahead) == 0 {
		return
	}
	for ; len(b.ahead) > 0 && b.ahead[0].From < t; b.ahead = b.ahead[1:] {
		b.running = append(b.running, b.ahead[0])
	}
	b.running, b.halted = slices.DeleteFunc(b.running, func(h data.Halt) bool { return h.To < t }), b.halted[:0]
	for _, h := range b.running {
		b.halted = append(b.halted, h.Asset)
	}
}

// earnings returns what each asset earns in the period, with the return of cash for those
// that are not listed. It uses buffer if that differs from the market's row.
func (b *board) earnings(buffer []float64) []float64 {
	row := b.Market.Row(b.period)
	if len(b.absent) == 0 {
		return row
	}
	buffer = buffer[:copy(buffer, row)]
	for _, i := range b.absent {
		buffer[i] = b.cashGrowth(b.period)
	}
	return buffer
}

// waiting is the share of some weights that is cash outside the market's own asset for it.
func (b *board) waiting(weights []float64) float64 {
	sum := weights[len(weights)-1]
	for _, i := range b.absent {
		sum += weights[i]
	}
	return sum
}

// invested writes the weights as a user sees them, and returns the share that waits. If
// the market has an asset for cash, that takes it.
func (b *board) invested(dst, weights []float64) (waiting float64) {
	copy(dst, weights)
	for _, i := range b.absent {
		dst[i] = 0
	}
	if waiting = b.waiting(weights); b.Market.Cash {
		dst[len(dst)-1] += waiting
		return 0
	}
	return waiting
}

// priced is the number of assets that cost a fee to trade: all but cash, which is last.
func (b *Backtest) priced() int {
	if b.Market.Cash {
		return len(b.Market.Assets) - 1
	}
	return len(b.Market.Assets)
}

// cashGrowth is what one unit of cash becomes in period t.
func (b *Backtest) cashGrowth(t int) float64 {
	if b.Market.Cash {
		return b.Market.Row(t)[b.priced()]
	}
	if rate := b.Settings.RiskFreeSeries; rate != nil {
		return rate.Growth[t]
	}
	return 1 + b.riskFree
}

// haltedAtRebalance reports whether some asset is halted when a rebalance is due.
func (b *Backtest) haltedAtRebalance() bool {
	return slices.ContainsFunc(b.Market.Halts, func(h data.Halt) bool {
		return slices.Contains(b.due[h.From+1:max(h.From+1, min(h.To+1, b.Market.Periods()))], true)
	})
}

// Scheduled reports whether the schedule skips some period.
func (b *Backtest) Scheduled() bool { return slices.Contains(b.due[:b.Market.Periods()], false) }

// Rebalances counts the periods in which an entry's schedule has a rebalance.
func (b *Backtest) Rebalances(entry Entry) (count int) {
	due := b.due
	if entry.Terms != nil {
		due, _ = entry.Terms.Rebalance.days(b.Market) // a schedule that does not suit has none
	}
	for _, is := range due {
		if is {
			count++
		}
	}
	return count
}

// tradesFreely reports whether every period's target is bought as it is.
func (b *Backtest) tradesFreely() bool {
	return !b.Scheduled() && !b.haltedAtRebalance()
}
