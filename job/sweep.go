package job

import (
	"context"

	"github.com/bsm-backtest/backtest/portfolio/sweep"
	"github.com/bsm-backtest/backtest/reports"
)

// sweep runs one strategy with each combination of some values.
func (j *job) sweep(ctx context.Context) (*Result, error) {
	asked := j.asked()
	if len(asked) != 1 || j.portfolioNamed(asked[0]) != nil {
		return nil, specErrorf("Strategies", "sweep takes one strategy with values to try, as in %s",
			field("Strategies").To("olmar:window=3..30,epsilon=5/10/20"))
	}
	grid, err := sweep.ParseGridWith(asked[0], j.parser(ctx))
	if j.read.err != nil {
		return nil, j.read.err
	} else if err != nil {
		return nil, specErrorIn("Strategies", err)
	}
	b, err := j.newBacktest(ctx, nil)
	if err != nil {
		return nil, err
	}
	j.watchRuns(b, grid.Size()+1)
	found, err := sweep.Run(ctx, b, grid, j.Folds)
	if err != nil {
		return nil, err
	}
	result := &Result{Market: b.Market, Backtest: b, Sweep: found}
	j.savesReport(result, "sweep.csv")
	return j.result(result, &reports.Sweep{Backtest: b, Result: found})
}
