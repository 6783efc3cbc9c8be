package portfolio

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestfixed"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// investedSolver is the [fixedSolver] for weights that are long and fully invested.
type investedSolver struct {
	*fixedProblem
	inner *bestfixed.Solver
}

func (p *fixedProblem) newInvestedSolver(effort search.Effort) investedSolver {
	m, s, limits := p.market, p.stretches(), p.limits
	terms := bestfixed.Terms{
		Fee: p.terms.Fee, MaxVolatility: limits.MaxVolatility, PerYear: m.PeriodsPerYear, Returns: s.returns,
		Charged: make([]bestfixed.Span, s.assets), Bought: make([]float64, s.assets),
		Caps: p.set.Caps, Groups: p.set.Groups,
	}
	for i, l := range m.Listings[:m.Priced()] {
		// A rebalance charges an asset that is listed on both sides of it.
		terms.Charged[i] = bestfixed.Span{From: s.of(l.From), To: s.of(l.To - 1)}
		if l.From == 0 {
			terms.Bought[i] = 1
		}
	}
	return investedSolver{p, &bestfixed.Solver{Terms: terms, Effort: effort}}
}

func (s investedSolver) solve(ctx context.Context, periods int) (search.Result, error) {
	history, hidden := s.history(periods - 1)
	found, err := s.inner.Solve(ctx, history)
	if err != nil {
		return found, err
	}
	floats.Scale(1/floats.Sum(found.Weights), found.Weights)
	found.Value, found.Upper = found.Value+hidden, found.Upper+hidden
	if s.solverIsExact() {
		return found, nil
	}
	run, err := s.runFixed(ctx, found.Weights, periods)
	if err == nil {
		found.Value = run.LogWealth
	}
	return found, err
}

func (s investedSolver) rivals(found search.Result, plain func() [][]float64) (rivals [][]float64) {
	if mayHaveSeveralPeaks := s.terms.Fee > 0 || s.meetsHalt(); !mayHaveSeveralPeaks || s.limits != (Limits{}) {
		return nil
	}
	toBeat := s.inner.Value(found.Weights)
	for _, weights := range plain() {
		if !s.solverIsExact() || s.inner.Value(weights) > toBeat {
			rivals = append(rivals, floats.ScaleTo(make([]float64, len(weights)), 1/floats.Sum(weights), weights))
		}
	}
	return rivals
}

func (s investedSolver) frontier(ctx context.Context, best []float64) ([]Outcome, error) {
	periods := s.market.Periods()
	history, _ := s.history(periods - 1)
	portfolios, err := s.inner.Frontier(ctx, history, best, frontierPoints)
	if err != nil {
		return nil, err
	}
	slices.Reverse(portfolios)

	outcomes := make([]Outcome, len(portfolios))
	if s.buysEveryTarget() && s.solverIsExact() { // a stretch is a period, and the solver has its growth
		for k, weights := range portfolios {
			outcomes[k] = s.outcomeOf(s.inner.Growths(weights))
		}
		return outcomes, nil
	}
	return outcomes, parallel.For(len(portfolios), func(k int) error {
		run, err := s.runFixed(ctx, portfolios[k], periods)
		if err == nil {
			outcomes[k] = s.outcomeOfRun(run)
		}
		return err
	})
}
