package bestfixed

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/activeset"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// checkVolatility finds the least volatile weights, once, and holds them to the limit.
func (s *Solver) checkVolatility(ctx context.Context) error {
	if s.MaxVolatility <= 0 || s.leastVolatile != nil {
		return nil
	}
	scores := s.objective.risk.diagonal()
	floats.Scale(-1, scores)
	s.aimAt(none)
	s.active.Newton, s.active.MaxSteps, s.active.Progress = true, math.MaxInt, nil
	least, _ := s.maximize(ctx, activeset.Start(s.active.Set, scores), 1/(s.MaxVolatility*s.MaxVolatility), 1e-10)
	if volatility := math.Sqrt(least.variance); volatility > s.MaxVolatility && ctx.Err() == nil {
		return search.TooVolatile{Least: volatility}
	}
	s.leastVolatile = &least
	return ctx.Err()
}

const (
	// maxRounds limits the values of λ that a search tries.
	maxRounds = 60
	// quickRounds is how many of them are solved only as far as it takes to choose the next. Most
	// searches end within half as many. One that does not goes on with more care.
	quickRounds = 14
)

// lambdaSearch looks for the λ at which the limit on variance just binds.
type lambdaSearch struct {
	*Solver
	limit, tol float64 // the limit is on variance
	// The answer lies between risky weights, which break the limit, and safe ones. Until there
	// are risky weights, they are nil.
	risky, safe point
	// The λ that is sought lies between low and high. Until λ = 0 is ruled out, low is negative.
	low, high float64
	upper     float64
}

// withinVolatility maximises the growth under the limit, from the search's point, and returns the
// upper bound too. For any λ ≥ 0, the bound on growth − λ(variance − limit) is one.
func (s *Solver) withinVolatility(ctx context.Context, tol float64) (best point, upper float64) {
	now := s.here()
	if s.MaxVolatility <= 0 {
		return s.maximize(ctx, now.weights, 0, tol)
	}
	l := lambdaSearch{Solver: s, tol: tol, limit: s.MaxVolatility * s.MaxVolatility, safe: *s.leastVolatile, low: -1, high: math.Inf(1), upper: math.Inf(1)}
	l.safe.growth = math.Inf(-1) // most searches never need it
	measured := false
	for round, lambda := 0, s.lambda; round < maxRounds && (round == 0 || !s.active.Exhausted(ctx)); round++ {
		if round == quickRounds { // a rough answer may have fallen on the wrong side
			l.low, l.high = -1, math.Inf(1)
		}
		before := now
		now = l.try(ctx, now.weights, lambda, l.firstTol(before, lambda, round))
		s.lambda = lambda
		if round > 0 {
			s.response = (1/now.variance - 1/before.variance) / (now.lambda - before.lambda)
		}
		if l.upper-l.safe.growth <= tol || l.high == 0 {
			return l.safe, l.upper
		}
		if !measured && math.IsInf(l.safe.growth, -1) && (lambda == 0 || round > 2) {
			l.safe.growth, measured = s.measure(l.safe.weights).growth, true
		}
		if mix := blend(l.risky, l.safe, l.limit); l.upper-mix.growth <= tol && (round > quickRounds || sameAssets(l.risky, l.safe)) {
			break
		}
		lambda = l.next(now, round)
	}
	return s.measure(blend(l.risky, l.safe, l.limit).weights), l.upper
}

// finestTol is the gap to which a λ that may be the last is solved.
func (l *lambdaSearch) finestTol() float64 { return l.tol / 8 }

// firstTol guesses the gap that will be enough for a λ, from the answer before.
func (l *lambdaSearch) firstTol(before point, lambda float64, round int) float64 {
	switch {
	case round >= quickRounds || !l.concave():
		return l.finestTol()
	case round > 0 && before.lambda > 0:
		return max(l.finestTol(), l.enough(before)/10)
	case lambda == 0:
		return max(l.finestTol(), 0.01)
	}
	return max(l.finestTol(), 0.01*lambda*l.limit)
}

// try solves for one λ, to that gap or as much finer as is needed, and narrows the search by the answer.
func (l *lambdaSearch) try(ctx context.Context, from []float64, lambda, tol float64) (now point) {
	for {
		var upper float64
		now, upper = l.maximize(ctx, from, lambda, tol)
		l.upper = min(l.upper, upper+lambda*l.limit)
		needed := max(l.finestTol(), l.enough(now))
		if tol <= needed || upper-(now.growth-lambda*now.variance) <= needed || l.active.Exhausted(ctx) {
			break
		}
		from, tol = now.weights, max(l.finestTol(), needed/2)
	}
	if now.variance > l.limit {
		l.risky, l.low = now, lambda
	} else {
		l.safe, l.high = now, lambda
	}
	return now
}

// enough is the gap at which a point's variance is known well enough to choose the next λ. It is
// zero for a point that may be the last.
func (l *lambdaSearch) enough(p point) float64 {
	miss := p.variance/l.limit - 1
	switch {
	case p.lambda == 0:
		return 0.01 * min(max(miss, 0), 1)
	case miss*miss*p.lambda*l.limit < 4*l.tol:
		return 0
	}
	return 0.05 * math.Abs(miss) * p.lambda * l.limit
}

// next is a secant step to a variance just across the limit, so that the two sides close in by
// turns. If that leaves the bracket, it is a step that shrinks the bracket.
func (l *lambdaSearch) next(now point, round int) float64 {
	if now.lambda == 0 && math.IsInf(l.high, 1) {
		return chord(l.risky, l.safe, 1/l.risky.variance)
	}
	miss := now.variance - l.limit
	// A step that is worth less than the tolerance would not move the weights.
	across := max(0.05*math.Abs(miss), min(2*l.tol/now.lambda, 0.01*l.limit))
	aim := l.limit - math.Copysign(across, miss)
	next := now.lambda + (1/aim-1/now.variance)/l.response
	if round == 0 && !(l.response > 0) { // a warm start is near the answer already
		next = now.lambda * (1 + math.Copysign(0.02, miss))
	}
	// Where the variance jumps, secant steps are slow. So in a long search every other step is not one.
	trusted := round < quickRounds || round%2 == 0
	switch {
	case trusted && next > max(l.low, 0) && next < l.high && (next < 8*now.lambda || now.lambda == 0):
		return next
	case l.low < 0:
		return 0
	case math.IsInf(l.high, 1):
		return 4 * l.low
	}
	margin := (l.high - l.low) / 16
	return min(max(chord(l.risky, l.safe, l.high), l.low+margin), l.high-margin)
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

// chord is the λ at which two points are equally good, or otherwise if there is none.
func chord(risky, safe point, otherwise float64) float64 {
	if lambda := (risky.growth - safe.growth) / (risky.variance - safe.variance); lambda > 0 && !math.IsInf(lambda, 0) {
		return lambda
	}
	return otherwise
}
