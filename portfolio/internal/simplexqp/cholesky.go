package simplexqp

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// cholesky is a factor L, with LLᵀ a principal block of A, whose rows can be added
// and removed in O(k²). Row i has i + 1 entries.
type cholesky [][]float64

// nextRow is room for the row that grow takes. It reuses that of a row that was dropped.
func (l cholesky) nextRow() []float64 {
	k := len(l)
	if k == cap(l) {
		return make([]float64, k+1)
	}
	return slices.Grow(l[:k+1][k][:0], k+1)[:k+1]
}

// grow appends the variable whose entries against the present ones, then against
// itself, are in row. It keeps row.
func (l *cholesky) grow(row []float64) {
	k := len(*l)
	l.forward(row[:k])
	// Rounding can leave a nearly dependent variable no pivot; a small one only
	// makes the matrix a little stiffer in that direction.
	row[k] = math.Sqrt(max(row[k]-kernel.Dot(row[:k], row), 1e-14*row[k]))
	*l = append(*l, row)
}

// remove deletes variable p, using v as scratch.
func (l *cholesky) remove(p int, v []float64) {
	dropped, k := (*l)[p], len(*l)-1
	*l = append(slices.Delete(*l, p, p+1), dropped)[:k] // kept for nextRow
	for i := p; i < len(*l); i++ {
		row := (*l)[i]
		v[i] = row[p]
		(*l)[i] = slices.Delete(row, p, p+1)
	}
	l.update(p, v)
}

// update adds vvᵀ, for a v that is zero before index from. It overwrites v.
func (l cholesky) update(from int, v []float64) {
	for j := from; j < len(l); j++ {
		pivot := math.Sqrt(l[j][j]*l[j][j] + v[j]*v[j])
		cos, sin := l[j][j]/pivot, v[j]/pivot
		l[j][j] = pivot
		for i := j + 1; i < len(l); i++ {
			l[i][j], v[i] = cos*l[i][j]+sin*v[i], cos*v[i]-sin*l[i][j]
		}
	}
}

// forward replaces v by L⁻¹v.
func (l cholesky) forward(v []float64) {
	for i, row := range l {
		v[i] = (v[i] - kernel.Dot(row[:i], v)) / row[i]
	}
}

// backward replaces v by L⁻ᵀv.
func (l cholesky) backward(v []float64) {
	for i, row := range slices.Backward(l) {
		v[i] /= row[i]
		kernel.Axpy(v, -v[i], row[:i])
	}
}
