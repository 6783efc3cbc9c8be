// Package activeset maximises a concave function over a product of simplices, with a proof.
//
// With g the slopes at x, no point y of the set has a value above f(x) + ⟨g, y − x⟩. The greatest
// such rise is the gap, and every solve stops on it, taken over all variables.
//
// The work is done on a face: the few variables that are not zero. Stages of barrier subgradient
// steps alternate with passes over all variables, which take the gap and admit the steepest. If
// those steps stall, as they do between near-twins, Newton steps finish.
//
// With T terms and a face of k variables, a barrier step costs T·k operations, and a Newton step T·k².
//
// A new problem is an [Objective] and a [simplices.Product]. Nothing here needs to change for it.
package activeset

import (
	"context"
	"math"
	"math/bits"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/secant"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// Objective is a function of many variables, of which all but a few are zero. Its slopes may be
// off by a constant on each simplex, if Evaluate and AllSlopes agree on it.
//
// The methods after Evaluate are about the last point that was evaluated. Select keeps that point,
// as long as it only adds or drops variables that are zero there.
type Objective interface {
	// Select makes some ascending variables the face. The slice holds until the next call.
	Select(variables []int)
	// Evaluate returns the value at the face's point x, and writes the slopes there. Outside the
	// function's domain, the value or a slope is not finite.
	Evaluate(slopes, x []float64) float64
	// AllSlopes writes the slope of every variable. A cheaper upper bound will do for a variable,
	// unless matters reports true for that bound.
	AllSlopes(dst []float64, matters func(variable int, bound float64) bool)
	// Curvatures writes an estimate of minus the second derivative along each variable of the face.
	Curvatures(dst []float64)
	// Hessian adds an estimate of minus the Hessian, for some places on the face, to the lower
	// triangle of dst. It need only hold along the set, and must be positive semidefinite.
	Hessian(dst []float64, places []int)
	// Kink is about the most by which the slope of a variable at zero overstates the rate at which
	// it raises the value. It is zero where the function is smooth.
	Kink() float64
}

// Start is a first point for a search: the few variables with the highest scores. Each pass over
// all variables brings back those that are missed. That costs more the more there are, so the
// point holds more of them then.
func Start(set simplices.Product, scores []float64) []float64 {
	return set.Start(scores, max(6, bits.Len(uint(len(scores)))))
}

// Solver holds a point, which it improves. It keeps its buffers between solves, and must not be
// used by two goroutines at once.
type Solver struct {
	Objective Objective
	Set       simplices.Product
	// Terms is how many terms near 1 in size make up the value, which sets its rounding.
	Terms    int
	MaxSteps int               // the limit on Steps + NewtonSteps
	Newton   bool              // take only Newton steps; a stall sets it, for the solves that follow too
	Progress func(gap float64) // if set, Maximize calls it after each pass over all variables
	// LeastRise, if set, keeps Climb from taking even a first step that promises less.
	LeastRise float64

	// Steps counts the barrier subgradient steps, and NewtonSteps the others. The caller resets them.
	Steps, NewtonSteps int

	face   face
	pass   pass
	newton newton
}

// Certificate is what is proved about the solver's point.
type Certificate struct {
	// Gap is the gap at the point.
	Gap float64
	// Upper is a value that no point of the set passes. It is at most the point's value plus Gap.
	Upper float64
}

// MoveTo makes x, a point of the set, the solver's. It returns the value there, or −Inf outside
// the function's domain. Call it again after any change to the objective.
func (s *Solver) MoveTo(x []float64) float64 {
	f := &s.face
	f.objective, f.whole = s.Objective, s.Set
	f.moveTo(x)
	return f.Value
}

// Point writes the solver's point to dst, and returns its value.
func (s *Solver) Point(dst []float64) float64 {
	s.face.expand(dst)
	return s.face.Value
}

// Exhausted reports whether the steps have run out, or the context has ended.
func (s *Solver) Exhausted(ctx context.Context) bool {
	return s.Steps+s.NewtonSteps >= s.MaxSteps || ctx.Err() != nil
}

// noise is what rounding may do to the value.
func (s *Solver) noise() float64 { return 1e-15 * (float64(s.Terms) + math.Abs(s.face.Value)) }

// roughShare is the share of its gap that a stage leaves on a wide face that is still changing.
const roughShare = 0.03

// Maximize improves the point until its gap is at most tol. It stops short if the steps run out,
// or if rounding stops all progress.
func (s *Solver) Maximize(ctx context.Context, tol float64) Certificate {
	f, proof := &s.face, Certificate{Gap: math.Inf(1), Upper: math.Inf(1)}
	if !float.Finite(f.Value) {
		return proof
	}
	var watch stallWatch
	changed, best, futile := true, math.Inf(-1), 0
	for round := 0; ; round++ {
		steps := s.Steps
		switch {
		case s.Newton:
			s.newtonSteps(ctx, tol, false)
		case changed && len(f.X) > narrowFace && len(f.X) < s.Set.Dim():
			s.stage(ctx, round, max(tol, roughShare*f.gap()))
		default:
			s.stage(ctx, round, tol)
		}
		entrants := s.findEntrants(tol)
		proof = Certificate{Gap: entrants.gap, Upper: min(proof.Upper, entrants.upper)}
		gap := proof.Gap
		if f.kinked() { // an earlier or a nearby point may have proved more
			gap = max(0, proof.Upper-f.Value)
		}
		if s.Progress != nil {
			s.Progress(gap)
		}
		if f.Value > best+tol/100 {
			best = f.Value
		} else if s.Steps == steps { // barrier steps may fall for a while
			futile++
		}
		newtonFits := len(f.X) <= newtonMaxVariables
		solved := gap <= tol && (s.Newton || !newtonFits || f.solved(2*tol))
		if solved || futile > 3 || s.Exhausted(ctx) {
			return proof
		}
		s.Newton = s.Newton || newtonFits && watch.stalled(gap, s.Steps-steps, len(f.X))
		changed = len(entrants.variables) > 0
		s.admit(entrants)
	}
}

// Climb improves the point by Newton steps, until they gain much less than tol. It proves nothing,
// so it serves for an objective that is not concave.
func (s *Solver) Climb(ctx context.Context, tol float64) {
	for best := math.Inf(-1); float.Finite(s.face.Value); best = s.face.Value {
		s.newtonSteps(ctx, tol, true)
		entrants := s.findEntrants(tol)
		if len(entrants.variables) == 0 || s.face.Value <= best+tol/100 || s.Exhausted(ctx) {
			return
		}
		s.admit(entrants)
	}
}

// stage takes barrier subgradient steps on the face, until it is solved or the stage ends.
func (s *Solver) stage(ctx context.Context, round int, tol float64) {
	f := &s.face
	if f.solved(tol) {
		return
	}
	secant.RunScaled(stage{f, s, ctx, tol}, &f.Point, f.set, f.curvatures(), s.noise(), 20+4*min(round, 20))
}

// stage is the face as a [secant.Function].
type stage struct {
	*face
	solver *Solver
	ctx    context.Context
	tol    float64
}

func (s stage) Proceed() bool {
	if s.solved(s.tol) || s.solver.Exhausted(s.ctx) {
		return false
	}
	s.solver.Steps++
	return true
}

// stallStages is how many stages may pass without the gap halving.
const stallStages = 3

// stallWatch tells a stall from steady progress. The zero value has seen nothing.
type stallWatch struct {
	mark   float64 // the gap when it last halved
	stages int     // since then
	widest int     // the size of the widest face
	steps  int     // since the face last grew much
}

// stalled takes the gap after a stage of some steps on a face of k variables. It reports whether
// the gap has stopped falling, or the face has had several times the work that Newton steps need.
// A face that is still growing fast is progress.
func (w *stallWatch) stalled(gap float64, steps, k int) bool {
	w.stages, w.steps = w.stages+1, w.steps+steps
	if 4*k > 5*w.widest {
		*w = stallWatch{mark: gap, widest: k, steps: steps}
	} else if gap < w.mark/2 {
		w.mark, w.stages = gap, 0
	}
	return w.stages >= stallStages || w.steps > 30+k
}
