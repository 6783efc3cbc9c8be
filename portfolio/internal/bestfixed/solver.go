// Package bestfixed finds the best fixed weights under a schedule, a fee and limits, with
// an upper bound that no other weights pass.
//
// Let R_k be the assets' growths over the k-th stretch between rebalances. With the fee γ,
// the weights x grow over it, and the rebalance that ends it, by
//
//	G_k(x) = min over w in [1−γ, 1+γ]ⁿ of ⟨w∘R_k, x⟩ / ⟨w, x⟩.
//
// Σ ln G_k is not concave. By Jensen's inequality it is at most the concave majorant
//
//	U(x) = Σ_k min over w of ln⟨w∘R_k, x⟩ − ⟨ln w, x⟩,
//
// which exceeds it by at most about γ²/2 a stretch, and equals it without a fee. The barrier
// subgradient method maximises U. With g its gradient at any x,
//
//	U(x) + max over allowed y of ⟨g, y − x⟩
//
// is the upper bound. Newton steps then climb from U's maximiser on the true objective.
// Package activeset takes both kinds of step.
package bestfixed

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/activeset"
	"github.com/bsm-backtest/backtest/portfolio/internal/logwealth"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// Terms are what stays the same for every prefix of a market.
type Terms struct {
	Fee float64
	// Charged encloses, for each asset, the stretches whose closing rebalance charges it.
	Charged []Span
	// Bought is 1 for an asset that the first purchase charges, and else 0.
	Bought []float64
	// Caps is the most weight for each asset: 1 for no limit. They sum to 1 or more.
	Caps []float64
	// Groups limit sums of weights.
	Groups simplices.Groups
	// MaxVolatility, if positive, limits √(PerYear·xᵀΣx), with Σ the sample covariance of
	// the rows of Returns.
	MaxVolatility, PerYear float64
	Returns                []float64
}

// Span is From ≤ k < To.
type Span struct{ From, To int }

// History is the stretches of a market, or of a prefix of it.
type History struct {
	// Closed has a row for each stretch that ends in a rebalance, and Open is the last.
	Closed, Open []float64
	// ListingFees is the log wealth that a unit of weight loses at each asset's listing and
	// delisting. The bound leaves it out.
	ListingFees []float64
}

// Solver solves the prefixes of one market on one set of terms, each time from its last answer.
// It must not be used by two goroutines at once.
type Solver struct {
	Terms
	search.Effort

	table     logwealth.Table
	free      logwealth.Objective // the growth without a fee
	majorant  majorant
	net       netGrowth
	objective penalized
	active    activeset.Solver

	peak []float64 // the bound's last maximiser
	// leastVolatile is the allowed weights of least variance, under a limit on volatility.
	leastVolatile *point
	// lambda is the last price of variance, and response the slope of 1/variance in it, or zero.
	lambda, response float64
}

// goal is the growth that is maximised.
type goal int

const (
	bound  goal = iota // the majorant, or without a fee the true growth
	actual             // the true growth
	none
)

// Solve finds the best weights for a history. Its errors are ctx's and [search.TooVolatile].
func (s *Solver) Solve(ctx context.Context, h History) (search.Result, error) {
	s.begin(h)
	if err := s.checkVolatility(ctx); err != nil {
		return search.Result{}, err
	}
	s.active.Newton, s.active.MaxSteps, s.active.Progress = s.Newton, s.MaxSteps, s.Progress
	s.active.Steps, s.active.NewtonSteps = 0, 0
	if !s.start(bound, s.peak) {
		return search.Result{Weights: s.anyAllowed(), Value: math.Inf(-1), Upper: math.Inf(-1), Converged: true}, nil
	}

	slack := s.Slack(s.table.Periods(), s.Fee)
	boundTol := max(s.Tol, slack)
	if s.MaxVolatility <= 0 {
		s.active.LeastRise = slack / 10 // the climb may leave half of this, as a step gains half of its promise
	}
	peak, upper := s.withinVolatility(ctx, boundTol)
	s.peak = peak.weights
	best := peak
	if s.Fee > 0 {
		s.aimAt(actual)
		best = s.measure(peak.weights)
		if top, _ := s.withinVolatility(ctx, s.Tol); top.growth > best.growth {
			best = top
		}
	}
	return search.Result{
		Weights: slices.Clone(best.weights), Value: best.growth, Upper: upper, Converged: upper-peak.growth <= boundTol,
		Steps: s.active.Steps, NewtonSteps: s.active.NewtonSteps,
	}, ctx.Err()
}

// Value is the true log wealth of some weights over the last history, as in [search.Result].
func (s *Solver) Value(weights []float64) float64 {
	s.aimAt(actual)
	return s.measure(weights).growth
}

// Growths is the growth of some weights over each stretch of the last history, after the fee of
// the rebalance that opens it. It leaves out the fees of listings.
func (s *Solver) Growths(weights []float64) []float64 {
	s.Value(weights)
	growths := make([]float64, s.table.Periods())
	for _, i := range s.objective.assets {
		kernel.Axpy(growths, weights[i], s.table.Column(i))
	}
	if s.Fee == 0 {
		return growths
	}
	kept := 1 / s.net.firstCost
	for k, growth := range growths {
		growths[k] *= kept
		if growth > 0 {
			kept = s.net.levels[k] / growth
		}
	}
	return growths
}

func (s *Solver) begin(h History) {
	s.table.Extend(h.Closed, h.Open)
	s.free.Table, s.majorant.table, s.net.table = &s.table, &s.table, &s.table
	s.majorant.Terms, s.net.Terms, s.objective.risk.Terms = &s.Terms, &s.Terms, &s.Terms
	s.net.listingFees = h.ListingFees
	s.active.Objective, s.active.Set = &s.objective, simplices.Product{{Caps: s.Caps, Total: 1, Groups: s.Groups}}
	s.active.Terms = s.table.Periods()
}

// aimAt sets the growth that the objective counts.
func (s *Solver) aimAt(g goal) {
	switch {
	case g == none:
		s.objective.setGrowth(nil)
	case s.Fee == 0:
		s.objective.setGrowth(&s.free)
	case g == bound:
		s.objective.setGrowth(&s.majorant)
	default:
		s.objective.setGrowth(&s.net)
	}
}

// concave reports whether the objective has a certificate.
func (s *Solver) concave() bool { return s.objective.growth != activeset.Objective(&s.net) }

// point is weights for all assets, with their growth. Under a limit on volatility, and on the
// frontier, it has their annual variance too.
type point struct {
	weights          []float64
	growth, variance float64
	lambda           float64 // the price of variance at which they are best
}

// here is the search's point.
func (s *Solver) here() point {
	o := &s.objective
	p := point{weights: make([]float64, len(s.Caps)), growth: o.last.growth, lambda: o.lambda}
	if !float.Finite(s.active.Point(p.weights)) {
		p.growth = math.Inf(-1)
	}
	p.growth += o.tilt.slope * p.weights[o.tilt.asset]
	if s.MaxVolatility > 0 {
		o.multiply(o.lastOnFace())
		p.variance = o.variance
	}
	return p
}

// measure moves the search to some weights, and values them.
func (s *Solver) measure(weights []float64) point {
	s.active.MoveTo(weights)
	return s.here()
}

// maximize improves some weights for the growth less λ times the variance. It returns a bound on
// that objective too. For the true growth with a fee, the bound is only the value that was reached.
func (s *Solver) maximize(ctx context.Context, from []float64, lambda, tol float64) (best point, upper float64) {
	s.objective.lambda = lambda
	s.active.MoveTo(from)
	if s.concave() {
		upper = s.active.Maximize(ctx, tol).Upper
		return s.here(), upper
	}
	s.active.Climb(ctx, tol)
	best = s.here()
	return best, best.growth - lambda*best.variance
}

// interior is allowed weights that hold every asset which may be held.
func (s *Solver) interior() []float64 {
	if s.Groups.Any() {
		return s.active.Set[0].Interior()
	}
	return floats.ScaleTo(make([]float64, len(s.Caps)), 1/max(1, floats.Sum(s.Caps)), s.Caps)
}

func (s *Solver) anyAllowed() []float64 {
	if s.leastVolatile != nil {
		return slices.Clone(s.leastVolatile.weights)
	}
	return s.interior()
}

// start aims at a goal from the given weights, if they keep something in every stretch. Otherwise
// it starts from the assets that are steepest when all are held. It reports false if all weights
// lose everything.
func (s *Solver) start(g goal, weights []float64) bool {
	s.aimAt(g)
	if weights != nil && float.Finite(s.active.MoveTo(weights)) {
		return true
	}
	if s.table.Ruinous() {
		return false
	}
	slopes := make([]float64, len(s.Caps))
	if !float.Finite(s.table.Evaluate(slopes, s.interior())) && s.Groups.Any() {
		return false // only assets that the limits bar survive some stretch
	}
	weights = activeset.Start(s.active.Set, slopes)
	switch {
	case float.Finite(s.active.MoveTo(weights)):
	case s.Groups.Any():
		s.active.MoveTo(s.interior())
	default:
		s.active.MoveTo(s.table.Widen(weights, s.Caps))
	}
	return true
}
