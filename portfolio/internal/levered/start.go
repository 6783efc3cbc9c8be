package levered

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// allCash is the point that holds no asset.
func (s *Solver) allCash() []float64 {
	point, _ := pointOf(s.active.Set, make([]float64, s.Market.width()))
	return point
}

// soaring is the growth, over that of cash, past which the slope towards an asset is too steep
// for a step to follow.
const soaring = 1e6

// holdingSoaring returns a point like the given one that holds the best asset of each stretch in
// which that soars above cash.
func (s *Solver) holdingSoaring(point []float64) []float64 {
	growth, long := &s.objective.growth, s.active.Set[0]
	if isWarmByPeriods := s.stretches() == s.periods && !slices.Equal(point, s.safe); isWarmByPeriods {
		return point // no real asset soars in one period, so this is not worth a pass for each prefix
	}
	var assets []int
	for k, ofCash := range growth.cash {
		if row := growth.sides[0].Row(k); floats.Max(row) > soaring*ofCash {
			assets = append(assets, floats.MaxIdx(row))
		}
	}
	if !slices.ContainsFunc(assets, func(i int) bool { return point[i] == 0 }) {
		return point
	}
	weights := make([]float64, s.Market.width())
	for _, i := range assets {
		weights[i] = min(1, long.Caps[i]) / float64(2*len(assets))
	}
	point, _ = pointOf(s.active.Set, weights)
	return point
}

// findSafe sets the limit on volatility, and finds a point within it.
func (s *Solver) findSafe(ctx context.Context) error {
	o, safe := &s.objective, s.allCash()
	if s.Limits.Volatility == 0 {
		s.safe = safe
		return nil
	}
	o.risk.limit = max(s.Limits.Volatility*s.Limits.Volatility, math.SmallestNonzeroFloat64)
	if ofCash := s.variance(safe); ofCash > o.risk.limit { // the rate of cash varies, and assets may hedge that
		o.riskAlone, o.risk.center, o.risk.stiffness = true, o.risk.limit/ofCash, 0
		s.active.Newton, s.active.MaxSteps = true, math.MaxInt
		s.active.MoveTo(safe)
		s.active.Maximize(ctx, 1e-10)
		s.active.Point(safe)
		o.riskAlone, o.risk.center = false, 0
	}
	if least := s.variance(safe); least > o.risk.limit && ctx.Err() == nil {
		return search.TooVolatile{Least: math.Sqrt(least)}
	}
	s.safe, s.safeDeviations = safe, slices.Clone(o.risk.deviations)
	return ctx.Err()
}

// start is an answer near a point, with no bound yet.
func (s *Solver) start(point []float64) answer {
	point = s.withinVolatility(s.surviving(point))
	return answer{point, s.exactValue(point), math.Inf(1)}
}

// surviving returns a point, or if some stretch ends with nothing there, one on the way to cash.
func (s *Solver) surviving(point []float64) []float64 {
	for range 60 {
		if float.Finite(s.exactValue(point)) {
			return point
		}
		point = between(s.allCash(), point, 0.5)
	}
	return s.allCash()
}

// withinVolatility returns a point, or if it is too volatile, the first on the way to the safe point
// that is not.
func (s *Solver) withinVolatility(point []float64) []float64 {
	risk := &s.objective.risk
	if !s.objective.limitsRisk() || s.variance(point) <= risk.limit {
		return point
	}
	return between(s.safe, point, risk.shareWithin(s.safeDeviations))
}
