package bestfixed

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// Frontier returns about count weights, from the most volatile down, each the best that was
// found at its volatility. It starts from the given ones, and ignores MaxVolatility.
func (s *Solver) Frontier(ctx context.Context, h History, from []float64, count int) ([][]float64, error) {
	s.begin(h)
	s.MaxVolatility = math.Inf(1) // so that the variance is measured
	s.active.Newton, s.active.MaxSteps = true, s.MaxSteps
	if !s.start(actual, from) {
		return nil, nil
	}
	top, _ := s.maximize(ctx, s.here().weights, 0, s.Tol)
	points := []point{top}
	if !(top.variance > 1e-20) {
		return [][]float64{top.weights}, ctx.Err()
	}
	// At the last λ, a millionth of the top's variance costs about a unit of log wealth.
	for lambda := 0.1 / top.variance; lambda*top.variance < 1e6; lambda *= 4 {
		if len(s.objective.assets) > search.WidestFrontier {
			break
		}
		last := points[len(points)-1]
		now, _ := s.maximize(ctx, last.weights, lambda, s.Tol*max(1, lambda*top.variance))
		points = append(points, now)
		if lambda*top.variance > 100 && distance(last, now) < 0.002*math.Sqrt(top.variance) {
			break
		}
	}
	points = slices.CompactFunc(points, func(a, b point) bool { return distance(b, a) < 1e-4*math.Sqrt(top.variance) })

	for tries := 0; len(points) > 1 && len(points) < count && tries < count; tries++ {
		widest := 1
		for p := range points[1:] {
			if distance(points[p], points[p+1]) > distance(points[widest-1], points[widest]) {
				widest = p + 1
			}
		}
		risky, safe := points[widest-1], points[widest]
		middle, _ := s.maximize(ctx, risky.weights, chord(risky, safe, safe.lambda), s.Tol)
		if !(middle.variance < risky.variance && middle.variance > safe.variance) {
			middle = s.measure(blend(risky, safe, (risky.variance+safe.variance)/2).weights)
		}
		points = slices.Insert(points, widest, middle)
	}
	weights := make([][]float64, len(points))
	for p, point := range points {
		weights[p] = point.weights
	}
	return weights, ctx.Err()
}

// distance is how far apart two points lie in volatility.
func distance(a, b point) float64 { return math.Abs(math.Sqrt(a.variance) - math.Sqrt(b.variance)) }
