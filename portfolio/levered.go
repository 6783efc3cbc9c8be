package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
	"github.com/bsm-backtest/backtest/portfolio/internal/borrowing"
	"github.com/bsm-backtest/backtest/portfolio/internal/levered"
)

// leveredProblem is a fixedProblem whose limits let the weights borrow or sell short.
type leveredProblem struct {
	*fixedProblem
	prepared *levered.Market
}

func (p *fixedProblem) asLevered() leveredProblem {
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
	return leveredProblem{p, prepared}
}

// newSolver makes a solver that takes Newton steps, as many as it needs.
func (p leveredProblem) newSolver() *levered.Solver {
	limits := levered.Limits{Long: p.limits.long(), Short: p.limits.MaxShort, Weight: p.limits.MaxWeight, Volatility: p.limits.MaxVolatility}
	return &levered.Solver{
		Market: p.prepared, Limits: limits, Fee: p.terms.Fee,
		Tol: cmp.Or(p.solver.Tol, bestcrp.DefaultTol), Newton: true, MaxSteps: math.MaxInt,
	}
}

// history is the first periods, and the log wealth that their scaling hides.
func (p leveredProblem) history(periods int) (_ levered.History, hidden float64) {
	h, hidden := p.fixedProblem.history(periods - 1)
	return levered.History{Periods: periods, Open: h.Open, ListingFees: h.ListingFees}, hidden
}

// solve finds the best weights of the first periods. Its Value and Upper are whole log wealths.
func (p leveredProblem) solve(ctx context.Context, solver *levered.Solver, periods int) (levered.Result, error) {
	history, hidden := p.history(periods)
	found, err := solver.Solve(ctx, history)
	if tooVolatile, ok := errors.AsType[levered.TooVolatile](err); ok {
		return found, unsuited(setting("MaxVolatility").Errorf("the rate of cash varies, "+
			"so no weights within the limits have a volatility of %.4g%%; the least that works is %s",
			100*p.limits.MaxVolatility, percentAtLeast(tooVolatile.Least*(1+1e-6))))
	}
	found.Value, found.Upper = found.Value+hidden, found.Upper+hidden
	if err != nil || p.solverIsExact() {
		return found, err
	}
	var run *Run
	found.Weights, run, err = p.runWithoutRuin(ctx, found.Weights, solver.Safe(), periods)
	if err == nil {
		found.Value = run.LogWealth
	}
	return found, err
}

// runWithoutRuin simulates weights over the first periods. A halt or the fee of a listing can ruin
// weights that the solver took to survive. They are then moved towards the safe ones, until every
// stretch keeps the lowest share.
func (p leveredProblem) runWithoutRuin(ctx context.Context, weights, safe []float64, periods int) ([]float64, *Run, error) {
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
func (p leveredProblem) keepsLowestShare(run *Run) bool {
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
func checkLeveredFee(solver *levered.Solver) error {
	most := levered.MaxFeeTimesLimits / solver.Fee
	if solver.Limits.Exposure(len(solver.Market.Listings)) <= most*(1+1e-12) {
		return nil
	}
	return unsuitedf("at a %s of %.4g%%, one trade within the limits could cost nearly all the wealth; "+
		"%s and %s may sum to at most %v",
		setting("Fee"), 100*solver.Fee, setting("MaxLeverage"), setting("MaxShort"), math.Floor(100*most+1e-9)/100)
}

// solveLevered finds the optimum, given that on the paper's terms. Its Run is not yet measured.
func (p *fixedProblem) solveLevered(ctx context.Context, ideal Optimum) (*FixedOptimum, error) {
	start, problem := time.Now(), p.asLevered()
	solver := problem.newSolver()
	solver.Newton, solver.Progress, solver.MaxSteps = p.solver.Newton, p.solver.Progress, cmp.Or(p.solver.MaxIter, bestcrp.DefaultMaxSteps)
	if err := checkLeveredFee(solver); err != nil {
		return nil, err
	}
	found, err := problem.solve(ctx, solver, p.market.Periods())
	if err != nil {
		return nil, err
	}

	best := &FixedOptimum{Optimum: Optimum{Converged: found.Converged, Iterations: found.Steps, NewtonSteps: found.NewtonSteps}}
	for _, weights := range problem.candidates(solver, found, ideal) {
		run, err := p.run(ctx, Entry{Name: BestFixedName, Strategy: constant{weights, Names}, Hindsight: BestFixed, KeepWeights: fixedWeightRows})
		if err != nil {
			return nil, err
		}
		if best.Run == nil || run.LogWealth > best.LogWealth+1e-12 {
			best.Run, best.Weights, best.LogWealth = run, weights, run.LogWealth
		}
	}
	best.Gap = max(0, found.Upper-best.LogWealth)
	if p.meetsHalt() {
		best.Gap = math.NaN()
	}
	best.Elapsed = time.Since(start)
	return best, nil
}

// candidates are the weights that were found, and the plain answers within the limits that may beat
// them. They can, where the climb ends on a lesser peak or the weights were scaled down.
func (p leveredProblem) candidates(solver *levered.Solver, found levered.Result, ideal Optimum) [][]float64 {
	candidates, toBeat := [][]float64{found.Weights}, math.Inf(-1)
	if p.solverIsExact() {
		toBeat = solver.Value(found.Weights)
	}
	for _, plain := range [][]float64{bestStock(p.market), ideal.Weights, solver.Safe()} {
		if solver.Value(plain) > toBeat {
			candidates = append(candidates, slices.Clone(plain))
		}
	}
	return candidates
}

// leveredCurve solves the prefixes, given the optimum of the whole market.
func (p *fixedProblem) leveredCurve(ctx context.Context, whole Optimum, settings CurveSettings) (*Curve, error) {
	problem := p.asLevered()
	return solvePrefixes(p.market.Periods(), settings, func() prefixSolver {
		solver := problem.newSolver()
		solver.Tol, solver.SlackShare = cmp.Or(settings.Tol, solver.Tol), 0.01
		if p.limits.MaxVolatility > 0 { // nested searches, for a line on a chart
			solver.Tol = max(solver.Tol, 1e-4)
		}
		return func(t int) (logWealth, gap float64, err error) {
			if t == p.market.Periods()-1 {
				return whole.LogWealth, whole.Gap, nil
			}
			found, err := problem.solve(ctx, solver, t+1)
			return found.Value, max(0, found.Upper-found.Value), err
		}
	})
}

// leveredFrontier traces the frontier down from the weights that have the most wealth.
func (p *fixedProblem) leveredFrontier(ctx context.Context, best []float64) (*Frontier, error) {
	problem, periods := p.asLevered(), p.market.Periods()
	solver := problem.newSolver()
	solver.Tol = 1e-4
	history, _ := problem.history(periods)
	portfolios, err := solver.Frontier(ctx, history, best, frontierPoints)
	if err != nil {
		return nil, err
	}
	portfolios = append(portfolios, best)
	outcomes := make([]Outcome, len(portfolios))
	err = parallel.For(len(portfolios), func(k int) error {
		_, run, err := problem.runWithoutRuin(ctx, portfolios[k], solver.Safe(), periods)
		if err == nil {
			outcomes[k] = Outcome{volatility(run.Returns, p.market.PeriodsPerYear), run.LogWealth}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return &Frontier{Best: unbeaten(outcomes), Assets: p.assetOutcomes()}, nil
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

// leveredUpTo is the best fixed portfolio of the first periods.
func (p *fixedProblem) leveredUpTo(ctx context.Context, periods int) (constant, error) {
	problem := p.asLevered()
	found, err := problem.solve(ctx, problem.newSolver(), periods)
	return constant{found.Weights, Names}, err
}
