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
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// Solver solves the prefixes of one market on one set of terms, each time from its last answer.
// It must not be used by two goroutines at once.
type Solver struct {
	Market *Market
	Limits Limits
	// Fee times the limits' Exposure is at most [MaxFeeTimesLimits].
	Fee float64
	search.Effort

	objective objective
	active    activeset.Solver
	periods   int // of the history

	peak []float64 // the bound's last maximiser
	// safe is a point within the limit on volatility: cash, if that is. It is nil before the first solve.
	safe, safeDeviations []float64
}

// Solve finds the best weights for a history. Its errors are ctx's and [search.TooVolatile].
func (s *Solver) Solve(ctx context.Context, h History) (search.Result, error) {
	if err := s.begin(ctx, h); err != nil {
		return search.Result{}, err
	}
	s.objective.growth.fee.majorant = true
	boundTol := max(s.Tol, s.Slack(s.stretches(), s.Fee))
	peak := s.maximize(ctx, s.holdingSoaring(s.peak), boundTol)
	s.peak, s.objective.growth.fee.majorant = peak.point, false
	top := peak
	if s.Fee > 0 {
		top = s.maximize(ctx, peak.point, s.Tol)
	}
	weights, value := s.finish(ctx, top.point)
	return search.Result{
		Weights: weights, Value: value, Upper: peak.upper, Converged: peak.upper-peak.value <= boundTol,
		Steps: s.active.Steps, NewtonSteps: s.active.NewtonSteps,
	}, ctx.Err()
}

// Value is the log wealth of some weights over the last history, as in [search.Result]. It is −Inf if they
// break a limit, or if a stretch ends with nothing.
func (s *Solver) Value(weights []float64) float64 {
	point, allowed := pointOf(s.active.Set, weights)
	if !allowed || s.objective.limitsRisk() && s.variance(point) > s.objective.risk.limit*(1+rounding) {
		return math.Inf(-1)
	}
	return s.exactValue(point)
}

// Safe is weights within the limits that take next to no risk: all cash, unless that is too volatile.
// It is known after the first solve.
func (s *Solver) Safe() []float64 { return weightsOf(s.active.Set, s.safe) }

func (s *Solver) begin(ctx context.Context, h History) error {
	o, assets := &s.objective, len(s.Market.Listings)
	if s.safe == nil {
		o.set = s.Limits.set(assets)
		o.growth.fee.rate, o.growth.fee.scale = s.Fee, (1+spareShare)*s.Limits.Exposure(assets)
		s.active.Objective, s.active.Set = o, o.set
	}
	o.growth.begin(s.Market, h, len(o.set))
	// A stretch's growth is a sum of terms as large as the positions, so it rounds as that many terms do.
	s.periods, s.active.Terms = h.Periods, s.stretches()*int(2+min(s.Limits.Exposure(assets), 200))
	if s.safe == nil {
		if err := s.findSafe(ctx); err != nil {
			return err
		}
		s.peak = s.safe
	}
	s.active.Newton, s.active.MaxSteps, s.active.Progress = s.Newton, s.MaxSteps, s.Progress
	s.active.Steps, s.active.NewtonSteps = 0, 0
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
	risk.begin(s.Market, len(s.active.Set))
	risk.choose(variables)
	return risk.measure(x)
}

// exactValue is the growth of a point with the true cost of its debt, and no penalty but that of
// any floors.
func (s *Solver) exactValue(point []float64) float64 {
	growth := &s.objective.growth
	variables, x := faceOf(point)
	growth.choose(variables)
	growth.debt.width = 0
	slopes := make([]float64, len(x))
	return growth.evaluate(slopes, x) - s.objective.floors.evaluate(slopes, x, variables)
}

// nearlyNoCash is the weight of cash below which the optimum may well hold none.
const nearlyNoCash = 1e-3

// finish turns a point into weights that survive, and values them.
func (s *Solver) finish(ctx context.Context, point []float64) (weights []float64, value float64) {
	weights = weightsOf(s.active.Set, point)
	if s.Market.ruins(weights, s.periods) {
		again := weightsOf(s.active.Set, s.searchAboveFloors(ctx, point))
		weights = s.Market.scaledDown(weights, s.Safe(), s.periods)
		again = s.Market.scaledDown(again, s.Safe(), s.periods)
		if s.Value(again) > s.Value(weights) {
			weights = again
		}
	}
	netted, _ := pointOf(s.active.Set, weights)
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
