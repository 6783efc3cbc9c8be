package activeset

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio/internal/simplexqp"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// newtonMaxVariables is the widest face whose Hessian is worth forming after a stall.
const newtonMaxVariables = 4096

// newton holds a quadratic model of the face, and the buffers of its steps.
type newton struct {
	// places are those of the variables that the model moves. It leaves alone those that are
	// at a cap and steep enough to stay there.
	places        []int
	hessian       []float64
	x, slopes     []float64 // of those variables
	start, target []float64 // of the whole face
	qp            simplexqp.Solver
}

// newtonSteps solves the face. Each step maximises a quadratic model within the bounds, so
// variables reach them exactly. If local, the steps also end when they gain much less than tol:
// at a kink the slopes never level out.
func (s *Solver) newtonSteps(ctx context.Context, tol float64, local bool) {
	f, m := &s.face, &s.newton
	stale := true
	for step := 0; step < 100 && !s.Exhausted(ctx); step++ {
		gap, value := f.gap(), f.Value
		if gap <= tol/2 && f.settled(tol) {
			return
		}
		if stale {
			m.form(f)
		}
		rise := m.aim(f, tol/8)
		if negligible := rise < tol/5 && step > 0 || rise < s.LeastRise; local && negligible {
			return
		}
		s.NewtonSteps++
		length := m.search(f, rise, s.noise())
		if length == 0 && stale || local && f.Value < value+tol/10 {
			return
		}
		// The Hessian serves again while whole steps shrink the gap fast.
		stale = length < 1 || f.gap() > gap/30
	}
}

// form builds the model at the face's point. The margins must be up to date.
func (m *newton) form(f *face) {
	m.places, m.x, m.qp.Caps, m.qp.Groups = m.places[:0], m.x[:0], m.qp.Caps[:0], m.qp.Groups[:0]
	for g, part := range f.set.Parts() {
		for j := part.From; j < part.To; j++ {
			limit := math.Inf(1)
			if part.Capped(j - part.From) {
				limit = part.Caps[j-part.From]
			}
			if f.X[j] < limit || f.Slopes[j] <= f.margins[g+part.Groups.Of(j)] {
				m.places, m.x = append(m.places, j), append(m.x, f.X[j])
				m.qp.Caps, m.qp.Groups = append(m.qp.Caps, limit), append(m.qp.Groups, g)
			}
		}
	}
	m.qp.Sums = m.groupsOfPlaces(f)
	k := len(m.places)
	m.hessian, m.slopes = resize(m.hessian[:0], k*k), resize(m.slopes, k)
	clear(m.hessian)
	f.objective.Hessian(m.hessian, m.places)
	m.qp.Stiffen(m.hessian, m.x)
	m.qp.Reset(m.hessian, m.x)
}

// groupsOfPlaces is the face's limits on groups, less what the variables that stay alone hold.
func (m *newton) groupsOfPlaces(f *face) (groups simplices.Groups) {
	all := f.set[0].Groups
	if !all.Any() {
		return groups
	}
	alone := slices.Clone(f.X)
	for _, j := range m.places {
		groups.Innermost, alone[j] = append(groups.Innermost, all.Innermost[j]), 0
	}
	groups.List = slices.Clone(all.List)
	for g, sum := range all.Sums(alone) {
		groups.List[g].Low -= sum
		groups.List[g].High -= sum
	}
	return groups
}

// aim makes the model's maximiser the target, and returns the rise that the slopes promise there.
func (m *newton) aim(f *face, tol float64) (rise float64) {
	for p, j := range m.places {
		m.x[p], m.slopes[p] = f.X[j], f.Slopes[j]
	}
	m.qp.Maximize(m.x, m.slopes, tol)
	m.start, m.target = append(m.start[:0], f.X...), append(m.target[:0], f.X...)
	for p, j := range m.places {
		m.target[j] = m.x[p]
	}
	if !f.set.Normalize(m.target) {
		copy(m.target, m.start)
	}
	for j, x := range m.start {
		rise += f.Slopes[j] * (m.target[j] - x)
	}
	return rise
}

// search moves the face's point towards the target, as far as raises the value, and returns the
// share of the way that it went.
func (m *newton) search(f *face, rise, noise float64) float64 {
	if slices.Equal(m.start, m.target) {
		return 0
	}
	value := f.Value
	copy(f.X, m.target)
	for length := 1.0; length > 1e-9; {
		f.evaluate()
		if f.Value >= value+0.1*length*rise-noise {
			return length
		}
		// The peak of the parabola through what is known, kept within reason.
		peak := rise * length * length / (2 * (value + length*rise - f.Value))
		if !(peak > length/8) {
			peak = length / 8
		}
		length = min(peak, length/2)
		for j, x := range m.start {
			f.X[j] = x + length*(m.target[j]-x)
		}
	}
	copy(f.X, m.start)
	f.evaluate()
	return 0
}
