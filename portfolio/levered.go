package portfolio

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/borrowing"
	"github.com/bsm-backtest/backtest/portfolio/internal/levered"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// leveredSolver is the [fixedSolver] for weights that may borrow or sell short.
type leveredSolver struct {
	*fixedProblem
	inner *levered.Solver
}

func (p *fixedProblem) newLeveredMarket() *levered.Market {
	m, s := p.market, p.stretches()
	prepared := &levered.Market{
		Listings: m.Listings[:m.Priced()], Returns: s.returns, Rows: s.rows, Starts: s.starts,
		Borrowing: m.Borrowing, PerYear: m.PeriodsPerYear,
	}
	if s.starts == nil {
		prepared.Starts = indices.Below(m.Periods())
	}
	if p.limits.MaxShort == 0 { // it saves a table
		prepared.Borrowing.Short = borrowing.Rate{}
	}
	prepared.Prepare()
	return prepared
}

func (l Limits) forLevered() levered.Limits {
	return levered.Limits{Long: l.long(), Short: l.MaxShort, Weight: l.MaxWeight, Volatility: l.MaxVolatility}
}

func (p *fixedProblem) newLeveredSolver(effort search.Effort) leveredSolver {
	inner := &levered.Solver{Market: p.leveredMarket(), Limits: p.limits.forLevered(), Fee: p.terms.Fee, Effort: effort}
	return leveredSolver{p, inner}
}

// history is the first periods, and the log wealth that their scaling hides.
func (p leveredSolver) history(periods int) (_ levered.History, hidden float64) {
	h, hidden := p.fixedProblem.history(periods - 1)
	return levered.History{Periods: periods, Open: h.Open, ListingFees: h.ListingFees}, hidden
}

func (p leveredSolver) solve(ctx context.Context, periods int) (search.Result, error) {
	history, hidden := p.history(periods)
	found, err := p.inner.Solve(ctx, history)
	found.Value, found.Upper = found.Value+hidden, found.Upper+hidden
	if err != nil || p.solverIsExact() {
		return found, err
	}
	var run *Run
	found.Weights, run, err = p.runWithoutRuin(ctx, found.Weights, p.inner.Safe(), periods)
	if err == nil {
		found.Value = run.LogWealth
	}
	return found, err
}

// runWithoutRuin simulates weights over the first periods. A halt or the fee of a listing can ruin
// weights that the solver took to survive. They are then moved towards the safe ones, until every
// stretch keeps the lowest share.
func (p leveredSolver) runWithoutRuin(
	ctx context.Context, weights, safe []float64, periods int,
) ([]float64, *Run, error) {
	const step, maxSteps = 0.1, 100
	run, err := p.runFixed(ctx, weights, periods)
	if err != nil || !math.IsInf(run.LogWealth, -1) {
		return weights, run, err
	}
	weights = slices.Clone(weights)
	for steps := 0; err == nil && steps < maxSteps && !p.keepsLowestShare(run); steps++ {
		floats.Scale(1-step, weights)
		floats.AddScaled(weights, step, safe)
		run, err = p.runFixed(ctx, weights, periods)
	}
	return weights, run, err
}

// keepsLowestShare reports whether a run always keeps that share of what its stretch opened with.
func (p leveredSolver) keepsLowestShare(run *Run) bool {
	opening := 0.0
	for t, logWealth := range run.Path {
		if logWealth < opening+math.Log(levered.LowestShare) {
			return false
		}
		if p.due[t+1] {
			opening = logWealth
		}
	}
	return true
}

// checkLeveredFee refuses limits at which the fee on the positions would take all the wealth.
func (p *fixedProblem) checkLeveredFee() error {
	most := levered.MaxFeeTimesLimits / p.terms.Fee
	if !p.limits.levered() || p.limits.forLevered().Exposure(p.market.Priced()) <= most*(1+1e-12) {
		return nil
	}
	return unsuitedf("at a %s of %.4g%%, one trade within the limits could cost nearly all the wealth; "+
		"%s and %s may sum to at most %v",
		setting("Fee"), 100*p.terms.Fee, setting("MaxLeverage"), setting("MaxShort"), math.Floor(100*most+1e-9)/100)
}

func (p leveredSolver) rivals(found search.Result, plain func() [][]float64) (rivals [][]float64) {
	toBeat := math.Inf(-1)
	if p.solverIsExact() {
		toBeat = p.inner.Value(found.Weights)
	}
	for _, weights := range append(plain(), p.inner.Safe()) {
		if p.inner.Value(weights) > toBeat {
			rivals = append(rivals, slices.Clone(weights))
		}
	}
	return rivals
}

func (p leveredSolver) frontier(ctx context.Context, best []float64) ([]Outcome, error) {
	periods := p.market.Periods()
	history, _ := p.history(periods)
	portfolios, err := p.inner.Frontier(ctx, history, best, frontierPoints)
	if err != nil {
		return nil, err
	}
	portfolios = append(portfolios, best)
	outcomes := make([]Outcome, len(portfolios))
	err = parallel.For(len(portfolios), func(k int) error {
		_, run, err := p.runWithoutRuin(ctx, portfolios[k], p.inner.Safe(), periods)
		if err == nil {
			outcomes[k] = p.outcomeOfRun(run)
		}
		return err
	})
	return unbeaten(outcomes), err
}

// unbeaten sorts outcomes by volatility, and keeps those with more wealth than all before them.
// Weights that come near ruin between rebalances may have more risk and less reward.
func unbeaten(outcomes []Outcome) (kept []Outcome) {
	slices.SortFunc(outcomes, func(a, b Outcome) int {
		return cmp.Or(cmp.Compare(a.Volatility, b.Volatility), cmp.Compare(b.LogWealth, a.LogWealth))
	})
	for _, outcome := range outcomes {
		if len(kept) == 0 || outcome.LogWealth > kept[len(kept)-1].LogWealth {
			kept = append(kept, outcome)
		}
	}
	return kept
}
