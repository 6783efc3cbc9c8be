package secant

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/weighted"
)

// leastWeight keeps a weight within a few steps of recovery.
const leastWeight = 1e-13

// RunScaled is [Stage.Run] for a wide simplex, on which the weights differ too much for one λ to
// suit them all. It ignores Set and Lambda, and takes the function's curvature h along each variable.
//
// Each step restarts the scheme with the barrier −Σ w_j ln x_j, and w_j near x_j²h_j, so that a
// step is about λ·slope/h. A larger w_j keeps a small weight from growing more than fivefold.
func (s Stage) RunScaled(value float64, steps int, curvatures []float64) {
	k := len(s.X)
	x, slopes, barrier, values := make([]float64, k), make([]float64, k), make([]float64, k), []float64{value}
	set := weighted.Simplex(slices.Repeat([]float64{1}, k))
	scheme, _ := bsm.NewScheme(set, nil) // this projection cannot fail
	lambda := 0.5
	for step := 0; step < steps && s.Proceed(); step++ {
		copy(x, s.X)
		copy(slopes, s.Slopes)
		usual := 0.0
		for j, slope := range slopes {
			usual += x[j] * math.Abs(slope)
		}
		for j, slope := range slopes {
			barrier[j] = -(x[j]*curvatures[j] + lambda*(1.25*max(0, slope)+0.05*usual))
			set[j] = -x[j] * barrier[j]
		}
		_ = scheme.Restart(barrier, 1)
		err := scheme.StepBy(slopes, lambda, 1)
		for j, v := range scheme.Point() {
			s.X[j] = max(v, leastWeight)
		}
		floats.Scale(1/floats.Sum(s.X), s.X)
		value, ok := s.Evaluate()
		if err != nil || !ok || value < slices.Min(values[max(0, len(values)-10):])-1e-12 {
			copy(s.X, x)
			s.Evaluate()
			lambda /= 4
			continue
		}
		var length, curvature float64
		for j, now := range s.X {
			length += (now - x[j]) * (now - x[j]) * curvatures[j]
			curvature -= (now - x[j]) * (s.Slopes[j] - slopes[j])
		}
		if lambda *= 4; curvature > 0 {
			lambda = length / curvature
		}
		lambda, values = min(lambda, 1e6), append(values, value)
	}
}
