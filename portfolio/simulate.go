package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

const (
	// progressEvery is how many periods pass between reports of progress.
	progressEvery = 64
	// totalLoss is the growth below which all is lost. No positive relative is that
	// small, and dividing one by it cannot overflow.
	totalLoss = 1e-200
)

// account is the state of one simulation.
type account struct {
	*Backtest
	run *Run
	// held is the weights as they have drifted; before the first purchase, zero.
	held, wanted []float64
	absent       []int     // the assets that are not listed now
	slopes       []float64 // Σ_t c_t/⟨c_t, h_t⟩
	traded       float64
}

func (b *Backtest) simulate(ctx context.Context, entry Entry, strategy Strategy) (*Run, error) {
	m := b.Market
	n, periods := len(m.Assets), m.Periods()
	r := &Run{
		Name: entry.Name, Hindsight: entry.Hindsight != 0, TheoremBound: math.NaN(),
		Path: make([]float64, periods), Returns: make([]float64, periods), Bounds: make([]float64, periods),
	}
	a := account{Backtest: b, run: r, held: make([]float64, n), wanted: make([]float64, n), slopes: make([]float64, n)}
	target, relatives := slices.Repeat([]float64{1 / float64(n)}, n), make([]float64, n)
	if err := strategy.Start(target, Setup{Assets: slices.Clone(m.Assets), Fee: b.Settings.Fee, Seed: b.Settings.Seed}); err != nil {
		return nil, fmt.Errorf("%s: %w", entry.Name, err)
	}

	for t := 0; ; t++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if sum := floats.Sum(target); !(math.Abs(sum-1) <= 1e-6) || floats.Min(target) < 0 {
			return nil, fmt.Errorf("%s: the weights for period %d sum to %v and the least is %v; they must be non-negative and sum to 1",
				entry.Name, t+1, sum, floats.Min(target))
		}
		if t == periods {
			break
		}
		kept := a.rebalance(t, target)
		a.keepWeights(t, entry.KeepWeights)
		a.earn(t, kept)
		copy(relatives, m.Row(t))
		strategy.Update(target, relatives)
		if b.Settings.Progress != nil && ((t+1)%progressEvery == 0 || t+1 == periods) {
			b.Settings.Progress(t%progressEvery + 1)
		}
	}

	r.LogWealth, r.RegretBound = r.Path[periods-1], r.Bounds[periods-1]
	r.Turnover = a.traded / 2 * m.PeriodsPerYear / float64(periods)
	if r.Next, r.Drifting = a.held, !b.due[periods]; !r.Drifting {
		a.spread(r.Next, target)
	}
	if g, ok := strategy.(Guaranteed); ok && !slices.Contains(b.due[:periods], false) {
		r.TheoremBound = g.TheoremBound(periods, n) + r.FeeDrag
	}
	return r, nil
}

// rebalance makes the trades before period t, and returns the share of wealth that
// fees leave. Off the schedule, the only trade is the sale of a delisted asset.
func (a *account) rebalance(t int, target []float64) (kept float64) {
	if a.changes[t] {
		a.absent = a.absent[:0]
		for i, l := range a.Market.Listings {
			if !l.Listed(t) {
				a.absent = append(a.absent, i)
			}
		}
	}
	switch {
	case a.due[t]:
		a.spread(a.wanted, target)
	case a.changes[t]:
		a.spread(a.wanted, a.held)
	default:
		return 1
	}
	a.held, a.wanted = a.wanted, a.held
	now, before, priced := a.held, a.wanted, a.priced()
	trade, moved := a.run.ledger.add(now[:priced], before[:priced], a.Settings.Fee)
	if !moved {
		return 1
	}
	kept, traded := trade.price(a.Settings.Fee)
	if a.Market.Cash {
		traded += math.Abs(kept*now[priced] - before[priced])
	}
	if t > 0 && !a.ruined() {
		a.traded += traded
	}
	return kept
}

// priced is the number of assets that cost a fee to trade: all but cash, which is last.
func (b *Backtest) priced() int {
	if b.Market.Cash {
		return len(b.Market.Assets) - 1
	}
	return len(b.Market.Assets)
}

func (a *account) ruined() bool { return math.IsInf(a.run.ledger.gross, -1) }

// spread writes to dst the weights that are really held for x: those of absent assets
// go equally to the listed ones, cash apart.
func (a *account) spread(dst, x []float64) {
	floats.ScaleTo(dst, 1/floats.Sum(x), x)
	if len(a.absent) == 0 {
		return
	}
	orphaned := 0.0
	for _, i := range a.absent {
		orphaned += dst[i]
	}
	floats.AddConst(orphaned/float64(a.priced()-len(a.absent)), dst[:a.priced()])
	for _, i := range a.absent {
		dst[i] = 0
	}
}

// earn holds the weights through period t.
func (a *account) earn(t int, kept float64) {
	r, c := a.run, a.Market.Row(t)
	growth := kernel.Dot(a.held, c)
	if !a.ruined() {
		if kept < 1 {
			r.FeesPaid += math.Exp(r.ledger.gross-r.FeeDrag) * (1 - kept)
			r.FeeDrag -= math.Log(kept)
		}
		r.Returns[t] = kept*growth - 1
	}
	if growth < totalLoss {
		r.ledger.gross = math.Inf(-1)
	} else {
		inverse := 1 / growth
		r.ledger.gross += math.Log(growth)
		kernel.Axpy(a.slopes, inverse, c)
		for i := range c {
			a.held[i] *= c[i] * inverse
		}
	}
	r.Path[t], r.Bounds[t] = r.ledger.gross-r.FeeDrag, floats.Max(a.slopes)-float64(t+1)+r.FeeDrag
	if a.ruined() {
		r.Bounds[t] = math.Inf(1)
	}
}

// keepWeights averages the held weights into at most that many rows.
func (a *account) keepWeights(t, rows int) {
	if rows <= 0 {
		return
	}
	r, periods := a.run, a.Market.Periods()
	if len(r.Weights) == 0 || t == r.Weights[len(r.Weights)-1].To {
		length := (periods-1)/rows + 1
		r.Weights = append(r.Weights, Allocation{From: t, To: min(t+length, periods), Weights: make([]float64, len(a.held))})
	}
	row := r.Weights[len(r.Weights)-1]
	kernel.Axpy(row.Weights, 1/float64(row.To-row.From), a.held)
}
