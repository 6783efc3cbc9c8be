package bsm

import (
	"fmt"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// leastBeta is the β below which gradients are taken for rounding noise, and the
// point stays put.
const leastBeta = 1e-12

// Scheme is the state of recurrence (3.2).
type Scheme struct {
	set      Set
	schedule Schedule
	history  History
	s, x     []float64
	inner    float64 // Σ λ_i ⟨g_i, x_i⟩
}

// NewScheme starts the recurrence at the set's analytic centre. A nil schedule
// means [Adaptive].
func NewScheme(set Set, schedule Schedule) (*Scheme, error) {
	if schedule == nil {
		schedule = Adaptive{}
	}
	m := &Scheme{
		set: set, schedule: schedule, history: History{Nu: set.Nu()},
		s: make([]float64, set.Dim()), x: make([]float64, set.Dim()),
	}
	return m, set.Project(m.x, m.s, 1)
}

// Restart forgets all steps and starts again from the projection of s with
// coefficient β. On a [Simplex], s_i = −β/x_i restarts at x. After a restart from
// s ≠ 0, [Scheme.Gap] is no longer a bound.
func (m *Scheme) Restart(s []float64, beta float64) error {
	copy(m.s, s[:len(m.s)])
	m.history, m.inner = History{Nu: m.set.Nu()}, 0
	return m.set.Project(m.x, m.s, beta)
}

// Point is the current x. The slice is the scheme's own, and each step overwrites it.
func (m *Scheme) Point() []float64 { return m.x }

// Steps is the number of steps taken.
func (m *Scheme) Steps() int { return m.history.Steps }

// Step takes g, a subgradient at [Scheme.Point], and moves with λ = 1 and the
// schedule's β. It returns an error, and stays put, if g is not finite.
func (m *Scheme) Step(g []float64) error {
	if err := m.add(g, 1); err != nil {
		return err
	}
	if _, blind := m.schedule.(Paper); !blind {
		r := m.set.DualNorm(m.x, g)
		m.history.MaxNorm = max(m.history.MaxNorm, r)
		m.history.SumSquares += r * r
	}
	beta := m.schedule.Beta(m.history)
	if !(beta >= leastBeta) {
		return nil
	}
	return m.set.Project(m.x, m.s, beta)
}

// StepBy is [Scheme.Step] with the caller's λ and β. Theorem 1 allows any
// non-decreasing β with λ‖g‖ < β, in the set's local dual norm.
func (m *Scheme) StepBy(g []float64, lambda, beta float64) error {
	if err := m.add(g, lambda); err != nil {
		return err
	}
	return m.set.Project(m.x, m.s, beta)
}

func (m *Scheme) add(g []float64, lambda float64) error {
	if len(g) != len(m.s) {
		panic("bsm: the gradient's length is not the set's dimension")
	}
	inner := lambda * kernel.Dot(g, m.x)
	if !float.Finite(inner) {
		return fmt.Errorf("bsm: step %d is not finite: λ⟨g, x⟩ = %g", m.history.Steps+1, inner)
	}
	kernel.Axpy(m.s, lambda, g)
	m.inner += inner
	m.history.Steps++
	return nil
}

// Gap is the computable gap l* = max_y Σ λ_i ⟨g_i, y − x_i⟩. By concavity alone,
// under any schedule, it bounds Σ λ_i (f_i(y) − f_i(x_i)) for every y in the set.
func (m *Scheme) Gap() float64 { return m.set.Support(m.s) - m.inner }
