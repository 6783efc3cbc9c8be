package simplexproj

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Spectahedron writes to dst the matrix of trace 1 that maximises
//
//	⟨S, X⟩ + β ln det X.
//
// It has the eigenvectors of S, and the [Barrier] projection of its eigenvalues.
// Both triangles of dst are written. Spectahedron panics if the orders differ,
// and returns an error if the eigenvalues of S cannot be found.
func Spectahedron(dst *mat.SymDense, s mat.Symmetric, beta float64) error {
	n := s.SymmetricDim()
	if dst.SymmetricDim() != n {
		panic("simplexproj: orders differ")
	}
	var eigen mat.EigenSym
	if norm := mat.Norm(s, 1); !(norm <= math.MaxFloat64) || !eigen.Factorize(s, true) {
		return errors.New("simplexproj: the eigenvalues could not be found")
	}
	values := eigen.Values(nil)
	Barrier(values, values, beta)
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)

	v, x := vectors.RawMatrix().Data, dst.RawSymmetric()
	scaled := make([]float64, n)
	for i := range n {
		for k, value := range values {
			scaled[k] = value * v[i*n+k]
		}
		row := x.Data[i*x.Stride:][:i+1]
		kernel.MatVec(row, v, scaled)
		for j, entry := range row {
			x.Data[j*x.Stride+i] = entry
		}
	}
	return nil
}
