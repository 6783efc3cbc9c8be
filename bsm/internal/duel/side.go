package duel

import (
	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/weighted"
)

// side is a point of a simplex that takes barrier subgradient steps.
type side struct {
	x []float64
	// sum adds up the points since it was cleared.
	sum, gradient, zero []float64
	// floors keep each weight within reach of recovery.
	floors []float64
	scheme *bsm.Scheme
}

func newSide(x, sum []float64) side {
	floats.Scale(1/floats.Sum(x), x)
	scheme, _ := bsm.NewScheme(weighted.Simplex(x), nil) // this projection cannot fail
	return side{x: x, sum: sum, gradient: make([]float64, len(x)), zero: make([]float64, len(x)), floors: make([]float64, len(x)), scheme: scheme}
}

// steepest is the most that a weight's gradient counts for, which keeps the step inside
// the barrier's own unit ball.
const steepest = 0.8

// step restarts the scheme with the barrier centred on x, and takes one step for the logarithm
// of ⟨payoffs, x⟩, of that length, which is negative to go down. No weight ends below its floor.
func (s *side) step(payoffs []float64, length float64) error {
	value := kernel.Dot(payoffs, s.x)
	if len(s.x) > 1 && value > 0 {
		scale := length / value
		for i, payoff := range payoffs[:len(s.gradient)] {
			s.gradient[i] = scale*payoff - length
			if s.gradient[i] > steepest {
				s.gradient[i] = steepest
			}
		}
		_ = s.scheme.Restart(s.zero, 1)
		if err := s.scheme.StepBy(s.gradient, 1, 1); err != nil {
			return err
		}
		for i, v := range s.scheme.Point() {
			s.x[i] = v
			if v < s.floors[i] {
				s.x[i] = s.floors[i]
			}
		}
	}
	kernel.Axpy(s.sum, 1, s.x)
	return nil
}
