package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// record writes a simulation down as a [Run].
type record struct {
	backtest *Backtest
	run      *Run
	rows     int // of weights to keep

	gross  float64   // log wealth before fees
	traded float64   // the shares of wealth, without the first purchase
	slopes []float64 // Σ_t c_t/growth_t
	buffer []float64
}

func newRecord(b *Backtest, entry Entry) *record {
	n, periods := len(b.Market.Assets), b.Market.Periods()
	return &record{
		backtest: b, rows: entry.KeepWeights, slopes: make([]float64, n), buffer: make([]float64, n),
		run: &Run{
			Name: entry.Name, Hindsight: entry.Hindsight != 0, Terms: b.Settings.Terms(), Delayed: math.NaN(),
			Path: make([]float64, periods), Returns: make([]float64, periods), Bounds: make([]float64, periods),
		},
	}
}

// arriving notes what a deposit or a withdrawal would pay on the holdings as a period opens.
func (k *record) arriving(b *board, held []float64) {
	if b.Settings.Plan == nil || b.Settings.Fee == 0 {
		return
	}
	invested := 0.0
	for i, l := range b.Market.Listings[:b.priced()] {
		if l.Listed(b.period - 1) {
			invested += held[i]
		}
	}
	if b.period == 1 {
		k.run.charged[0] = b.Settings.Fee * invested // before the first purchase all is cash
	}
	k.run.charged = append(k.run.charged, b.Settings.Fee*invested)
}

// holding averages the weights held in a period into the rows that are kept.
func (k *record) holding(b *board, held []float64) {
	if k.rows <= 0 {
		return
	}
	r, t, periods := k.run, b.period, len(k.run.Path)
	if len(r.Weights) == 0 || t == r.Weights[len(r.Weights)-1].To {
		length := (periods-1)/k.rows + 1
		r.Weights = append(r.Weights, Allocation{From: t, To: min(t+length, periods), Weights: make([]float64, len(k.buffer))})
	}
	row := &r.Weights[len(r.Weights)-1]
	share := 1 / float64(row.To-row.From)
	row.Waiting += share * b.invested(k.buffer, held)
	kernel.Axpy(row.Weights, share, k.buffer)
}

// period takes what the trades before period t cost, and what the holdings then earned.
func (k *record) period(t int, c cost, growth float64) {
	r := k.run
	if ruined := math.IsInf(k.gross, -1); !ruined {
		if c.kept < 1 {
			r.FeesPaid += math.Exp(k.gross-r.FeeDrag) * (1 - c.kept)
			r.FeeDrag -= math.Log(c.kept)
		}
		if r.Returns[t] = c.kept*growth - 1; t > 0 {
			k.traded += c.traded
		}
	}
	k.gross += math.Log(growth)
	r.Path[t], r.Bounds[t] = k.gross-r.FeeDrag, math.Inf(1)
	if !math.IsInf(k.gross, -1) {
		kernel.Axpy(k.slopes, 1/growth, k.backtest.Market.Row(t))
		r.Bounds[t] = floats.Max(k.slopes) - float64(t+1) + r.FeeDrag
	}
}

func (k *record) finish() *Run {
	r, periods := k.run, len(k.run.Path)
	r.LogWealth, r.RegretBound, r.gross = r.Path[periods-1], r.Bounds[periods-1], k.gross
	r.Turnover = k.traded / 2 * k.backtest.Market.PeriodsPerYear / float64(periods)
	return r
}

// coming fills in the weights for the period after the last, as they would be before fees.
func (r *Run) coming(b *board, t *trader, target, held []float64) {
	n := len(b.Market.Assets)
	aim := slices.Clone(t.aim(b, target))
	r.Drifting, r.InBand = !b.due[b.period], aim != nil && t.band.holds(aim, held)
	wanted, next := t.wanted(b, target, held), slices.Clone(held)
	if wanted == nil {
		wanted = held
	} else if share := unfrozen(next, make([]float64, n+1), wanted, held, b.halted); share == 0 {
		copy(next, held)
	} else {
		floats.Scale(share, next)
		for _, i := range b.halted {
			next[i] = held[i]
		}
	}
	if r.InBand {
		wanted = aim // the user's own holdings may be outside it
	}
	r.Next, r.aim = make([]float64, n), make([]float64, n+1)
	r.Waiting, r.aim[n] = b.invested(r.Next, next), b.invested(r.aim[:n], wanted)
}
