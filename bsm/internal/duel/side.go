package duel

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// centred is the simplex with the barrier F(x) = −Σ w_i ln x_i, whose analytic centre is w. The
// plain barrier moves a small weight by its square, so that one which should grow takes very
// long to. This one moves each in proportion to itself.
type centred []float64

func (w centred) Dim() int { return len(w) }

// Nu is that of F over its least weight, which is self-concordant.
func (w centred) Nu() float64 { return floats.Sum(w) / floats.Min(w) }

func (centred) Support(s []float64) float64 { return floats.Max(s) }

func (w centred) DualNorm(x, g []float64) float64 {
	var weights, first, second float64
	for i, v := range x {
		m := v * v / w[i]
		weights, first, second = weights+m, first+m*g[i], second+m*g[i]*g[i]
	}
	return math.Sqrt(max(0, second-first*first/weights))
}

// Project gives x_i = βw_i/(λ − s_i). As in the Appendix, Newton's method on 1/Σx_i rises to λ
// from below. The weights must sum to about 1.
func (w centred) Project(dst, s []float64, beta float64) error {
	if kernel.Dot(s, s) == 0 {
		copy(dst, w)
		return nil
	}
	total := floats.Sum(w)
	lambda := beta*total + kernel.Dot(w, s)/total
	for i, v := range s {
		if least := v + beta*w[i]; least > lambda {
			lambda = least + 1e-12*beta
		}
	}
	for {
		sum, slope := 0.0, 0.0
		for i, v := range s {
			inverse := 1 / (lambda - v)
			dst[i] = beta * w[i] * inverse
			sum, slope = sum+dst[i], slope+dst[i]*inverse
		}
		if lambda += (sum - 1) * sum / slope; !(sum-1 > 1e-4) {
			floats.Scale(1/sum, dst)
			return nil
		}
	}
}

// side is a point of a simplex that takes barrier subgradient steps.
type side struct {
	x centred
	// sum adds up the points since it was cleared.
	sum, gradient, zero []float64
	// floors keep each weight within reach of recovery.
	floors []float64
	scheme *bsm.Scheme
}

func newSide(x, sum []float64) side {
	floats.Scale(1/floats.Sum(x), x)
	scheme, _ := bsm.NewScheme(centred(x), nil) // this projection cannot fail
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
			if s.gradient[i] = scale*payoff - length; s.gradient[i] > steepest {
				s.gradient[i] = steepest
			}
		}
		_ = s.scheme.Restart(s.zero, 1)
		if err := s.scheme.StepBy(s.gradient, 1, 1); err != nil {
			return err
		}
		for i, v := range s.scheme.Point() {
			if s.x[i] = v; v < s.floors[i] {
				s.x[i] = s.floors[i]
			}
		}
	}
	kernel.Axpy(s.sum, 1, s.x)
	return nil
}
