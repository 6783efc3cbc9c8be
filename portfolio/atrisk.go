package portfolio

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// BestAtRisk is the best fixed portfolio that is no more volatile than some run. It is in hindsight too.
type BestAtRisk struct {
	FixedOptimum
	// For is that run, and MaxVolatility the limit that it set.
	For           *Run
	MaxVolatility float64
}

// leastVolatility is the volatility that is more than rounding.
const leastVolatility = 1e-7

// BestAtRisk solves again, with a run's volatility as the limit. Under a schedule, fixed weights are
// measured otherwise by the limit than by their run, so they get the larger of the two figures.
//
// It is nil if the run is no calmer than BestFixed, if it took no risk at all, or if no weights within
// the limits are so calm.
func (b *Backtest) BestAtRisk(ctx context.Context, r *Run) (*BestAtRisk, error) {
	if err := b.Validate(); err != nil || b.BestFixed == nil || !b.covers(r) {
		return nil, err
	}
	ofBest := b.fixed.volatilityOf(b.BestFixed.Weights)
	if run := b.BestFixed.Run; run != nil {
		ofBest = run.Volatility
	}
	if isCalmer := r.Volatility < ofBest*(1-1e-6); !isCalmer || r.Volatility < leastVolatility {
		return nil, nil
	}
	limit := r.Volatility
	if kind.TraitsOf(r).IsFixed || kind.Of(r) == kind.EqualWeights {
		limit = max(limit, b.fixed.volatilityOf(r.Target))
	}
	if own := b.used.Limits.MaxVolatility; own > 0 {
		limit = min(limit, own)
	}
	calmer := *b.fixed
	calmer.limits.MaxVolatility = limit * (1 + 1e-9) // so that rounding does not bar the run's own weights
	best, err := calmer.search(ctx, calmer.quickEffort(), b.Optimum)
	if _, noneSoCalm := errors.AsType[search.TooVolatile](err); noneSoCalm {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return &BestAtRisk{*best, r, limit}, b.measure(ctx, best.Run)
}

// volatilityOf is √(P·xᵀΣx), as [Limits].MaxVolatility has it. What the weights leave is cash.
func (p *fixedProblem) volatilityOf(weights []float64) float64 {
	growths, rest := make([]float64, p.market.Periods()), 1-floats.Sum(weights)
	kernel.MatVec(growths, p.stretches().returns, weights)
	for t := range growths {
		growths[t] += rest * p.market.CashGrowth(t)
	}
	return volatility(growths, p.market.PeriodsPerYear)
}
