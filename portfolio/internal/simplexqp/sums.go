package simplexqp

import "math"

// sumLimits is the part of the active set that limits on sums add. A group that is held on one of
// its limits keeps its sum. So its variables, but for those of held groups inside it, form a simplex
// of their own, which has a level and at least one free variable.
type sumLimits struct {
	// held is +1 for a group on its high, −1 for one on its low, and else 0.
	held []float64
	// simplex is, for each group, the least one around it that is held, or the whole.
	simplex []int
}

// resetSums holds no group. A step that meets a limit adds it.
func (s *Solver) resetSums() {
	count := len(s.Sums.List)
	s.held, s.simplex = make([]float64, count), make([]int, count)
}

// hold puts a group on a side's limit, or with 0 lets it go.
func (s *Solver) hold(g int, side float64) {
	s.held[g] = side
	for g := 1; g < len(s.simplex); g++ {
		s.simplex[g] = g
		if s.held[g] == 0 {
			s.simplex[g] = s.simplex[s.Sums.List[g].Parent]
		}
	}
}

// isSimplex reports whether a number is that of a simplex which keeps its sum.
func (s *Solver) isSimplex(g int) bool { return !s.Sums.Any() || s.simplex[g] == g }

// blockingSum is the group whose limit first cuts short a step of that length, or −1.
func (s *Solver) blockingSum(x, step []float64, length float64) (blocking int, side, shorter float64) {
	blocking = -1
	if !s.Sums.Any() {
		return blocking, 0, length
	}
	moves := make([]float64, s.n)
	for p, i := range s.free {
		moves[i] = step[p]
	}
	sums, changes := s.Sums.Sums(x), s.Sums.Sums(moves)
	for g, group := range s.Sums.List {
		room, towards := group.High-sums[g], 1.0
		if changes[g] < 0 {
			room, towards = sums[g]-group.Low, -1
		}
		if room, speed := max(0, room), math.Abs(changes[g]); length*speed > room && s.canChange(g) {
			blocking, side, length = g, towards, room/speed
		}
	}
	return blocking, side, length
}

// canChange reports whether a group's simplex has free variables both in it and outside it.
// Otherwise the group's sum is fixed already, and only rounding moves it.
func (s *Solver) canChange(g int) bool {
	var inside, outside bool
	for _, i := range s.free {
		if s.group(i) == s.simplex[g] {
			has := s.Sums.Has(g, i)
			inside, outside = inside || has, outside || !has
		}
	}
	return inside && outside
}

// steepestHeldSum is the group that gains most by leaving its limit, if that is more than tol,
// or −1. The levels must be up to date.
func (s *Solver) steepestHeldSum(tol float64) int {
	best := -1
	for g, side := range s.held {
		group := s.Sums.List[g]
		if isEquation := group.Low == group.High; side == 0 || isEquation {
			continue
		}
		if gain := side * (s.levels[s.simplex[group.Parent]] - s.levels[g]); gain > tol {
			best, tol = g, gain
		}
	}
	return best
}
