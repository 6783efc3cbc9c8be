package bestcrp

import (
	"context"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/portfolio/internal/secant"
)

// stage takes barrier subgradient steps on the face, until it is solved or the stage ends.
func (s *Solver) stage(ctx context.Context, number int, lambda float64) float64 {
	f := &s.face
	return secant.Stage{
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
	}.Run(f.value, secant.Length(number, len(f.x)))
}
