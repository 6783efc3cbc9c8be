package portfolio

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// measureNet fills in a run's regret on the backtest's own terms.
func (b *Backtest) measureNet(r *Run) {
	r.NetRegret, r.NetRegretBound = math.NaN(), math.NaN()
	if b.BestFixed != nil {
		r.NetRegret, r.NetRegretBound = b.BestFixed.LogWealth-r.LogWealth, b.NetBounds(r, []int{len(r.Path) - 1})[0]
	}
}

// NetBounds is the bound on a run's net regret at the end of each of some ascending
// periods. With H_k the run's growth over stretch k, after the fee of the rebalance that
// opens it, and R_ki that of asset i, it is max_i Σ_k (R_ki/H_k − 1), since ln z ≤ z − 1.
// It is NaN if a halt falls on a rebalance.
func (b *Backtest) NetBounds(r *Run, periods []int) []float64 {
	bounds := slices.Repeat([]float64{math.NaN()}, len(periods))
	if b.BestFixed == nil || b.haltedAtRebalance() {
		return bounds
	}
	if b.Ideal() {
		for p, t := range periods {
			bounds[p] = r.Bounds[t]
		}
		return bounds
	}
	s := b.stretches()
	growth := r.logGrowth
	sums, open, k := make([]float64, s.assets), make([]float64, s.assets), 0
	for p, t := range periods {
		if math.IsInf(r.Path[t], -1) {
			bounds[p] = math.Inf(1)
			continue
		}
		for ; k < s.of(t); k++ {
			kernel.Axpy(sums, math.Exp(s.scale(k)-growth(s.start(k), s.start(k+1))), s.row(k))
		}
		scale := s.product(open, s.start(k), t+1)
		floats.Scale(math.Exp(scale-growth(s.start(k), t+1)), open)
		floats.Add(open, sums)
		if bounds[p] = floats.Max(open) - float64(k+1); floats.HasNaN(open) {
			bounds[p] = math.Inf(1)
		}
	}
	return bounds
}

// BestFixedSoFar is [BestSoFar] on the backtest's own terms: each prefix has its own
// [FixedOptimum]. A limit on volatility is measured over the whole market, and with a fee
// too the tolerance is at least 1e-4. The curve is nil if BestFixed is.
func (b *Backtest) BestFixedSoFar(ctx context.Context, settings CurveSettings) (*Curve, error) {
	if b.BestFixed == nil {
		return nil, nil
	} else if b.Ideal() {
		return BestSoFar(ctx, b.Market, settings)
	}
	// The solver's own value leaves out halts, and knows the fees of listings only roughly.
	halted := b.haltedAtRebalance()
	inexact := halted || b.Settings.Fee > 0 && b.hasAbsent()
	return solvePrefixes(b.Market.Periods(), settings, func() prefixSolver {
		solver := b.fixedSolver()
		solver.Newton, solver.MaxSteps, solver.Tol = true, math.MaxInt, cmp.Or(settings.Tol, solver.Tol)
		if solver.Fee > 0 && solver.MaxVolatility > 0 { // two nested searches, for a line on a chart
			solver.Tol = max(solver.Tol, 1e-4)
		}
		return func(t int) (logWealth, gap float64, err error) {
			if t == b.Market.Periods()-1 {
				return b.BestFixed.LogWealth, b.BestFixed.Gap, nil
			}
			history, hidden := b.history(t)
			found, err := solver.Solve(ctx, history)
			if logWealth = found.Value + hidden; err == nil && inexact {
				var run *Run
				if run, err = b.runFixed(ctx, found.Weights, t+1); err == nil {
					logWealth = run.LogWealth
				}
			}
			if upper := found.Upper + hidden; upper > logWealth {
				gap = upper - logWealth
			}
			return logWealth, gap, err
		}
	})
}
