// Package simplexqp maximises a concave quadratic over the simplex, with or without caps,
// by a primal active-set method that is quick when the answer is near the start.
package simplexqp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Solver holds a positive definite matrix A, and the Cholesky factor of its block
// on the variables that were off their bounds in the last answer.
type Solver struct {
	// Caps, if set before Reset, is the most that each variable may be.
	Caps []float64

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
		if v > 0 && v < s.limit(i) {
			s.release(i)
		}
	}
	if len(s.free) == 0 {
		s.release(floats.MaxIdx(x))
	}
}

func (s *Solver) limit(i int) float64 {
	if s.Caps == nil {
		return math.Inf(1)
	}
	return s.Caps[i]
}

// ridge makes a matrix definite when variables are twins or outnumber the data.
const ridge = 1e-11

// Stiffen turns the lower triangle of a semidefinite matrix into a whole, definite one
// with all but the same curvature along the simplex, on a scale set by the point x.
func Stiffen(a, x []float64) {
	// Adding a constant to every entry changes nothing along the simplex.
	k, mean, least := len(x), 0.0, math.MaxFloat64
	for j, weight := range x {
		diagonal := a[j*k+j]
		mean += weight * diagonal
		if diagonal > 0 {
			least = min(least, diagonal)
		}
	}
	shift := max(mean, min(least, 1))
	for i := range k {
		for j := range i {
			a[i*k+j] += shift
			a[j*k+i] = a[i*k+j]
		}
		a[i*k+i] = (a[i*k+i] + shift) * (1 + ridge)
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
// Reset or the last answer. A variable stays at a bound unless its slope differs from the
// others' by tol.
func (s *Solver) Maximize(x, slope []float64, tol float64) {
	for range 20 + 10*s.n { // rounding could otherwise cycle; every step is an ascent
		if blocked := s.advance(x, slope); blocked >= 0 {
			s.free = slices.Delete(s.free, blocked, blocked+1)
			s.factor.remove(blocked, s.step[:len(s.free)])
			continue
		}
		next := s.mostEager(x, slope, tol)
		if next < 0 || slices.Contains(s.free, next) {
			break
		}
		s.release(next)
	}
	if s.Caps == nil {
		floats.Scale(1/floats.Sum(x), x)
	}
}

// level is the slope that the free variables share.
func (s *Solver) level(x, slope []float64) float64 {
	if s.Caps == nil {
		return kernel.Dot(x, slope)
	}
	sum := 0.0
	for _, i := range s.free {
		sum += slope[i]
	}
	return sum / float64(len(s.free))
}

// mostEager is the variable that gains most by leaving its bound, or −1.
func (s *Solver) mostEager(x, slope []float64, tol float64) int {
	level, best := s.level(x, slope), -1
	for i, g := range slope {
		gain := g - level
		if x[i] >= s.limit(i) {
			gain = -gain
		}
		if gain > tol {
			best, tol = i, gain
		}
	}
	return best
}

// advance steps towards the maximiser over the free variables. It returns the
// position of the variable whose bound cut the step short, or −1.
func (s *Solver) advance(x, slope []float64) (blocked int) {
	k := len(s.free)
	step, ones := s.step[:k], s.ones[:k]
	level := s.level(x, slope)
	for p, i := range s.free {
		step[p], ones[p] = slope[i]-level, 1
	}
	s.factor.forward(step)
	s.factor.forward(ones)
	kernel.Axpy(step, -kernel.Dot(step, ones)/kernel.Dot(ones, ones), ones) // makes Σ step zero
	s.factor.backward(step)
	// Rounding in that sum goes to the variable with the least curvature, where it arose.
	softest := 0
	for p, i := range s.free {
		if j := s.free[softest]; s.a[i*s.n+i] < s.a[j*s.n+j] {
			softest = p
		}
	}
	step[softest] = 0
	step[softest] = -floats.Sum(step)

	length, blocked, bound := 1.0, -1, 0.0
	for p, i := range s.free {
		if reach := x[i] + length*step[p]; k > 1 && (reach < 0 || reach > s.limit(i)) {
			bound = min(max(reach, 0), s.limit(i))
			length, blocked = (bound-x[i])/step[p], p
		}
	}
	for p, i := range s.free {
		x[i] = min(max(0, x[i]+length*step[p]), s.limit(i))
		kernel.Axpy(slope, -length*step[p], s.row(i))
	}
	if blocked >= 0 {
		x[s.free[blocked]] = bound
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
