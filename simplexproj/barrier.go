// Package simplexproj projects onto the standard simplex {x ≥ 0, Σx = 1} and onto
// its matrix counterpart, the spectahedron {X ⪰ 0, tr X = 1}.
//
// The barrier projections are those of the Appendix of Yu. Nesterov, "Barrier
// subgradient method" (CORE Discussion Paper 2008/60).
package simplexproj

import "github.com/bsm-backtest/backtest/internal/float"

// farthest caps an entry's distance from the largest, which keeps its weight a
// positive, normal number.
const farthest = 1e300

// Barrier writes to dst the point of the simplex that maximises
//
//	⟨s, x⟩ + β Σ ln x_i.
//
// That point is x_i = 1/(λ + d_i) with d_i = (max s − s_i)/β and λ the root of
// Σx_i = 1. Newton's method on 1/Σx_i − 1 rises to the root from below, each step
// at least as far as the paper's (7.4), so the step bound (7.6) holds for it.
//
// Barrier does not allocate, and dst may be s. It panics unless the lengths are
// equal and positive, the entries of s are finite, and β is positive.
func Barrier(dst, s []float64, beta float64) {
	lambda := distances(dst, s, beta)
	for {
		sum, squares := moments(dst, lambda)
		lambda = newton(lambda, sum, squares)
		// Convergence is quadratic: a step from this close ends within rounding.
		if sum-1 < 1e-9 {
			break
		}
	}
	sum := 0.0
	for i, d := range dst {
		dst[i] = 1 / (lambda + d)
		sum += dst[i]
	}
	scale := 1 / sum
	for i := range dst {
		dst[i] *= scale
	}
}

// distances writes d to dst and returns a λ at or below the root: 1 as in the
// paper, or n − mean d (by Jensen's inequality) if that is larger.
func distances(dst, s []float64, beta float64) float64 {
	top := largest(dst, s)
	if !(beta > 0) {
		panic("simplexproj: beta is not positive")
	}
	sum := 0.0
	for i, v := range s {
		d := (top/2 - v/2) / beta * 2 // halves, because top − v can overflow
		if d > farthest {
			d = farthest
		}
		dst[i] = d
		sum += d
	}
	n := float64(len(s))
	return max(1, n-sum/n)
}

func moments(d []float64, lambda float64) (sum, squares float64) {
	for _, v := range d {
		x := 1 / (lambda + v)
		sum += x
		squares += x * x
	}
	return sum, squares
}

func newton(lambda, sum, squares float64) float64 {
	return lambda + (sum-1)*sum/squares
}

// largest checks a projection's arguments and returns max s.
func largest(dst, s []float64) float64 {
	if len(s) == 0 || len(dst) != len(s) {
		panic("simplexproj: lengths are zero or differ")
	}
	top := s[0]
	for _, v := range s {
		if !float.Finite(v) {
			panic("simplexproj: an entry is not finite")
		}
		if v > top {
			top = v
		}
	}
	return top
}
