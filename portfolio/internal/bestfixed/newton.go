package bestfixed

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplexqp"
)

// newton holds the buffers of Newton's method.
type newton struct {
	hessian, tile []float64
	qp            simplexqp.Solver
}

// newtonSteps solves the face. Each step maximises a quadratic model within the bounds, so
// weights reach them exactly.
func (s *Solver) newtonSteps(ctx context.Context, tol float64) {
	f, m := &s.face, &s.newton
	for range 50 {
		if f.gap() <= tol/2 && f.clean(tol) || s.exhausted(ctx) {
			return
		}
		s.result.NewtonSteps++
		m.formHessian(f)
		target, value := slices.Clone(f.x), f.value()
		if m.qp.Caps = nil; floats.Min(f.caps) < 1 {
			m.qp.Caps = f.caps
		}
		m.qp.Reset(m.hessian, target)
		m.qp.Maximize(target, slices.Clone(f.slopes), tol/8)
		// The true objective has kinks, at which its slopes never level out.
		if !f.search(target) || f.goal == exact && f.Fee > 0 && f.value() < value+tol/10 {
			return
		}
	}
}

// search moves the point towards the target, as far as raises the value, if at all.
func (f *face) search(target []float64) (moved bool) {
	start, value, rise := slices.Clone(f.x), f.value(), 0.0
	for j, x := range start {
		rise += f.slopes[j] * (target[j] - x)
	}
	noise := 1e-15 * (float64(f.stretches()) + math.Abs(value))
	allowed := math.Abs(floats.Sum(target)-1) < 1e-12 && !slices.Equal(start, target)
	for length := 1.0; length > 1e-6 && allowed; length /= 4 {
		for j, x := range start {
			if f.x[j] = x + length*(target[j]-x); length == 1 {
				f.x[j] = target[j]
			}
		}
		if f.evaluate() && f.value() >= value+0.1*length*rise-noise {
			return true
		}
	}
	copy(f.x, start)
	f.evaluate()
	return false
}

// formHessian computes Σ_k d_k d_kᵀ / m_k, with d = w∘R/S − 1 and m the weight whose price
// is at an end, and adds the variance's. That is the majorant's curvature along the simplex;
// the true objective borrows it, with m = 1.
func (m *newton) formHessian(f *face) {
	const tile, leastClipped = 256, 0.01
	k, count := len(f.x), f.stretches()
	m.hessian, m.tile = resize(m.hessian, k*k), resize(m.tile, k*tile)
	clear(m.hessian)
	if f.goal != noGrowth {
		f.each(func(at int, row []float64) {
			t, length, level, scale := at%tile, min(tile, count-at/tile*tile), f.levels[at], 1/f.proceeds[at]
			clips := f.Fee > 0 && f.goal == majorant
			if clips {
				scale /= math.Sqrt(max(f.clipped[at], leastClipped))
			}
			for j, r := range row {
				if clips {
					r = f.charges[j].priced(r, level)
				}
				m.tile[j*length+t] = (r - level) * scale
			}
			if t == length-1 {
				kernel.Gram(m.hessian, m.tile[:k*length], k)
			}
		})
	}
	for j := 0; j < k && f.lambda > 0; j++ {
		for l := range j + 1 {
			m.hessian[j*k+l] += 2 * f.lambda * f.risk.between(f.Terms, f.assets[j], f.assets[l])
		}
	}
	simplexqp.Stiffen(m.hessian, f.x)
}
