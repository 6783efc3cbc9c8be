package portfolio

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// NetBounds is the bound on a run's net regret at the end of each of some ascending
// periods. With H_k the run's growth over stretch k, after the fee of the rebalance that
// opens it, and R_ki that of asset i, it is max_i Σ_k (R_ki/H_k − 1), since ln z ≤ z − 1.
// It is NaN if a halt falls on a rebalance, or if the run or the optimum may borrow or sell short.
func (b *Backtest) NetBounds(r *Run, periods []int) []float64 {
	bounds := slices.Repeat([]float64{math.NaN()}, len(periods))
	if !b.covers(r) || b.BestFixed == nil || b.fixed.meetsHalt() {
		return bounds
	}
	if leavesSimplex := b.used.Limits.levered() || r.Borrowed || r.SoldShort; leavesSimplex {
		return bounds
	}
	if outside := func(t int) bool { return t < 0 || t >= len(r.Path) }; slices.ContainsFunc(periods, outside) {
		return bounds
	}
	if b.Ideal() {
		for p, t := range periods {
			bounds[p] = r.Bounds[t]
		}
		return bounds
	}
	s, growth := b.fixed.stretches(), r.logGrowth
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
		bounds[p] = floats.Max(open) - float64(k+1)
		if floats.HasNaN(open) {
			bounds[p] = math.Inf(1)
		}
	}
	return bounds
}

// BestFixedSoFar is [BestSoFar] on the backtest's own terms: each prefix has its own
// [FixedOptimum]. A limit on volatility is measured over the whole market, and with a fee or
// leverage too the tolerance is at least 1e-4. With a fee γ and K rebalances, a prefix's gap may be
// wider than it need be by about 1% of Kγ²/2. The curve is nil if BestFixed is.
func (b *Backtest) BestFixedSoFar(ctx context.Context, settings CurveSettings) (*Curve, error) {
	if err := b.Validate(); err != nil || b.BestFixed == nil {
		return nil, err
	}
	if b.Ideal() {
		return BestSoFar(ctx, b.Market, settings)
	}
	return b.fixed.curve(ctx, b.BestFixed.Optimum, settings)
}

// curve solves the prefixes, given the optimum of the whole market.
func (p *fixedProblem) curve(ctx context.Context, whole Optimum, settings CurveSettings) (*Curve, error) {
	effort := p.quickEffort()
	effort.Tol, effort.SlackShare = cmp.Or(settings.Tol, effort.Tol), 0.01
	if nestsSearches := p.limits.MaxVolatility > 0 && (p.terms.Fee > 0 || p.limits.levered()); nestsSearches {
		effort.Tol = max(effort.Tol, chartTol)
	}
	return solvePrefixes(p.market.Periods(), settings, func() prefixSolver {
		solver := p.newSolver(effort)
		return func(t int) (logWealth, gap float64, err error) {
			if t == p.market.Periods()-1 {
				return whole.LogWealth, whole.Gap, nil
			}
			found, err := solver.solve(ctx, t+1)
			return found.Value, gapAbove(found.Value, found.Upper), err
		}
	})
}
