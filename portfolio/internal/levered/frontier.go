package levered

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// Frontier returns up to count weights, from the most volatile down to all cash, each the best that was
// found at its volatility. It starts from the given ones, and ignores the limit on volatility. The
// solver must be new, and serves for nothing else afterwards.
func (s *Solver) Frontier(ctx context.Context, h History, from []float64, count int) ([][]float64, error) {
	s.Limits.Volatility = 0
	if err := s.begin(ctx, h); err != nil {
		return nil, err
	}
	point, _ := pointOf(s.active.Set, from)
	point = s.maximize(ctx, point, s.Tol).point
	top, _ := s.finish(ctx, point)
	point, _ = pointOf(s.active.Set, top)

	risk, portfolios := &s.objective.risk, [][]float64{top}
	most, least := math.Sqrt(s.variance(point)), math.Sqrt(s.variance(s.safe))
	if !(most > least+1e-10) {
		return portfolios, ctx.Err()
	}
	s.safeDeviations = slices.Clone(risk.deviations)
	for step := count - 2; step > 0 && ctx.Err() == nil; step-- {
		if held, _ := faceOf(point); len(held) > search.WidestFrontier {
			break
		}
		volatility := least + (most-least)*float64(step)/float64(count-1)
		risk.limit = volatility * volatility
		point = s.maximize(ctx, point, s.Tol).point
		weights, _ := s.finish(ctx, point)
		portfolios = append(portfolios, weights)
	}
	return append(portfolios, s.Safe()), ctx.Err()
}
