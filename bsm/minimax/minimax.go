// Package minimax solves the problem of §5.3 of "Barrier subgradient method": for
// components f_i that are convex and not negative on a convex set S,
//
//	minimise over x in S   max_i f_i(x).
//
// It maximises the dual function ψ(y) = min_x Σ y_i f_i(x) over weights y on the
// simplex, so it suits problems with few components whose weighted sum is easy to
// minimise. [SolveTable] applies it to a matrix game.
package minimax

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Problem gives the components through an oracle.
type Problem struct {
	Components int // the length of y and f
	Dim        int // the length of x
	// Minimize overwrites x with the point of S that minimises Σ y_i f_i(x).
	Minimize func(x, y []float64)
	// Evaluate overwrites f with the components' values at x.
	Evaluate func(f, x []float64)
}

// Result brackets the minimax value.
type Result struct {
	bsm.Bracket
	X       []float64 // a point of S whose largest component is Upper
	Weights []float64 // a y whose weighted sum is nowhere below Lower
}

// Solve finds both players' solutions. Limits and ctx act as in [bsm.Maximize].
func Solve(ctx context.Context, p Problem, settings bsm.Settings) (Result, error) {
	if p.Components < 1 || p.Dim < 1 {
		return Result{}, errors.New("minimax: a problem needs a component and a variable")
	}
	var fault error
	f := make([]float64, p.Components)
	found, err := bsm.MaximizePositive(ctx, bsm.Problem{
		Set: bsm.Simplex(p.Components), DualDim: p.Dim,
		Oracle: func(grad, x, y []float64) float64 {
			p.Minimize(x, y)
			p.Evaluate(grad, x)
			if i := slices.IndexFunc(grad, float.NotAmount); i >= 0 {
				fault = fmt.Errorf("component %d has the value %g, not a number of zero or more", i+1, grad[i])
				return math.NaN()
			}
			return kernel.Dot(grad, y)
		},
		Upper: func(x []float64) float64 {
			p.Evaluate(f, x)
			return floats.Max(f)
		},
	}, settings)
	if fault != nil {
		return Result{}, fault
	}
	return Result{Bracket: found.Bracket, X: found.Dual, Weights: found.X}, err
}
