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
package bestfixed

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/indices"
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
	// Tolls is the log wealth that a unit of weight loses at each asset's listing and
	// delisting. The bound leaves it out.
	Tolls []float64
}

// Result is the best weights that were found, with what is proved.
type Result struct {
	Weights []float64
	// Value is their log wealth, and Upper the bound on that of any allowed weights.
	Value, Upper float64
	// Converged reports that the majorant was maximised to within Tol.
	Converged          bool
	Steps, NewtonSteps int
}

// Solver solves for one set of terms, each time from its last answer. It must not be used
// by two goroutines at once.
type Solver struct {
	Terms
	Tol      float64
	MaxSteps int
	Newton   bool              // take only Newton steps
	Progress func(gap float64) // if set, called after each pass over all assets

	face   face
	newton newton
	slopes []float64 // of all assets, at the last certificate
	upper  float64   // the best certificate of the face's objective
	step   float64   // the length of the next barrier subgradient step
	result Result

	peak   []float64 // the majorant's last maximiser
	lambda float64   // the last price of variance
	calm   *point    // the least volatile weights
}

// Solve finds the best weights for a history. Its errors are ctx's and [TooVolatile].
func (s *Solver) Solve(ctx context.Context, h History) (Result, error) {
	s.begin(h)
	if err := s.checkVolatility(ctx); err != nil {
		return Result{}, err
	}
	if s.face.ruinous() {
		s.result.Weights, s.result.Converged = s.anyAllowed(), true
		s.result.Value, s.result.Upper = math.Inf(-1), math.Inf(-1)
		return s.result, nil
	}

	s.start(s.peak)
	peak, upper := s.withinVolatility(ctx, majorant)
	s.peak, s.result.Upper, s.result.Converged = peak.weights, upper, upper-peak.growth <= s.Tol
	best := s.measure(peak.weights, exact)
	if s.Fee > 0 {
		if top, _ := s.withinVolatility(ctx, exact); top.growth > best.growth {
			best = top
		}
	}
	s.result.Weights, s.result.Value = best.weights, best.growth
	return s.result, ctx.Err()
}

func (s *Solver) begin(h History) {
	s.face.Terms, s.face.History, s.face.packed = &s.Terms, h, nil
	s.result = Result{}
}

// point is weights for all assets, with their growth and annual variance.
type point struct {
	weights          []float64
	growth, variance float64
	lambda           float64 // the price of variance at which they are best
}

// here is the face's point.
func (s *Solver) here() point {
	f := &s.face
	p := point{weights: make([]float64, len(s.Caps)), growth: f.growth, variance: f.variance, lambda: f.lambda}
	for j, i := range f.assets {
		p.weights[i] = f.x[j]
	}
	return p
}

// measure moves the face to some weights, and values them.
func (s *Solver) measure(weights []float64, goal goal) point {
	var assets []int
	var x []float64
	for i, weight := range weights {
		if weight > 0 {
			assets, x = append(assets, i), append(x, weight)
		}
	}
	s.face.goal = goal
	s.face.set(assets, x)
	return s.here()
}

// spreadOver divides all wealth among some assets in proportion to their caps.
func (s *Solver) spreadOver(assets []int) []float64 {
	weights := make([]float64, len(s.Caps))
	for _, i := range assets {
		weights[i] = s.Caps[i]
	}
	floats.Scale(1/max(1, floats.Sum(weights)), weights)
	return weights
}

func (s *Solver) anyAllowed() []float64 {
	if s.calm != nil {
		return slices.Clone(s.calm.weights)
	}
	return s.spreadOver(indices.Below(len(s.Caps)))
}

// firstAssets is the least size of a first face.
const firstAssets = 8

// start puts the face at the given weights if they keep something in every stretch, and
// else at the assets that are steepest when all are held.
func (s *Solver) start(weights []float64) {
	if weights != nil && !math.IsInf(s.measure(weights, majorant).growth, -1) {
		return
	}
	f := &s.face
	even, slopes := s.spreadOver(indices.Below(len(s.Caps))), make([]float64, len(s.Caps))
	for k := range f.stretches() {
		floats.AddScaled(slopes, 1/floats.Dot(f.row(k), even), f.row(k))
	}
	assets := s.enoughOf(slopes)
	for k := range f.stretches() {
		if row := f.row(k); !slices.ContainsFunc(assets, func(i int) bool { return row[i] > 0 }) {
			assets = append(assets, floats.MaxIdx(row))
		}
	}
	s.measure(s.spreadOver(assets), majorant)
}

// enoughOf picks the assets with the highest scores, until their caps leave room to move.
func (s *Solver) enoughOf(scores []float64) []int {
	order, room := falling(indices.Below(len(scores)), scores), 0.0
	for count, i := range order {
		if count >= firstAssets && room >= 1.5 {
			return order[:count]
		}
		room += s.Caps[i]
	}
	return order
}

// falling sorts indices by their scores, the highest first.
func falling(indices []int, scores []float64) []int {
	slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	return indices
}
