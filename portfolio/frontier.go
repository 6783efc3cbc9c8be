package portfolio

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/parallel"
)

// frontierPoints is how many portfolios make up a [Frontier].
const frontierPoints = 20

// Outcome is the risk that something took, and its reward.
type Outcome struct {
	// Volatility is annual, as in [Metrics].
	Volatility float64
	LogWealth  float64
}

// Frontier answers "could I have done better at my risk?"
type Frontier struct {
	// Best is the best fixed weights that were found at each volatility, ascending, on the
	// backtest's terms and under its cap on weights. The last has the most wealth of all.
	// Past some 150 assets held, the calm end is cut off.
	Best []Outcome
	// Assets is each asset held alone, without fees.
	Assets []Outcome
}

// Frontier traces the best growth at each volatility. Where BestFixed is nil, its terms
// are the paper's.
func (b *Backtest) Frontier(ctx context.Context) (*Frontier, error) {
	if b.BestFixed == nil {
		ideal, err := New(ctx, b.Market, Settings{RiskFree: b.Settings.RiskFree, RiskFreeSeries: b.Settings.RiskFreeSeries, Solver: Solver{Newton: true}})
		if err != nil {
			return nil, err
		}
		return ideal.Frontier(ctx)
	}
	solver, s, periods := b.fixedSolver(), b.stretches(), b.Market.Periods()
	solver.Tol, solver.MaxSteps = 1e-4, math.MaxInt
	history, _ := b.history(periods - 1)
	portfolios, err := solver.Frontier(ctx, history, b.BestFixed.Weights, frontierPoints)
	if err != nil {
		return nil, err
	}
	slices.Reverse(portfolios)

	f := &Frontier{Best: make([]Outcome, len(portfolios)), Assets: b.assetOutcomes()}
	frictionless := b.Settings.Fee == 0 && b.tradesFreely()
	return f, parallel.For(len(portfolios), func(p int) error {
		if frictionless {
			growths := make([]float64, periods)
			kernel.MatVec(growths, s.returns, portfolios[p])
			f.Best[p] = Outcome{b.volatility(growths), kernel.LogSum(growths)}
			return ctx.Err()
		}
		run, err := b.runFixed(ctx, portfolios[p], periods)
		if err == nil {
			f.Best[p] = Outcome{b.volatility(run.Returns), run.LogWealth}
		}
		return err
	})
}

func (b *Backtest) volatility(returns []float64) float64 {
	return stat.StdDev(returns, nil) * math.Sqrt(b.Market.PeriodsPerYear)
}

func (b *Backtest) assetOutcomes() []Outcome {
	s := b.stretches()
	outcomes, column := make([]Outcome, s.assets), make([]float64, b.Market.Periods())
	for i := range outcomes {
		for t := range column {
			column[t] = s.returns[t*s.assets+i]
		}
		outcomes[i] = Outcome{b.volatility(column), kernel.LogSum(column)}
	}
	return outcomes
}
