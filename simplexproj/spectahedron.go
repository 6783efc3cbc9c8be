package simplexproj

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/internal/float"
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
	norm := mat.Norm(s, 1)
	invert := norm/beta < wellScaled // several times faster than finding the eigenvectors
	var eigen mat.EigenSym
	if !float.Finite(norm) || !eigen.Factorize(s, !invert) {
		return errEigenvalues
	}
	values := eigen.Values(nil)
	top := floats.Max(values)
	Barrier(values, values, beta)

	x := dst.RawSymmetric()
	if invert { // X = (λI + (top·I − S)/β)⁻¹, whose largest eigenvalue is 1/λ
		dst.ScaleSym(-1/beta, s)
		shift := 1/floats.Max(values) + top/beta
		for i := range n {
			x.Data[i*x.Stride+i] += shift
		}
		factor, ok := lapack64.Potrf(x)
		if !ok {
			return errEigenvalues
		}
		lapack64.Potri(factor)
	} else {
		var roots mat.Dense
		eigen.VectorsTo(&roots)
		roots.Apply(func(_, k int, v float64) float64 { return v * math.Sqrt(values[k]) }, &roots)
		dst.SymOuterK(1, &roots)
	}
	dst.ScaleSym(1/dst.Trace(), dst)
	for i := range n {
		for j := range i {
			x.Data[i*x.Stride+j] = x.Data[j*x.Stride+i]
		}
	}
	return nil
}
