package bestcrp

import (
	"context"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/secant"
)

// wideFace is the width from which the steps are scaled to each asset.
const wideFace = 32

// stage takes barrier subgradient steps on the face, until it is solved or the stage ends.
func (s *Solver) stage(ctx context.Context, number int, lambda float64) float64 {
	f := &s.face
	stage := secant.Stage{
		Lambda: lambda,
		Set:    bsm.Simplex(len(f.x)), X: f.x, Slopes: f.slopes,
		Evaluate: func() (float64, bool) { ok := f.evaluate(); return f.value, ok },
		Proceed: func() bool {
			if f.gap() <= s.Tol/2 && f.clean(s.Tol) || s.exhausted() || ctx.Err() != nil {
				return false
			}
			s.result.Steps++
			return true
		},
	}
	if len(f.x) < wideFace {
		return stage.Run(f.value, secant.Length(number, len(f.x)))
	}
	stage.RunScaled(f.value, 20, f.curvatures())
	return 0
}

// curvatures is the diagonal of the Hessian that [newton.formHessian] gives.
func (f *face) curvatures() []float64 {
	h, count := make([]float64, len(f.x)), blocks(len(f.x)*f.periods)
	parallel.Each(count, func(b int) {
		excess := make([]float64, f.periods)
		for j := b; j < len(h); j += count {
			kernel.Excess(excess, f.columns[j], f.wealth)
			h[j] = kernel.Dot(excess, excess)
		}
	})
	return h
}
