package bsm

import (
	"context"
	"math"
)

// Settings control a solve. The zero value works.
type Settings struct {
	// Tol is the accuracy to prove: Upper − Lower for [Maximize], and
	// δ = ln(Upper/Lower) for [MaximizePositive]. Zero means 0.01.
	Tol float64
	// Schedule chooses β. Nil means [Adaptive].
	Schedule Schedule
	// MaxSteps limits the steps. Zero means ten million.
	MaxSteps int
	// Progress, if set, is called each time the bracket is measured: after each of
	// the first steps, then whenever their number has grown by a few percent.
	Progress func(Bracket)
}

func (s Settings) report(b Bracket) {
	if s.Progress != nil {
		s.Progress(b)
	}
}

// Bracket encloses an optimal value.
type Bracket struct {
	Lower, Upper float64
	Steps        int
	Converged    bool // whether the bracket is as tight as was asked
}

// Result is the best that a solve found.
type Result struct {
	Bracket
	X    []float64 // the point whose value is Lower
	Dual []float64 // the point ū of (4.9) that proves Upper, if the problem has a dual
}

// Problem is a concave function ψ that is positive inside its set, with the form
// (4.7) if a dual solution is wanted:
//
//	ψ(x) = min over u of Ψ(u, x),   Ψ convex in u and concave in x.
type Problem struct {
	Set Set
	// Oracle returns ψ(x), and overwrites grad with a subgradient and u with the
	// minimiser, of length DualDim. It must not change or keep x.
	Oracle  func(grad, u, x []float64) float64
	DualDim int

	// Lower and Upper are optional. A problem that can turn a point x, or an
	// average u of minimisers, into a solution better than the generic one returns
	// that solution's value here, and the solve stops sooner.
	Lower func(x []float64) float64
	Upper func(u []float64) float64
	// Enough is optional. It is asked after each measurement, in place of Tol, whether the
	// solve has converged.
	Enough func(Bracket) bool
}

// Maximize maximises the concave function f over set until Upper − Lower ≤ Tol.
//
// Lower is the best value at an iterate or an average of iterates. Upper is the
// maximum of the averaged linearisations of f. At the step limit the result is the
// best so far, not Converged; so it is when ctx ends, and the error is then ctx's.
func Maximize(ctx context.Context, f Func, set Set, settings Settings) (Result, error) {
	problem := Problem{Set: set, Oracle: func(grad, _, x []float64) float64 { return f(grad, x) }}
	return solve(ctx, problem, settings, absolute)
}

// MaximizePositive is scheme (4.5): it applies the method to ln ψ until
// ln(Upper/Lower) ≤ Tol. The dual point is the average (4.9) of the oracle's
// minimisers, weighted by 1/ψ. Limits and ctx act as in [Maximize].
func MaximizePositive(ctx context.Context, problem Problem, settings Settings) (Result, error) {
	return solve(ctx, problem, settings, relative)
}

// scale is the sense in which a solve is accurate.
type scale int

const (
	absolute scale = iota
	relative
)

// weight turns a subgradient of the function into one of what the scheme maximises.
func (s scale) weight(value float64) float64 {
	if s == relative {
		return 1 / value
	}
	return 1
}

func (s scale) width(b Bracket) float64 {
	if s == relative {
		return math.Log(b.Upper / b.Lower)
	}
	return b.Upper - b.Lower
}
