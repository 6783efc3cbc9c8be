package bsm

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// solve is the offline loop that every problem shares.
func solve(ctx context.Context, p Problem, settings Settings, accuracy scale) (Result, error) {
	tol, maxSteps := cmp.Or(settings.Tol, 0.01), cmp.Or(settings.MaxSteps, 10_000_000)
	scheme, err := NewScheme(p.Set, settings.Schedule)
	if err != nil {
		return Result{}, err
	}
	best := newRecord(p)
	grad, u := make([]float64, p.Set.Dim()), make([]float64, p.DualDim)
	// The theorems speak of the average of all steps. The average since the step
	// count last doubled forgets the poor start, and is usually tighter.
	whole, recent := newAverage(p), newAverage(p)

	for step, measureAt := 1, 1; ; step++ {
		x := scheme.Point()
		value := p.Oracle(grad, u, x)
		if value == 0 && p.Set.Support(grad) <= kernel.Dot(grad, x) {
			// The linearisation proves an optimum of zero, which has no relative scale.
			best.Result = Result{Bracket: Bracket{Steps: step, Converged: true}, X: slices.Clone(x), Dual: u}
			settings.report(best.Bracket)
			return best.Result, nil
		}
		weight := accuracy.weight(value)
		if !(weight > 0) || !float.Finite(weight*value) || !float.Finite(kernel.Dot(grad, x)) {
			return best.Result, fmt.Errorf("bsm: step %d cannot use the value %g and its subgradient", step, value)
		}
		best.offerPoint(x, value)
		whole.add(x, grad, u, value, weight)
		recent.add(x, grad, u, value, weight)

		last := step >= maxSteps || ctx.Err() != nil
		if step == measureAt || last {
			measureAt = step + 1 + step/24
			best.measure(x, whole, recent)
			best.Steps, best.Converged = step, accuracy.width(best.Bracket) <= tol
			if p.Enough != nil {
				best.Converged = p.Enough(best.Bracket)
			}
			settings.report(best.Bracket)
			if best.Converged {
				return best.Result, nil
			}
			if last {
				return best.Result, ctx.Err()
			}
			if 2*recent.count >= step {
				recent.reset()
			}
		}
		floats.Scale(weight, grad)
		if err := scheme.Step(grad); err != nil {
			return best.Result, err
		}
	}
}

// average sums iterates, and weighted linearisations and minimisers.
type average struct {
	count          int
	weight, offset float64
	x, slope, dual []float64
}

func newAverage(p Problem) *average {
	n := p.Set.Dim()
	return &average{x: make([]float64, n), slope: make([]float64, n), dual: make([]float64, p.DualDim)}
}

func (a *average) add(x, grad, u []float64, value, weight float64) {
	a.count++
	a.weight += weight
	a.offset += weight * (value - kernel.Dot(grad, x))
	kernel.Axpy(a.x, 1, x)
	kernel.Axpy(a.slope, weight, grad)
	kernel.Axpy(a.dual, weight, u)
}

func (a *average) reset() {
	a.count, a.weight, a.offset = 0, 0, 0
	clear(a.x)
	clear(a.slope)
	clear(a.dual)
}

// record keeps the best point and the best proof seen.
type record struct {
	Result
	problem    Problem
	x, grad, u []float64 // scratch
}

func newRecord(p Problem) *record {
	n := p.Set.Dim()
	return &record{
		Result:  Result{Bracket: Bracket{Lower: math.Inf(-1), Upper: math.Inf(1)}},
		problem: p, x: make([]float64, n), grad: make([]float64, n), u: make([]float64, p.DualDim),
	}
}

func (r *record) offerPoint(x []float64, value float64) {
	if value > r.Lower {
		r.Lower, r.X = value, append(r.X[:0], x...)
	}
}

// measure tightens the bracket with the current point and the averages.
func (r *record) measure(x []float64, averages ...*average) {
	p := r.problem
	if p.Lower != nil {
		r.offerPoint(x, p.Lower(x))
	}
	for _, a := range averages {
		floats.ScaleTo(r.x, 1/float64(a.count), a.x)
		if p.Lower != nil {
			r.offerPoint(r.x, p.Lower(r.x))
		} else {
			r.offerPoint(r.x, p.Oracle(r.grad, r.u, r.x))
		}

		floats.ScaleTo(r.u, 1/a.weight, a.dual)
		var upper float64
		if p.Upper != nil {
			upper = p.Upper(r.u)
		} else {
			upper = (a.offset + p.Set.Support(a.slope)) / a.weight
		}
		if upper < r.Upper {
			r.Upper, r.Dual = upper, append(r.Dual[:0], r.u...)
		}
	}
	r.Upper = max(r.Upper, r.Lower) // rounding can cross them at an exact optimum
}
