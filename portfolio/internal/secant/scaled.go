package secant

import (
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// Function is what the steps climb.
type Function interface {
	// Evaluate returns the value at x, and writes the slopes there. Outside the function's
	// domain the value is not finite.
	Evaluate(slopes, x []float64) float64
	// Proceed is asked before each step, when the point's slopes are up to date.
	Proceed() bool
}

// Point is a point with the function's value and slopes there.
type Point struct {
	X, Slopes []float64
	Value     float64
}

// roundingShare is how much of its distance from a bound a step must leave a variable. One that
// comes nearer is put on the bound, which the barrier alone would never reach.
const roundingShare = 0.25

// RunScaled takes up to that many steps from p, and leaves in p the last point that it accepted.
// That is also the last point that it evaluated.
//
// Each step restarts the scheme at p with a [simplices.Barrier], which is weighted by the function's
// positive curvature along each variable. A step that lowers the value below its last few, by more
// than the noise, is taken back.
func RunScaled(f Function, p *Point, set simplices.Product, curvatures []float64, noise float64, steps int) {
	k := len(p.X)
	scheme, _ := bsm.NewScheme(&simplices.Barrier{Product: set, Center: p.X, Curvatures: curvatures}, nil) // this projection cannot fail
	origin, trial := make([]float64, k), Point{X: make([]float64, k), Slopes: make([]float64, k)}
	lambda, values, accepted := 1.0, []float64{p.Value}, true
	for step := 0; step < steps && f.Proceed(); step++ {
		_ = scheme.Restart(origin, 1)
		if scheme.StepBy(p.Slopes, lambda, 1) != nil {
			break
		}
		accepted = false
		if roundToBounds(trial.X, scheme.Point(), p.X, set) {
			trial.Value = f.Evaluate(trial.Slopes, trial.X)
			accepted = float.Finite(trial.Value) && trial.Value >= leastRecent(values)-noise
		}
		if !accepted {
			lambda /= 4
			continue
		}
		var length, curvature float64
		for j, x := range trial.X {
			move := x - p.X[j]
			length += move * move * curvatures[j]
			curvature -= move * (trial.Slopes[j] - p.Slopes[j])
		}
		lambda = min(nextLength(lambda, length, curvature), 1e9)
		copy(p.X, trial.X)
		copy(p.Slopes, trial.Slopes)
		p.Value, values = trial.Value, append(values, trial.Value)
	}
	if !accepted {
		p.Value = f.Evaluate(p.Slopes, p.X)
	}
}

// roundToBounds writes the end of a step to dst, with the variables that nearly reached a bound on
// it, if the others have the room. It reports whether dst is in the set.
func roundToBounds(dst, end, start []float64, set simplices.Product) bool {
	copy(dst, end)
	for _, part := range set.Parts() {
		x, before := part.Of(dst), part.Of(start)
		for j, limit := range part.Caps {
			if x[j] < roundingShare*before[j] {
				x[j] = 0
			} else if part.Capped(j) && limit-x[j] < roundingShare*(limit-before[j]) {
				x[j] = limit
			}
		}
	}
	if set.Normalize(dst) {
		return true
	}
	copy(dst, end)
	return set.Normalize(dst)
}

// leastRecent is the least of the last few values. Secant steps may fall for a while.
func leastRecent(values []float64) float64 { return slices.Min(values[max(0, len(values)-10):]) }

// nextLength is the secant estimate of λ: the last move's squared length in the barrier's metric,
// over the function's curvature along it.
func nextLength(lambda, length, curvature float64) float64 {
	if curvature > 0 {
		return length / curvature
	}
	return 4 * lambda
}
