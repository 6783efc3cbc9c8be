package portfolio

import (
	"context"

	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
)

// Holdout says how much of the best fixed portfolio is luck. It is what two portfolios gained
// in the second half of the market, on the backtest's schedule and fee.
type Holdout struct {
	// From is the first period of that half.
	From int
	// Best is the log growth of the weights that were best in the first half, and Equal that of
	// equal weights.
	Best, Equal float64
}

// Holdout is nil for a market of one asset, or of fewer than 24 periods.
func (b *Backtest) Holdout(ctx context.Context) (*Holdout, error) {
	if err := b.Validate(); err != nil {
		return nil, err
	}
	m, periods := b.market.Market, b.market.Periods()
	if len(m.Assets) == 1 || periods < fewestForLuck {
		return nil, nil
	}
	half := periods / 2
	best, err := b.fixed.bestUpTo(ctx, half)
	if err != nil {
		return nil, err
	}
	var growths [2]float64
	for k, weights := range []constant{best, {forEveryAsset(m, equalWeights(m.Offered())), Chooses}} {
		r, err := b.simulator.run(ctx, Entry{Strategy: weights, Hindsight: BestFixed})
		if err != nil {
			return nil, err
		}
		growths[k] = r.logGrowth(half, periods)
	}
	return &Holdout{From: half, Best: growths[0], Equal: growths[1]}, nil
}

// bestUpTo is the best fixed portfolio of the first periods.
func (p *fixedProblem) bestUpTo(ctx context.Context, periods int) (constant, error) {
	if m := p.market.Market; p.isIdeal() || p.spreadsAtACost() {
		solver := bestcrp.Solver{Assets: m.Offered(), Newton: true}
		found, err := solver.Solve(ctx, offeredRelatives(m)[:periods*m.Offered()])
		return constant{forEveryAsset(m, found.Weights), Chooses}, err
	}
	found, err := p.newSolver(p.quickEffort()).solve(ctx, periods)
	return constant{found.Weights, Names}, err
}
