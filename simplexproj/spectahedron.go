package simplexproj

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/internal/dense"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// wellScaled is the largest ‖S‖/β for which the inverse keeps eight digits.
const wellScaled = 1e8

var errEigenvalues = errors.New("simplexproj: the eigenvalues could not be found")

// Spectahedron writes to dst the matrix of trace 1 that maximises
//
//	⟨S, X⟩ + β ln det X.
//
// It has the eigenvectors of S, and the [Barrier] projection of its eigenvalues.
// Both triangles of dst are written, and dst may not be s. Spectahedron panics if the
// orders differ, and returns an error if the eigenvalues of S cannot be found.
func Spectahedron(dst *mat.SymDense, s mat.Symmetric, beta float64) error {
	n := s.SymmetricDim()
	if dst.SymmetricDim() != n {
		panic("simplexproj: orders differ")
	}
	x, size := make([]float64, n*n), 0.0
	for i := range n {
		sum := 0.0
		for j := range n {
			x[i*n+j] = s.At(i, j)
			sum += math.Abs(x[i*n+j])
		}
		size = max(size, sum)
	}
	project := byVectors
	if size/beta < wellScaled {
		project = byInverse // several times faster
	}
	if !float.Finite(size) || !project(x, n, beta) {
		return errEigenvalues
	}
	out, trace := dst.RawSymmetric(), mat.NewSymDense(n, x).Trace()
	for i := range n {
		floats.ScaleTo(out.Data[i*out.Stride:][:n], 1/trace, x[i*n:][:n])
	}
	return nil
}

// byInverse replaces S by (λI + (top·I − S)/β)⁻¹, whose largest eigenvalue is 1/λ.
func byInverse(s []float64, n int, beta float64) (ok bool) {
	values := dense.Eigenvalues(slices.Clone(s), n)
	if values == nil {
		return false
	}
	top := values[n-1]
	Barrier(values, values, beta)
	floats.Scale(-1/beta, s)
	for i := range n {
		s[i*n+i] += 1/values[n-1] + top/beta
	}
	return dense.Invert(s, n)
}

func byVectors(s []float64, n int, beta float64) (ok bool) {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, s), true) {
		return false
	}
	values := eigen.Values(nil)
	Barrier(values, values, beta)
	var roots mat.Dense
	eigen.VectorsTo(&roots)
	roots.Apply(func(_, k int, v float64) float64 { return v * math.Sqrt(values[k]) }, &roots)
	clear(s)
	kernel.Gram(s, roots.RawMatrix().Data, n)
	dense.Mirror(s, n)
	return true
}
