package portfolio

import (
	"context"

	"github.com/bsm-backtest/backtest/internal/kernel"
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
	// Past some 150 assets held, the end of least volatility is cut off.
	Best []Outcome
	// Assets is each asset held alone, without fees.
	Assets []Outcome
}

// Frontier traces the best growth at each volatility. Where BestFixed is nil, its terms
// are the paper's.
func (b *Backtest) Frontier(ctx context.Context) (*Frontier, error) {
	if err := b.Validate(); err != nil {
		return nil, err
	}
	if b.BestFixed != nil {
		return b.fixed.frontier(ctx, b.BestFixed.Weights)
	}
	ideal, err := New(ctx, b.Market, Settings{RiskFree: b.used.RiskFree, RiskFreeSeries: b.used.RiskFreeSeries, Solver: Solver{Newton: true}, NoBenchmark: true})
	if err != nil {
		return nil, err
	}
	return ideal.Frontier(ctx)
}

// frontier traces it down from the weights that have the most wealth.
func (p *fixedProblem) frontier(ctx context.Context, best []float64) (*Frontier, error) {
	effort := p.quickEffort()
	effort.Tol = chartTol
	outcomes, err := p.newSolver(effort).frontier(ctx, best)
	if err != nil {
		return nil, err
	}
	return &Frontier{Best: outcomes, Assets: p.assetOutcomes()}, nil
}

func (p *fixedProblem) outcomeOfRun(run *Run) Outcome {
	return Outcome{volatility(run.Returns, p.market.PeriodsPerYear), run.LogWealth}
}

func (p *fixedProblem) outcomeOf(growths []float64) Outcome {
	return Outcome{volatility(growths, p.market.PeriodsPerYear), kernel.LogSum(growths)}
}

func (p *fixedProblem) assetOutcomes() []Outcome {
	s := p.stretches()
	outcomes, column := make([]Outcome, s.assets), make([]float64, p.market.Periods())
	for i := range outcomes {
		for t := range column {
			column[t] = s.returns[t*s.assets+i]
		}
		outcomes[i] = p.outcomeOf(column)
	}
	return outcomes
}
