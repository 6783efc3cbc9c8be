// Package dense factors symmetric matrices at the pace of the kernel, which for an order of
// some hundreds is many times gonum's. A matrix is row-major, and only its lower triangle is read.
package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// leaf is the order below which a matrix is not halved again.
const leaf = 32

// Cholesky replaces a by the lower triangular L with LLᵀ = a. It reports false, and leaves a
// spoilt, unless a is positive definite.
func Cholesky(a []float64, n int) bool {
	if !cholesky(kernel.RowMajor(a, n, n)) {
		return false
	}
	for i := range n {
		clear(a[i*n+i+1 : (i+1)*n])
	}
	return true
}

func cholesky(a kernel.Matrix) bool {
	n := a.Rows
	if n <= leaf {
		for i := range n {
			row := a.Row(i)
			forward(row[:i], a)
			pivot := row[i] - kernel.Dot(row[:i], row)
			row[i] = math.Sqrt(pivot)
			if !(pivot > 0) {
				return false
			}
		}
		return true
	}
	h := n / 2
	first, below, rest := a.Part(0, 0, h, h), a.Part(h, 0, n-h, h), a.Part(h, h, n-h, n-h)
	if !cholesky(first) {
		return false
	}
	divide(below, first)
	kernel.MultiplyLower(rest, -1, below, below.T())
	return cholesky(rest)
}

// forward replaces v by L⁻¹v, for the leading part of l.
func forward(v []float64, l kernel.Matrix) {
	for j := range v {
		row, sum := l.Data[j*l.Down:][:j+1], v[j]
		for k, entry := range row[:j] {
			sum -= entry * v[k]
		}
		v[j] = sum / row[j]
	}
}

// divide replaces b by b·L⁻ᵀ.
func divide(b, l kernel.Matrix) {
	n := l.Rows
	if n <= leaf/4 {
		for i := range b.Rows {
			forward(b.Row(i), l)
		}
		return
	}
	h := n / 2
	left, right := b.Part(0, 0, b.Rows, h), b.Part(0, h, b.Rows, n-h)
	divide(left, l.Part(0, 0, h, h))
	kernel.Multiply(right, -1, left, l.Part(h, 0, n-h, h).T())
	divide(right, l.Part(h, h, n-h, n-h))
}

// Invert replaces a by its whole inverse. It reports false unless a is positive definite.
func Invert(a []float64, n int) bool {
	l, u := kernel.RowMajor(a, n, n), kernel.RowMajor(make([]float64, n*n), n, n)
	if !cholesky(l) {
		return false
	}
	const strip = 192 // rows of L⁻ᵀ, which are zero before their diagonal
	for from := 0; from < n; from += strip {
		rows := min(strip, n-from)
		for i := from; i < from+rows; i++ {
			u.Data[i*n+i] = 1
		}
		divide(u.Part(from, from, rows, n-from), l.Part(from, from, n-from, n-from))
	}
	clear(a)
	kernel.MultiplyLower(l, 1, u, u.T())
	Mirror(a, n)
	return true
}

// Mirror copies the lower triangle to the upper.
func Mirror(a []float64, n int) {
	const tile = 16
	for from := 0; from < n; from += tile {
		for i := from; i < n; i++ {
			for j := from; j < min(i, from+tile); j++ {
				a[j*n+i] = a[i*n+j]
			}
		}
	}
}

// Eigenvalues are those of a, ascending, or nil if they cannot be found. It overwrites a.
// Reflections make it tridiagonal, from the last row up, with one pass over the triangle each.
func Eigenvalues(a []float64, n int) []float64 {
	size := 0.0
	for i := range n {
		size = max(size, floats.Norm(a[i*n:][:i+1], math.Inf(1)))
	}
	if !(size <= math.MaxFloat64) {
		return nil
	}
	size = max(size, 1e-300)
	floats.Scale(1/size, a[:n*n])

	diagonal, beside := make([]float64, n), make([]float64, n)
	// The triangle still lacks the last reflection, which subtracts vwᵀ + wvᵀ.
	v, w, nextV, nextW := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	updated := func(i int) []float64 {
		row := a[i*n:][:i+1]
		kernel.Axpy(row, -v[i], w[:i+1])
		kernel.Axpy(row, -w[i], v[:i+1])
		return row
	}
	for last := n - 1; last > 0; last-- {
		row, u, p := updated(last), nextV[:last], nextW[:last]
		diagonal[last], beside[last-1] = row[last], reflector(u, row[:last])
		for i := range last {
			row := updated(i)
			p[i] = kernel.Dot(row, u)
			kernel.Axpy(p, u[i], row[:i])
		}
		kernel.Axpy(p, -kernel.Dot(p, u)/2, u)
		v, w, nextV, nextW = nextV, nextW, v, w
	}
	diagonal[0] = updated(0)[0]
	if !(gonum.Implementation{}).Dsterf(n, diagonal, beside) {
		return nil
	}
	floats.Scale(size, diagonal)
	return diagonal
}

// reflector writes the u for which I − uuᵀ leaves of x only a last entry, and returns that.
func reflector(u, x []float64) float64 {
	last := len(x) - 1
	length := math.Copysign(math.Sqrt(kernel.Dot(x, x)), x[last])
	if math.Abs(length) < 1e-100 {
		clear(u)
		return x[last]
	}
	copy(u, x)
	u[last] += length
	floats.Scale(1/math.Sqrt(length*u[last]), u)
	return -length
}
