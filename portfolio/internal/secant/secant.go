// Package secant runs the barrier subgradient method, scheme (3.2) with β = 1, for functions that
// are wanted to many digits. Each step's length λ is measured from the step before.
package secant

import (
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/float"
)

// stepCap keeps λ‖g‖ below β = 1, as Theorem 1 requires. Past it, a weight
// collapses and does not recover.
const stepCap = 0.7

// Run takes up to that many steps from p, inside the standard simplex, with the paper's barrier
// −Σ ln x. It needs no curvatures, and no weight reaches zero. It leaves the last point in p.
func Run(f Function, p *Point, steps int) {
	set, before := bsm.Simplex(len(p.X)), Point{X: slices.Clone(p.X), Slopes: slices.Clone(p.Slopes)}
	barrierSlopes := make([]float64, len(p.X))
	for j, x := range p.X {
		barrierSlopes[j] = -1 / x
	}
	scheme, _ := bsm.NewScheme(set, nil) // this projection cannot fail
	_ = scheme.Restart(barrierSlopes, 1)

	lambda, values := stepCap/set.DualNorm(p.X, p.Slopes), []float64{p.Value}
	for step := 0; step < steps && f.Proceed(); step++ {
		copy(before.X, p.X)
		copy(before.Slopes, p.Slopes)
		if scheme.StepBy(p.Slopes, lambda, 1) != nil {
			return
		}
		copy(p.X, scheme.Point())
		p.Value = f.Evaluate(p.Slopes, p.X)
		if !float.Finite(p.Value) {
			copy(p.X, before.X)
			p.Value = f.Evaluate(p.Slopes, p.X)
			return
		}

		var length, curvature float64
		for j, x := range p.X {
			move := x - before.X[j]
			length += move * move / (x * before.X[j])
			curvature -= move * (p.Slopes[j] - before.Slopes[j])
		}
		if p.Value < leastRecent(values) {
			lambda /= 4
		} else {
			lambda = nextLength(lambda, length, curvature)
		}
		lambda, values = min(lambda, stepCap/set.DualNorm(p.X, p.Slopes)), append(values, p.Value)
	}
}
