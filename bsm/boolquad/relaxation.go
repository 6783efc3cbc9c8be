package boolquad

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/dense"
	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

var errIndefinite = errors.New("the matrix is not positive semidefinite; add a multiple of the identity, which shifts every value alike")

// relaxation is problem (5.8). With A_ij = ⟨q_i, q_j⟩ and d_i = ⟨X q_i, q_i⟩,
//
//	ψ(X) = (Σ √d_i)² = min Σ v_i d_i over v with Σ 1/v_i ≤ 1.
type relaxation struct {
	n, rank int
	a       []float64     // n × n, row-major
	q, work kernel.Matrix // n × rank; the first has the rows q_i
	// neighbours lists each row's entries off the diagonal that are not zero.
	neighbours [][]int32
}

func newRelaxation(a []float64, n int) (*relaxation, error) {
	q, err := factor(a, n)
	if err != nil {
		return nil, err
	}
	r := &relaxation{n: n, rank: q.Columns, a: a, q: q, neighbours: make([][]int32, n)}
	r.work = r.newVectors()
	for k, entry := range a {
		if i, j := k/n, k%n; entry != 0 && i != j {
			r.neighbours[i] = append(r.neighbours[i], int32(j))
		}
	}
	return r, nil
}

func (r *relaxation) newVectors() kernel.Matrix {
	return kernel.RowMajor(make([]float64, r.n*r.rank), r.n, r.rank)
}

func (r *relaxation) square(x []float64) kernel.Matrix { return kernel.RowMajor(x, r.rank, r.rank) }

// factor finds rows q_i with A_ij = ⟨q_i, q_j⟩, by Cholesky's method with pivots. It scales the
// diagonal to 1 first, so that a row of small entries keeps its digits.
func factor(a []float64, n int) (kernel.Matrix, error) {
	roots, left := make([]float64, n), slices.Repeat([]float64{1}, n) // what the q_i lack of that 1
	for i := range n {
		roots[i] = math.Sqrt(a[i*n+i])
	}
	q, rank, noise := kernel.RowMajor(make([]float64, n*n), n, n), 0, 1e-13*float64(n)
	missing := func(i, j int) float64 { return a[i*n+j]/roots[i]/roots[j] - kernel.Dot(q.Row(i)[:rank], q.Row(j)) }
	open := indices.Below(n)
	for p := 0; left[p] > noise; p, rank = floats.MaxIdx(left), rank+1 {
		open = slices.DeleteFunc(open, func(i int) bool { return i == p })
		pivot := math.Sqrt(left[p])
		for _, i := range open {
			entry := missing(p, i) / pivot
			q.Row(i)[rank], left[i] = entry, left[i]-entry*entry
		}
		q.Row(p)[rank], left[p] = pivot, 0
	}
	for k, i := range open {
		if slices.ContainsFunc(open[:k+1], func(j int) bool { return !(math.Abs(missing(i, j)) <= 1e3*noise) }) {
			return q, errIndefinite
		}
	}
	for i, root := range roots {
		floats.Scale(root, q.Row(i))
	}
	return q.Part(0, 0, n, rank), nil
}

// oracle gives ψ(X), the minimiser v, and the gradient Σ v_i q_i q_iᵀ.
func (r *relaxation) oracle(grad, v, x []float64) float64 {
	clear(r.work.Data)
	kernel.Multiply(r.work, 1, r.q, r.square(x))
	for i := range v {
		v[i] = math.Sqrt(kernel.Dot(r.q.Row(i), r.work.Row(i)))
	}
	sum := floats.Sum(v)
	for i := range v {
		v[i] = sum / v[i]
		floats.ScaleTo(r.work.Row(i), v[i], r.q.Row(i))
	}
	clear(grad)
	kernel.MultiplyLower(r.square(grad), 1, r.q.T(), r.work)
	dense.Mirror(grad, r.rank)
	return sum * sum
}

// unfold writes unit vectors along √X q_i, whose Gram matrix is worth at least ψ(X).
func (r *relaxation) unfold(vectors kernel.Matrix, x []float64) {
	root := slices.Clone(x)
	if !dense.Cholesky(root, r.rank) {
		root = x // rounding has made X singular, and any start is still feasible
	}
	clear(vectors.Data)
	kernel.Multiply(vectors, 1, r.q, r.square(root))
	for i := range r.n {
		if row := vectors.Row(i); !setDirection(row, row) {
			clear(row)
			row[0] = 1
		}
	}
}

func setDirection(dst, along []float64) bool {
	length := math.Sqrt(kernel.Dot(along, along))
	if length < 1e-100 || length > 1e100 {
		length = floats.Norm(along, 2)
	}
	if length > 1e-300 {
		floats.ScaleTo(dst, 1/length, along)
	}
	return length > 1e-300
}

// pull writes Σ A_ij v_j over j ≠ i.
func (r *relaxation) pull(dst []float64, vectors kernel.Matrix, i int) {
	clear(dst)
	for _, j := range r.neighbours[i] {
		kernel.Axpy(dst, r.a[i*r.n+int(j)], vectors.Row(int(j)))
	}
}

// turn sets each vector, that many times, to its best direction given the others. It returns
// each row's part of ⟨A, G⟩, for their Gram matrix G. At an optimum those parts are the best y.
func (r *relaxation) turn(vectors kernel.Matrix, times int) []float64 {
	pull, parts := make([]float64, r.rank), make([]float64, r.n)
	for range times {
		for i := range r.n {
			r.pull(pull, vectors, i)
			setDirection(vectors.Row(i), pull)
		}
	}
	for i := range r.n {
		r.pull(pull, vectors, i)
		parts[i] = r.a[i*r.n+i] + kernel.Dot(pull, vectors.Row(i))
	}
	return parts
}

// turnsForAStep is how many turns take about as long as a step.
func (r *relaxation) turnsForAStep() int {
	entries := r.n
	for _, row := range r.neighbours {
		entries += len(row)
	}
	return min(max(r.n*r.n/entries, 4), 100)
}

// repair returns the least multiple y of a positive guess with D(y) ⪰ A.
func (r *relaxation) repair(guess []float64) []float64 {
	scaled, roots := make([]float64, len(r.a)), make([]float64, r.n)
	for i, y := range guess {
		roots[i] = 1 / math.Sqrt(y)
		for j, root := range roots[:i+1] {
			scaled[i*r.n+j] = r.a[i*r.n+j] * roots[i] * root
		}
	}
	largest := math.Inf(1)
	if values := dense.Eigenvalues(scaled, r.n); values != nil {
		largest = values[r.n-1]
	}
	return floats.ScaleTo(roots, largest, guess)
}
