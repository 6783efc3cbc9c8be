// Package simplexqp maximises a concave quadratic over the simplex, by a primal
// active-set method that is quick when the answer is near the start.
package simplexqp

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Solver holds a positive definite matrix A, and the Cholesky factor of its block
// on the variables that were positive in the last answer.
type Solver struct {
	n          int
	a          []float64
	free       []int
	factor     cholesky
	step, ones []float64
}

// Reset takes over the row-major matrix a, for a start at x.
func (s *Solver) Reset(a, x []float64) {
	s.n, s.a, s.free, s.factor = len(x), a, s.free[:0], s.factor[:0]
	s.step, s.ones = slices.Grow(s.step[:0], s.n), slices.Grow(s.ones[:0], s.n)
	for i, v := range x {
		if v > 0 {
			s.release(i)
		}
	}
}

// AddOuter adds vvᵀ to A and to its factor.
func (s *Solver) AddOuter(v []float64) {
	for i, vi := range v {
		kernel.Axpy(s.row(i), vi, v)
	}
	part := s.step[:len(s.free)]
	for p, i := range s.free {
		part[p] = v[i]
	}
	s.factor.update(0, part)
}

// Maximize moves x to the point y of the simplex that maximises
//
//	⟨slope, y − x⟩ − ½ (y − x)ᵀ A (y − x),
//
// and leaves that function's gradient at y in slope. x must be the point given to
// Reset or the last answer. A variable stays at zero unless its slope exceeds the
// others' by tol.
func (s *Solver) Maximize(x, slope []float64, tol float64) {
	for range 20 + 10*s.n { // rounding could otherwise cycle; every step is an ascent
		if blocked := s.advance(x, slope); blocked >= 0 {
			x[s.free[blocked]] = 0
			s.free = slices.Delete(s.free, blocked, blocked+1)
			s.factor.remove(blocked, s.step[:len(s.free)])
			continue
		}
		best := floats.MaxIdx(slope)
		if slope[best] <= kernel.Dot(x, slope)+tol || slices.Contains(s.free, best) {
			break
		}
		s.release(best)
	}
	floats.Scale(1/floats.Sum(x), x)
}

// advance steps towards the maximiser over the free variables. It returns the
// position of the variable whose bound cut the step short, or −1.
func (s *Solver) advance(x, slope []float64) (blocked int) {
	k := len(s.free)
	step, ones := s.step[:k], s.ones[:k]
	level := kernel.Dot(x, slope)
	for p, i := range s.free {
		step[p], ones[p] = slope[i]-level, 1
	}
	s.factor.forward(step)
	s.factor.forward(ones)
	kernel.Axpy(step, -kernel.Dot(step, ones)/kernel.Dot(ones, ones), ones) // makes Σ step zero
	s.factor.backward(step)

	length, blocked := 1.0, -1
	for p, i := range s.free {
		if k > 1 && x[i]+length*step[p] < 0 {
			length, blocked = -x[i]/step[p], p
		}
	}
	for p, i := range s.free {
		x[i] = max(0, x[i]+length*step[p])
		kernel.Axpy(slope, -length*step[p], s.row(i))
	}
	return blocked
}

func (s *Solver) release(i int) {
	s.free = append(s.free, i)
	row := make([]float64, len(s.free))
	for p, j := range s.free {
		row[p] = s.row(i)[j]
	}
	s.factor.grow(row)
}

func (s *Solver) row(i int) []float64 { return s.a[i*s.n : (i+1)*s.n] }
