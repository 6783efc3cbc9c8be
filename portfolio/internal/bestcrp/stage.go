package bestcrp

import (
	"context"
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
)

// stepCap keeps λ‖g‖ below β = 1, as Theorem 1 requires. Past it, a weight
// collapses and does not recover.
const stepCap = 0.7

// stage runs scheme (3.2) on the face with β = 1 and a secant step: λ is the last
// move's squared length in the barrier's metric, over the curvature along it. It
// reports whether the steps were slow, that is, did not solve the face.
func (s *Solver) stage(ctx context.Context, number int) (slow bool) {
	f := &s.face
	k := len(f.x)
	set := bsm.Simplex(k)
	x, slopes := make([]float64, k), make([]float64, k)
	for j := range x {
		x[j] = -1 / f.x[j]
	}
	scheme, err := bsm.NewScheme(set, nil)
	if err != nil || scheme.Restart(x, 1) != nil {
		return true
	}

	values := []float64{f.value}
	lambda := stepCap / set.DualNorm(f.x, f.slopes)
	for range 8 + 2*min(number, 50) + min(k/8, 30) {
		if f.gap() <= s.Tol/2 {
			return false
		}
		if s.exhausted() || ctx.Err() != nil {
			break
		}
		copy(x, f.x)
		copy(slopes, f.slopes)
		s.result.Steps++
		err := scheme.StepBy(slopes, lambda, 1)
		if copy(f.x, scheme.Point()); err != nil || !f.evaluate() {
			copy(f.x, x)
			f.evaluate()
			break
		}

		var length, curvature float64
		for j, now := range f.x {
			move := now - x[j]
			length += move / now * move / x[j]
			curvature -= move * (f.slopes[j] - slopes[j])
		}
		switch {
		case f.value < slices.Min(values[max(0, len(values)-10):]):
			lambda /= 4
		case curvature > 0:
			lambda = length / curvature
		default:
			lambda *= 4
		}
		lambda = min(lambda, stepCap/set.DualNorm(f.x, f.slopes))
		values = append(values, f.value)
	}
	return f.gap() > s.Tol/2
}
