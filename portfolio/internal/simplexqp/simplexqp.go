// Package simplexqp maximises a concave quadratic over a simplex or a product of simplices,
// with or without caps and limits on sums. Its primal active-set method is quick when the answer is
// near the start.
package simplexqp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// Solver holds a positive definite matrix A, and the Cholesky factor of its block
// on the variables that were off their bounds in the last answer.
type Solver struct {
	// Caps, if set before Reset, is the most that each variable may be. The variables then
	// keep the sum that they start with. Without Caps it is 1.
	Caps []float64
	// Groups, if set with Caps, numbers the simplex of each variable, ascending from 0. Each
	// simplex keeps its own sum.
	Groups []int
	// Sums, if set with Caps for one simplex, limits the sums of some variables.
	Sums simplices.Groups

	n      int
	a      []float64
	free   []int
	factor cholesky
	step   []float64
	// For each simplex: the slope that its free variables share, and a basis vector.
	levels, basis []float64
	sumLimits
}

// Reset takes over the row-major matrix a, for a start at x.
func (s *Solver) Reset(a, x []float64) {
	s.n, s.a, s.free, s.factor = len(x), a, s.free[:0], s.factor[:0]
	s.resetSums()
	groups := max(s.group(s.n-1)+1, len(s.Sums.List))
	s.step, s.basis = slices.Grow(s.step[:0], s.n), slices.Grow(s.basis[:0], groups*s.n)
	s.levels = slices.Grow(s.levels[:0], groups)[:groups]
	for from, to := 0, 0; from < s.n; from = to {
		before := len(s.free)
		for ; to < s.n && s.group(to) == s.group(from); to++ {
			if x[to] > 0 && x[to] < s.limit(to) {
				s.release(to)
			}
		}
		if len(s.free) == before { // each simplex needs a free variable to set its level
			s.release(from + floats.MaxIdx(x[from:to]))
		}
	}
}

// group is the simplex in which variable i moves.
func (s *Solver) group(i int) int {
	if s.Sums.Any() {
		return s.simplex[s.Sums.Innermost[i]]
	}
	return s.givenGroup(i)
}

func (s *Solver) givenGroup(i int) int {
	if s.Groups == nil {
		return 0
	}
	return s.Groups[i]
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
func Stiffen(a, x []float64) { (&Solver{}).Stiffen(a, x) }

// Stiffen is the function [Stiffen] for the solver's Groups.
func (s *Solver) Stiffen(a, x []float64) {
	// Adding a constant to every entry of a simplex's block changes nothing along that simplex.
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
			if s.givenGroup(i) == s.givenGroup(j) {
				a[i*k+j] += shift
			}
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
	for range 20 + 10*(s.n+len(s.held)) { // rounding could otherwise cycle; every step is an ascent
		if blocked := s.advance(x, slope); blocked {
			continue
		}
		next := s.steepestAtBound(x, slope, tol)
		if g := s.steepestHeldSum(tol); g >= 0 {
			s.hold(g, 0)
			continue
		}
		if next < 0 || slices.Contains(s.free, next) {
			break
		}
		s.release(next)
	}
	if s.Caps == nil {
		floats.Scale(1/floats.Sum(x), x)
	}
}

// findLevels computes the slope that the free variables of each simplex share.
func (s *Solver) findLevels(x, slope []float64) {
	if s.Caps == nil {
		s.levels[0] = kernel.Dot(x, slope)
		return
	}
	for g := range s.levels {
		var sum, count float64
		for _, i := range s.free {
			if s.group(i) == g {
				sum, count = sum+slope[i], count+1
			}
		}
		s.levels[g] = sum / count
	}
}

// steepestAtBound is the variable that gains most by leaving its bound, or −1.
func (s *Solver) steepestAtBound(x, slope []float64, tol float64) int {
	s.findLevels(x, slope)
	best := -1
	for i, g := range slope {
		gain := g - s.levels[s.group(i)]
		if x[i] >= s.limit(i) {
			gain = -gain
		}
		if gain > tol {
			best, tol = i, gain
		}
	}
	return best
}

// newtonStep is the step of the free variables to their maximiser, if they had no bounds.
func (s *Solver) newtonStep(x, slope []float64) []float64 {
	k := len(s.free)
	step := s.step[:k]
	s.findLevels(x, slope)
	for p, i := range s.free {
		step[p] = slope[i] - s.levels[s.group(i)]
	}
	s.factor.forward(step)
	// Taking out the part along each simplex's indicator makes that simplex's steps sum to zero.
	removeAlong := func(v, u []float64) { kernel.Axpy(v, -kernel.Dot(v, u)/kernel.Dot(u, u), u) }
	for g := range s.levels {
		if !s.isSimplex(g) {
			continue
		}
		indicator := s.basis[g*k : (g+1)*k]
		clear(indicator)
		for p, i := range s.free {
			if s.group(i) == g {
				indicator[p] = 1
			}
		}
		s.factor.forward(indicator)
		for earlier := range g {
			if s.isSimplex(earlier) {
				removeAlong(indicator, s.basis[earlier*k:(earlier+1)*k])
			}
		}
		removeAlong(step, indicator)
	}
	s.factor.backward(step)
	for g := range s.levels {
		if s.isSimplex(g) {
			s.zeroSum(step, g)
		}
	}
	return step
}

// zeroSum gives the rounding in the sum of a simplex's steps to the variable with the least
// curvature, where it arose.
func (s *Solver) zeroSum(step []float64, group int) {
	flattest, least := 0, math.Inf(1)
	for p, i := range s.free {
		if curvature := s.a[i*s.n+i]; s.group(i) == group && curvature < least {
			flattest, least = p, curvature
		}
	}
	others := 0.0
	for p, i := range s.free {
		if s.group(i) == group && p != flattest {
			others += step[p]
		}
	}
	step[flattest] = -others
}

// advance steps towards the maximiser over the free variables. It reports whether a bound or
// a limit on a sum cut the step short, and then holds that.
func (s *Solver) advance(x, slope []float64) bool {
	step := s.newtonStep(x, slope)
	length, blocked, bound := 1.0, -1, 0.0
	for p, i := range s.free {
		if reach := x[i] + length*step[p]; step[p] != 0 && (reach < 0 || reach > s.limit(i)) {
			bound = min(max(reach, 0), s.limit(i))
			length, blocked = (bound-x[i])/step[p], p
		}
	}
	sum, side, length := s.blockingSum(x, step, length)
	for p, i := range s.free {
		x[i] = min(max(0, x[i]+length*step[p]), s.limit(i))
		kernel.Axpy(slope, -length*step[p], s.row(i))
	}
	if sum >= 0 {
		s.hold(sum, side)
	} else if blocked >= 0 {
		x[s.free[blocked]] = bound
		s.free = slices.Delete(s.free, blocked, blocked+1)
		s.factor.remove(blocked, s.step[:len(s.free)])
	}
	return sum >= 0 || blocked >= 0
}

func (s *Solver) release(i int) {
	s.free = append(s.free, i)
	row := s.factor.nextRow()
	for p, j := range s.free {
		row[p] = s.row(i)[j]
	}
	s.factor.grow(row)
}

func (s *Solver) row(i int) []float64 { return s.a[i*s.n : (i+1)*s.n] }
