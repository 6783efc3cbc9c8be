package bestfixed

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// TooVolatile is the error for a limit on volatility that no allowed weights meet.
type TooVolatile struct{ Least float64 }

func (e TooVolatile) Error() string { return fmt.Sprintf("the least volatility is %g", e.Least) }

// checkVolatility finds the least volatile weights, once, and holds them to the limit.
func (s *Solver) checkVolatility(ctx context.Context) error {
	if s.MaxVolatility <= 0 || s.calm != nil {
		return nil
	}
	f, newton, steps := &s.face, s.Newton, s.MaxSteps
	scores := f.risk.own(&s.Terms)
	floats.Scale(-1, scores)
	f.lambda, s.Newton, s.MaxSteps = 1/(s.MaxVolatility*s.MaxVolatility), true, math.MaxInt
	s.measure(s.spreadOver(s.enoughOf(scores)), noGrowth)
	s.maximize(ctx, 1e-10)
	calm := s.here()
	f.lambda, s.Newton, s.MaxSteps, s.result = 0, newton, steps, Result{}
	if least := math.Sqrt(calm.variance); least > s.MaxVolatility && ctx.Err() == nil {
		return TooVolatile{least}
	}
	s.calm = &calm
	return ctx.Err()
}

// at maximises growth less λ times the variance, from the face's point.
func (s *Solver) at(ctx context.Context, lambda, tol float64) point {
	s.face.lambda = lambda
	s.maximize(ctx, tol)
	return s.here()
}

// withinVolatility maximises a goal under the limit, and returns the upper bound too. For
// any λ ≥ 0, the certificate of growth − λ(variance − limit) is one; it searches for the λ
// at which the limit just binds.
func (s *Solver) withinVolatility(ctx context.Context, goal goal) (best point, upper float64) {
	if s.face.goal = goal; s.MaxVolatility <= 0 {
		return s.at(ctx, 0, s.Tol), s.upper
	}
	limit, from := s.MaxVolatility*s.MaxVolatility, s.here().weights
	// The answer lies between risky weights, which break the limit, and safe ones.
	risky, safe := point{growth: math.NaN()}, s.measure(s.calm.weights, goal)
	safe.lambda, upper = math.Inf(1), math.Inf(1)
	s.measure(from, goal)
	var before point
	for round, lambda := 0, s.lambda; round < 60 && (round == 0 || !s.exhausted(ctx)); round++ {
		now := s.at(ctx, lambda, s.Tol/8)
		if bound := s.upper + lambda*limit; goal == exact {
			upper = min(upper, now.growth+lambda*(limit-now.variance))
		} else if bound < upper {
			upper = bound
		}
		if now.variance > limit {
			risky = now
		} else {
			safe = now
		}
		if s.lambda = lambda; upper-safe.growth <= s.Tol || safe.lambda == 0 {
			return safe, upper
		}
		if mix := blend(risky, safe, limit); upper-mix.growth <= s.Tol && (round > 20 || sameAssets(risky, safe)) {
			break
		}
		lambda, before = s.nextLambda(before, now, risky, safe), now
	}
	if risky.weights == nil {
		return safe, upper
	}
	return s.measure(blend(risky, safe, limit).weights, goal), upper
}

// blend mixes weights on the two sides of the limit. Variance is convex and the majorant
// concave, so the mix meets the limit, and grows at least as much as is said.
func blend(risky, safe point, limit float64) point {
	if risky.weights == nil {
		return safe
	}
	share := (limit - safe.variance) / (risky.variance - safe.variance)
	mix := point{weights: slices.Clone(safe.weights), growth: (1-share)*safe.growth + share*risky.growth}
	for i, weight := range risky.weights {
		mix.weights[i] += share * (weight - safe.weights[i])
	}
	return mix
}

func sameAssets(a, b point) bool {
	return slices.EqualFunc(a.weights, b.weights, func(x, y float64) bool { return (x > 0) == (y > 0) })
}

// nextLambda is a secant step towards a variance just inside the limit, or if that leaves
// the bracket, a step that shrinks it.
func (s *Solver) nextLambda(before, now, risky, safe point) float64 {
	low, high := risky.lambda, safe.lambda
	if now.lambda == 0 && math.IsInf(high, 1) {
		return chord(risky, safe, 1/risky.variance)
	}
	if before.weights == nil { // a warm start is near the answer already
		return now.lambda * (1 + math.Copysign(0.02, now.variance-s.MaxVolatility*s.MaxVolatility))
	}
	aim := s.MaxVolatility*s.MaxVolatility - s.Tol/4/max(now.lambda, before.lambda)
	next := now.lambda + (now.lambda-before.lambda)*(1/aim-1/now.variance)/(1/now.variance-1/before.variance)
	switch {
	case next > low && next < min(high, 8*now.lambda):
		return next
	case risky.weights == nil:
		return 0
	case math.IsInf(high, 1):
		return 4 * low
	}
	return min(max(chord(risky, safe, high), low+(high-low)/16), high-(high-low)/16)
}

// chord is the λ at which two points are equally good, or otherwise if there is none.
func chord(risky, safe point, otherwise float64) float64 {
	if lambda := (risky.growth - safe.growth) / (risky.variance - safe.variance); lambda > 0 && !math.IsInf(lambda, 0) {
		return lambda
	}
	return otherwise
}
