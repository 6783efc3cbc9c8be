package bsm

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Func is a concave function: it returns its value at x and overwrites grad with a
// subgradient there. It must not change or keep x.
type Func func(grad, x []float64) float64

// Online is scheme (6.1): it commits to a point, then learns that period's growth
// function ψ_k, which is concave and positive inside the set. Under the [Paper]
// schedule its regret against the best fixed point is within [Theorem4Bound].
type Online struct {
	scheme    *Scheme
	grad      []float64
	logGrowth float64
}

// NewOnline starts at the set's analytic centre. A nil schedule means [Paper].
func NewOnline(set Set, schedule Schedule) (*Online, error) {
	if schedule == nil {
		schedule = Paper{}
	}
	scheme, err := NewScheme(set, schedule)
	return &Online{scheme: scheme, grad: make([]float64, set.Dim())}, err
}

// Point is the decision for the coming period. Each observation overwrites it.
func (o *Online) Point() []float64 { return o.scheme.Point() }

// Observe ends a period: it earns growth at the current point and moves on.
func (o *Online) Observe(growth Func) error {
	value := growth(o.grad, o.Point())
	if !(value > 0) || math.IsInf(value, 0) {
		return fmt.Errorf("bsm: growth in period %d is %g, not a positive number", o.scheme.Steps()+1, value)
	}
	floats.Scale(1/value, o.grad)
	if err := o.scheme.Step(o.grad); err != nil {
		return err
	}
	o.logGrowth += math.Log(value)
	return nil
}

// LogGrowth is Σ ln ψ_k(x_k) so far.
func (o *Online) LogGrowth() float64 { return o.logGrowth }

// RegretBound is how much more log growth any fixed point could have earned, at most.
func (o *Online) RegretBound() float64 { return o.scheme.Gap() }
