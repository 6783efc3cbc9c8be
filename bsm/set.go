package bsm

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/internal/dense"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/simplexproj"
)

// Set is a bounded convex set with a self-concordant barrier F. Its points are
// vectors of length Dim, and ⟨·,·⟩ is their dot product.
type Set interface {
	// Dim is the length of a point.
	Dim() int
	// Nu is the barrier's parameter ν.
	Nu() float64
	// Project writes argmax ⟨s, x⟩ − β F(x) to dst.
	Project(dst, s []float64, beta float64) error
	// DualNorm is the size of g in the local dual norm at x, along the set.
	DualNorm(x, g []float64) float64
	// Support is the maximum of ⟨s, y⟩ over the set.
	Support(s []float64) float64
}

// Simplex is {x ≥ 0, Σx = 1} in that many dimensions, with F(x) = −Σ ln x_i.
type Simplex int

// Dim implements [Set].
func (n Simplex) Dim() int { return int(n) }

// Nu implements [Set].
func (n Simplex) Nu() float64 { return float64(n) }

// Project implements [Set]. It never fails.
func (Simplex) Project(dst, s []float64, beta float64) error {
	simplexproj.Barrier(dst, s, beta)
	return nil
}

// DualNorm is √Σ x_i²(g_i − a)², with a = Σx_i²g_i / Σx_i².
func (Simplex) DualNorm(x, g []float64) float64 {
	var weighted, weights, sum float64
	for i, v := range x {
		weighted += v * v * g[i]
		weights += v * v
	}
	a := weighted / weights
	for i, v := range x {
		d := v * (g[i] - a)
		sum += d * d
	}
	return math.Sqrt(sum)
}

// Support is the largest entry of s.
func (Simplex) Support(s []float64) float64 { return floats.Max(s) }

// Spectahedron is {X ⪰ 0, tr X = 1} of that order, with F(X) = −ln det X. A point
// is the whole symmetric matrix, row after row.
type Spectahedron int

// Dim implements [Set].
func (n Spectahedron) Dim() int { return int(n * n) }

// Nu implements [Set].
func (n Spectahedron) Nu() float64 { return float64(n) }

// Project implements [Set].
func (n Spectahedron) Project(dst, s []float64, beta float64) error {
	return simplexproj.Spectahedron(mat.NewSymDense(int(n), dst), mat.NewSymDense(int(n), s), beta)
}

// DualNorm is √tr((XG − aX)²), with a = tr(XGX)/tr(X²).
func (n Spectahedron) DualNorm(x, g []float64) float64 {
	order := int(n)
	m := make([]float64, len(x))
	kernel.Multiply(kernel.RowMajor(m, order, order), 1, kernel.RowMajor(x, order, order), kernel.RowMajor(g, order, order).T())
	kernel.Axpy(m, -kernel.Dot(m, x)/kernel.Dot(x, x), x)
	trace := 0.0
	for i := range order {
		for j := range order {
			trace += m[i*order+j] * m[j*order+i]
		}
	}
	return math.Sqrt(max(trace, 0))
}

// Support is the largest eigenvalue of s, or +Inf if it cannot be found.
func (n Spectahedron) Support(s []float64) float64 {
	// Like Project, it reads the upper triangle, which is all that a gonum SymDense fills in.
	whole := mat.DenseCopyOf(mat.NewSymDense(int(n), s))
	values := dense.Eigenvalues(whole.RawMatrix().Data, int(n))
	if values == nil {
		return math.Inf(1)
	}
	return values[n-1]
}
