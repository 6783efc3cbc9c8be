package boolquad

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// turns is how often a primal solution's vectors are improved.
const turns = 4

var errIndefinite = errors.New("the matrix is not positive semidefinite; add a multiple of the identity, which shifts every value alike")

// relaxation is problem (5.8). With A_ij = ⟨q_i, q_j⟩ and d_i = ⟨X q_i, q_i⟩,
//
//	ψ(X) = (Σ √d_i)² = min Σ v_i d_i over v with Σ 1/v_i ≤ 1.
//
// Its matrices are row-major.
type relaxation struct {
	n, rank int
	a       []float64 // n × n
	q, qT   []float64 // n × rank with the rows q_i, and its transpose

	work          []float64
	vectors, gram []float64 // what primal last made: n × rank, and n × n
	y             []float64 // what dual last made
}

func newRelaxation(a *mat.SymDense) (*relaxation, error) {
	q, rank, err := factor(a)
	if err != nil {
		return nil, err
	}
	n := a.SymmetricDim()
	return &relaxation{
		n: n, rank: rank, a: mat.DenseCopyOf(a).RawMatrix().Data,
		q: q, qT: mat.DenseCopyOf(mat.NewDense(n, rank, q).T()).RawMatrix().Data,
		work: make([]float64, n), vectors: make([]float64, n*rank), gram: make([]float64, n*n), y: make([]float64, n),
	}, nil
}

// factor finds rows q_i with A_ij = ⟨q_i, q_j⟩. It scales the diagonal to 1 first, so
// that a row of small entries keeps its digits.
func factor(a *mat.SymDense) (q []float64, rank int, err error) {
	n := a.SymmetricDim()
	unit := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			unit.SetSym(i, j, a.At(i, j)/math.Sqrt(a.At(i, i))/math.Sqrt(a.At(j, j)))
		}
	}
	noise := 1e-13 * float64(n)
	var eigen mat.EigenSym
	if !(mat.Max(unit) < 2 && mat.Min(unit) > -2) || !eigen.Factorize(unit, true) || eigen.RawValues()[0] < -1e3*noise {
		return nil, 0, errIndefinite
	}
	values := eigen.RawValues() // ascending
	for rank < n && values[n-1-rank] > noise {
		rank++
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i := range n {
		for k := n - rank; k < n; k++ {
			q = append(q, vectors.At(i, k)*math.Sqrt(values[k]*a.At(i, i)))
		}
	}
	return q, rank, nil
}

func (r *relaxation) problem() bsm.Problem {
	return bsm.Problem{Set: bsm.Spectahedron(r.rank), DualDim: r.n, Oracle: r.oracle, Lower: r.primal, Upper: r.dual}
}

// row is row i of a matrix of rank columns.
func (r *relaxation) row(matrix []float64, i int) []float64 { return matrix[i*r.rank:][:r.rank] }

// oracle gives ψ(X), the minimiser v, and the gradient Σ v_i q_i q_iᵀ.
func (r *relaxation) oracle(grad, v, x []float64) float64 {
	for i := range r.n {
		kernel.MatVec(r.work[:r.rank], x, r.row(r.q, i))
		v[i] = math.Sqrt(kernel.Dot(r.row(r.q, i), r.work))
	}
	sum := floats.Sum(v)
	for i := range v {
		v[i] = sum / v[i]
	}
	scaled := r.work
	for k := range r.rank {
		floats.MulTo(scaled, v, r.qT[k*r.n:][:r.n])
		kernel.MatVec(r.row(grad, k)[:k+1], r.qT, scaled)
		for l := range k {
			grad[l*r.rank+k] = grad[k*r.rank+l]
		}
	}
	return sum * sum
}

// primal makes unit vectors and their Gram matrix G, and returns ⟨A, G⟩. The vectors
// start along √X q_i, which is worth at least ψ(X). The barrier keeps those spread
// out, so each is then turned, a fixed few times, to its best direction given the others.
func (r *relaxation) primal(x []float64) float64 {
	root := x // if rounding has made X singular, any start is still feasible
	var cholesky mat.Cholesky
	if cholesky.Factorize(mat.NewSymDense(r.rank, x)) {
		root = mat.DenseCopyOf(cholesky.RawU()).RawMatrix().Data
	}
	transposed, w := mat.NewDense(r.rank, r.n, nil), r.work[:r.rank]
	turn := func(i int) {
		if length := floats.Norm(w, 2); length > 0 {
			transposed.SetCol(i, floats.ScaleTo(r.row(r.vectors, i), 1/length, w))
		}
	}
	for i := range r.n {
		kernel.MatVec(w, root, r.row(r.q, i))
		turn(i)
	}
	for range turns {
		for i := range r.n {
			kernel.MatVec(w, transposed.RawMatrix().Data, r.a[i*r.n:][:r.n])
			kernel.Axpy(w, -r.a[i*r.n+i], r.row(r.vectors, i))
			turn(i)
		}
	}
	for i := range r.n {
		kernel.MatVec(r.gram[i*r.n:][:i], r.vectors, r.row(r.vectors, i))
		for j := range i {
			r.gram[j*r.n+i] = r.gram[i*r.n+j]
		}
		r.gram[i*r.n+i] = 1
	}
	return kernel.Dot(r.a, r.gram)
}

// dual makes y, the least multiple of 1/v with D(y) ⪰ A, and returns Σy.
func (r *relaxation) dual(v []float64) float64 {
	scaled := make([]float64, len(r.a))
	for i := range r.n {
		for j := range r.n {
			scaled[i*r.n+j] = r.a[i*r.n+j] * math.Sqrt(v[i]*v[j])
		}
	}
	largest := bsm.Spectahedron(r.n).Support(scaled)
	for i := range r.y {
		r.y[i] = largest / v[i]
	}
	return floats.Sum(r.y)
}
