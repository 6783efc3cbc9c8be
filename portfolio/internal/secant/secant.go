// Package secant runs the barrier subgradient method with measured steps, for smooth
// functions that are wanted to many digits.
package secant

import (
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
)

// stepCap keeps λ‖g‖ below β = 1, as Theorem 1 requires. Past it, a weight
// collapses and does not recover.
const stepCap = 0.7

// Stage is a run of scheme (3.2) with β = 1, restarted at a point inside its set.
type Stage struct {
	// Set is a [bsm.Simplex] or a [bsm.CappedSimplex].
	Set bsm.Set
	// X is the point, and Slopes the function's gradient there, up to a constant.
	X, Slopes []float64
	// Evaluate brings Slopes up to date with X. It returns the value, and whether all are finite.
	Evaluate func() (value float64, ok bool)
	// Proceed is asked before each step.
	Proceed func() bool
	// Lambda is the first step's length: what the last stage returned, or zero for the longest.
	Lambda float64
}

// Run takes up to that many steps from a point with that value. Each λ is a secant
// estimate: the last move's squared length in the barrier's metric, over the curvature
// along it. It returns the λ that would come next.
func (s Stage) Run(value float64, steps int) (lambda float64) {
	k := len(s.X)
	x, slopes, barrier, values := make([]float64, k), make([]float64, k), make([]float64, k), []float64{value}
	for j := range barrier {
		barrier[j] = s.barrierSlope(j)
	}
	scheme, err := bsm.NewScheme(s.Set, nil)
	if err != nil || scheme.Restart(barrier, 1) != nil {
		return 0
	}

	if lambda = stepCap / s.Set.DualNorm(s.X, s.Slopes); s.Lambda > 0 {
		lambda = min(lambda, s.Lambda)
	}
	for step := 0; step < steps && s.Proceed(); step++ {
		copy(x, s.X)
		copy(slopes, s.Slopes)
		err := scheme.StepBy(slopes, lambda, 1)
		copy(s.X, scheme.Point())
		value, ok := s.Evaluate()
		if err != nil || !ok {
			copy(s.X, x)
			s.Evaluate()
			return 0
		}

		var length, curvature float64
		for j, now := range s.X {
			move, before := now-x[j], barrier[j]
			barrier[j] = s.barrierSlope(j)
			length += move * (barrier[j] - before)
			curvature -= move * (s.Slopes[j] - slopes[j])
		}
		switch {
		case value < slices.Min(values[max(0, len(values)-10):]):
			lambda /= 4
		case curvature > 0:
			lambda = length / curvature
		default:
			lambda *= 4
		}
		lambda = min(lambda, stepCap/s.Set.DualNorm(s.X, s.Slopes))
		values = append(values, value)
	}
	return lambda
}

// barrierSlope is entry j of ∇F at X.
func (s Stage) barrierSlope(j int) float64 {
	if caps, capped := s.Set.(bsm.CappedSimplex); capped {
		return 1/(caps[j]-s.X[j]) - 1/s.X[j]
	}
	return -1 / s.X[j]
}

// Length is how many steps the stage of that number, from 0, takes on a face of k variables.
func Length(stage, k int) int { return 8 + 2*min(stage, 50) + min(k/8, 30) }

// patience is how many stages may pass without the gap halving.
const patience = 5

// Watch tells a real stall from slow progress. The zero value has seen nothing.
type Watch struct {
	mark  float64 // the gap when it last halved
	since int
	size  int // of the widest face
}

// Stalled takes the gap after a stage on a face of k variables, and reports whether it has
// stopped falling. A face that is still growing fast is progress too.
func (w *Watch) Stalled(gap float64, k int) bool {
	if w.since++; gap < w.mark/2 || 4*k > 5*w.size {
		w.mark, w.since, w.size = gap, 0, max(k, w.size)
	}
	return w.since >= patience
}
