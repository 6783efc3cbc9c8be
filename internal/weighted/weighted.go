// Package weighted has the simplex with a weighted barrier, as a set for the scheme of package bsm.
//
// The plain barrier moves each coordinate by its square, so a small one that should grow takes very
// long to. A scheme that restarts at each step can choose the weights to undo that.
package weighted

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Simplex has the barrier F(x) = −Σ w_i ln x_i, for its positive entries w. Its analytic centre
// is w/Σw.
type Simplex []float64

// Dim is the length of a point.
func (w Simplex) Dim() int { return len(w) }

// Nu is that of F over its least weight, which is self-concordant.
func (w Simplex) Nu() float64 { return floats.Sum(w) / floats.Min(w) }

// Support is the largest entry of s.
func (Simplex) Support(s []float64) float64 { return floats.Max(s) }

// DualNorm is √Σ m_i(g_i − a)², with m_i = x_i²/w_i and a the mean of g by those.
func (w Simplex) DualNorm(x, g []float64) float64 {
	var weights, first, second float64
	for i, v := range x {
		m := v * v / w[i]
		weights, first, second = weights+m, first+m*g[i], second+m*g[i]*g[i]
	}
	return math.Sqrt(max(0, second-first*first/weights))
}

// Project gives x_i = βw_i/(λ − s_i). Newton's method on 1/Σx_i rises to λ from below, where
// Jensen's inequality and the largest entry put it. It never fails.
func (w Simplex) Project(dst, s []float64, beta float64) error {
	total := floats.Sum(w)
	if kernel.Dot(s, s) == 0 {
		floats.ScaleTo(dst, 1/total, w)
		return nil
	}
	lambda := beta*total + kernel.Dot(w, s)/total
	for i, v := range s {
		if least := v + beta*w[i]; least >= lambda {
			lambda = math.Nextafter(least, math.Inf(1))
		}
	}
	for {
		sum, slope := 0.0, 0.0
		for i, v := range s {
			inverse := 1 / (lambda - v)
			dst[i] = beta * w[i] * inverse
			sum, slope = sum+dst[i], slope+dst[i]*inverse
		}
		next := lambda + (sum-1)*sum/slope
		if !(sum-1 > 1e-9 && next > lambda) {
			floats.Scale(1/sum, dst)
			return nil
		}
		lambda = next
	}
}
