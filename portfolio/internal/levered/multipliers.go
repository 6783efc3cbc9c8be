package levered

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/float"
)

const (
	// maxRounds limits the rounds of the method of multipliers.
	maxRounds = 40
	// firstWidth is the debt over which the first round smooths the kink, and firstStiffness that
	// round's stiffness for each unit of λ.
	firstWidth, firstStiffness = 0.02, 20
	// leastLambda is the λ that sets the stiffness while the limit on volatility hardly binds.
	leastLambda = 0.05
	// Each round is sharper than the last by the factor sharpening, up to maxSharpness in all.
	sharpening, maxSharpness = 3, 1e4
)

// answer is a point within all limits, with its exact value. If the objective is concave, no
// point passes upper.
type answer struct {
	point        []float64
	value, upper float64
}

// maximize improves a point by the method of multipliers. Each round solves the smoothed
// objective, and moves its centers to the multipliers that it finds.
func (s *Solver) maximize(ctx context.Context, from []float64, tol float64) answer {
	o := &s.objective
	concave, smoothed := s.Fee == 0 || o.growth.fee.majorant, o.limitsRisk() || !o.growth.debt.isFree()
	best := s.start(from)
	point, sharpness := slices.Clone(best.point), 1.0
	for range maxRounds {
		o.growth.debt.width = firstWidth / sharpness
		o.risk.stiffness = firstStiffness * sharpness * max(o.risk.center, leastLambda)
		if !float.Finite(s.active.MoveTo(point)) {
			break
		}
		if concave {
			best.upper = min(best.upper, s.active.Maximize(ctx, tol/2).Upper)
		} else {
			s.active.Climb(ctx, tol/2)
		}
		reached := s.active.Point(point)
		o.growth.debt.recenter()
		o.risk.center = o.risk.lambda

		allowed := s.withinVolatility(point)
		value := s.exactValue(allowed)
		if value >= best.value {
			best.point, best.value = slices.Clone(allowed), value
		}
		// When smoothing no longer matters, another round would solve the same problem.
		settled := !smoothed || math.Abs(reached-value) <= tol/4
		if settled || best.upper-best.value <= tol || s.active.Exhausted(ctx) {
			break
		}
		point, sharpness = s.surviving(point), min(sharpness*sharpening, maxSharpness)
	}
	return best
}
