package bestcrp

import (
	"context"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplexqp"
)

// newtonMaxAssets is the widest face whose Hessian is worth forming.
const newtonMaxAssets = 4096

// newton holds the buffers of Newton's method.
type newton struct {
	hessian, excess      []float64
	start, target, slope []float64
	qp                   simplexqp.Solver
}

// newtonSteps solves the face. Each step maximises f's quadratic model over the
// simplex, so weights reach zero exactly.
func (s *Solver) newtonSteps(ctx context.Context) {
	f, m := &s.face, &s.newton
	fresh := true
	for range 100 {
		gap := f.gap()
		if gap <= s.Tol/2 && f.clean(s.Tol) || s.exhausted() || ctx.Err() != nil {
			return
		}
		s.result.NewtonSteps++
		m.start = append(m.start[:0], f.x...)
		m.target = append(m.target[:0], f.x...)
		m.slope = append(m.slope[:0], f.slopes...)
		if fresh {
			m.formHessian(f)
			m.qp.Reset(m.hessian, m.target)
		}
		m.qp.Maximize(m.target, m.slope, s.Tol/8)
		length := m.search(f)
		if length == 0 && fresh {
			return
		}
		// The Hessian serves again while whole steps shrink the gap fast.
		fresh = length < 1 || f.gap() > gap/30
	}
}

// search moves the face's point towards the target, as far as raises f, and returns
// the share of the way that it went.
func (m *newton) search(f *face) float64 {
	value, rise := f.value, 0.0
	for j, x := range m.start {
		rise += f.slopes[j] * (m.target[j] - x)
	}
	noise := f.noise()
	for length := 1.0; length > 1e-9; length /= 2 {
		for j, x := range m.start {
			f.x[j] = (1-length)*x + length*m.target[j]
		}
		if f.evaluate() && f.value >= value+0.1*length*rise-noise {
			return length
		}
	}
	copy(f.x, m.start)
	f.evaluate()
	return 0
}

// formHessian computes Σ_t d_t d_tᵀ with d_t = c_t/⟨c_t, x⟩ − 1. Along the simplex
// that is −∇²f, and it keeps its digits when all relatives are near 1.
func (m *newton) formHessian(f *face) {
	k := len(f.x)
	tile := max(128, min(512, 3072/k&^15))
	m.hessian, m.excess = resize(m.hessian, k*k), resize(m.excess, k*tile)
	clear(m.hessian)
	for from := 0; from < f.periods; from += tile {
		length := min(tile, f.periods-from)
		for j, column := range f.columns {
			kernel.Excess(m.excess[j*length:][:length], column[from:], f.wealth[from:])
		}
		kernel.Gram(m.hessian, m.excess[:k*length], k)
	}
	simplexqp.Stiffen(m.hessian, f.x)
}
