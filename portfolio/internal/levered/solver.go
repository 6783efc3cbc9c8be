// Package levered finds the best fixed weights that may borrow and sell short, with an upper bound
// that no other weights within the limits pass.
//
// The weights are z⁺ − z⁻, and the rest is cash. Each side is a simplex with a slack. With K_k the
// growth of cash over the k-th stretch between rebalances, R_k that of the positions and σ their
// signs, wealth grows before the fee by
//
//	G_k(z) = K_k + Σ_j σ_j (R_kj − K_k) z_j − the spread on a debt,
//
// which is concave. After the fee γ on the rebalance that ends the stretch, it grows by
//
//	min over t in [−1, 1]ⁿ of (G_k + γ Σ_j z_j t_j R_kj) / (1 + γ Σ_j z_j t_j).
//
// Let Λ be at least the limits' sum. By Jensen's inequality, the logarithm of that is at most
//
//	ln(G_k + γ Σ_j z_j t_j R_kj) − Σ_j z_j ln(1 + γΛ t_j)/Λ
//
// for every t. That is concave in z, and its sum over the stretches is the majorant. The barrier
// subgradient method maximises it, and its value plus the best linear step is the bound. Newton steps
// then climb on the true objective. Package activeset takes both kinds of step.
//
// The kink where cash turns into debt and the limit on volatility are both met by the method of
// multipliers. Each round maximises a smooth function that is nowhere below the objective, so each
// gives a bound.
package levered

import (
	"context"
	"math"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/activeset"
)

// Result is the best weights that were found, with what is proved.
type Result struct {
	// Weights has an entry for each asset and then one for cash. They sum to 1.
	Weights []float64
	// Value is their log wealth, and Upper the bound on that of any allowed weights. Both leave out
	// what the scales of the rows hide.
	Value, Upper float64
	// Converged reports that the majorant was maximised to within Tol.
	Converged          bool
	Steps, NewtonSteps int
}

// Solver solves the prefixes of one market on one set of terms, each time from its last answer.
// It must not be used by two goroutines at once.
type Solver struct {
	Market *Market
	Limits Limits
	// Fee times the limits' Exposure is at most [MaxFeeTimesLimits].
	Fee float64
	Tol float64
	// SlackShare, if set, lets the bound stop short of Tol under a fee. It may then add that share to
	// the Kγ²/2 by which it can exceed the true growth of fully invested weights.
	SlackShare float64
	MaxSteps   int
	Newton     bool              // take only Newton steps
	Progress   func(gap float64) // if set, called after each pass over all assets

	objective objective
	search    activeset.Solver
	periods   int // of the history

	peak []float64 // the bound's last maximiser
	// safe is a point within the limit on volatility: cash, if that is. It is nil before the first solve.
	safe, safeDeviations []float64
}

// Solve finds the best weights for a history. Its errors are ctx's and [TooVolatile].
func (s *Solver) Solve(ctx context.Context, h History) (Result, error) {
	if err := s.begin(ctx, h); err != nil {
		return Result{}, err
	}
	s.objective.growth.fee.majorant = true
	boundTol := max(s.Tol, s.SlackShare*float64(s.stretches()-1)*s.Fee*s.Fee/2)
	peak := s.maximize(ctx, s.holdingSoaring(s.peak), boundTol)
	s.peak, s.objective.growth.fee.majorant = peak.point, false
	top := peak
	if s.Fee > 0 {
		top = s.maximize(ctx, peak.point, s.Tol)
	}
	weights, value := s.finish(top.point)
	return Result{
		Weights: weights, Value: value, Upper: peak.upper, Converged: peak.upper-peak.value <= boundTol,
		Steps: s.search.Steps, NewtonSteps: s.search.NewtonSteps,
	}, ctx.Err()
}

// Value is the log wealth of some weights over the last history, as in [Result]. It is −Inf if they
// break a limit, or if a stretch ends with nothing.
func (s *Solver) Value(weights []float64) float64 {
	point, allowed := pointOf(s.search.Set, weights)
	if !allowed || s.objective.limitsRisk() && s.variance(point) > s.objective.risk.limit*(1+rounding) {
		return math.Inf(-1)
	}
	return s.exactValue(point)
}

// Safe is weights within the limits that take next to no risk: all cash, unless that is too volatile.
// It is known after the first solve.
func (s *Solver) Safe() []float64 { return weightsOf(s.search.Set, s.safe) }

func (s *Solver) begin(ctx context.Context, h History) error {
	o, assets := &s.objective, len(s.Market.Listings)
	if s.safe == nil {
		o.set = s.Limits.set(assets)
		o.growth.fee.rate, o.growth.fee.scale = s.Fee, (1+spareShare)*s.Limits.Exposure(assets)
		s.search.Objective, s.search.Set = o, o.set
	}
	o.growth.begin(s.Market, h, len(o.set))
	// A stretch's growth is a sum of terms as large as the positions, so it rounds as that many terms do.
	s.periods, s.search.Terms = h.Periods, s.stretches()*int(2+min(s.Limits.Exposure(assets), 200))
	if s.safe == nil {
		if err := s.findSafe(ctx); err != nil {
			return err
		}
		s.peak = s.safe
	}
	s.search.Newton, s.search.MaxSteps, s.search.Progress = s.Newton, s.MaxSteps, s.Progress
	s.search.Steps, s.search.NewtonSteps = 0, 0
	return nil
}

// stretches is the number in the history.
func (s *Solver) stretches() int { return len(s.objective.growth.cash) }

// faceOf is the variables of a point that are not zero, and their values.
func faceOf(point []float64) (variables []int, x []float64) {
	for variable, size := range point {
		if size > 0 {
			variables, x = append(variables, variable), append(x, size)
		}
	}
	return variables, x
}

// variance is the annual variance of a point.
func (s *Solver) variance(point []float64) float64 {
	risk := &s.objective.risk
	variables, x := faceOf(point)
	risk.begin(s.Market, len(s.search.Set))
	risk.choose(variables)
	return risk.measure(x)
}

// exactValue is the growth of a point with the true cost of its debt, and no penalty.
func (s *Solver) exactValue(point []float64) float64 {
	growth := &s.objective.growth
	variables, x := faceOf(point)
	growth.choose(variables)
	growth.debt.width = 0
	return growth.evaluate(make([]float64, len(x)), x)
}

// nearlyNoCash is the weight of cash below which the optimum may well hold none.
const nearlyNoCash = 1e-3

// finish turns a point into weights that survive, and values them.
func (s *Solver) finish(point []float64) (weights []float64, value float64) {
	weights = s.Market.avoidRuin(weightsOf(s.search.Set, point), s.Safe(), s.periods)
	netted, _ := pointOf(s.search.Set, weights)
	value = s.exactValue(netted)
	if cash := math.Abs(weights[s.Market.cash()]); cash == 0 || cash > nearlyNoCash {
		return weights, value
	}
	if invested := s.Limits.withoutCash(weights); invested != nil {
		if other := s.Value(invested); other >= value && float.Finite(other) && s.Market.lowest(invested, s.periods) > LowestShare {
			return invested, other
		}
	}
	return weights, value
}
