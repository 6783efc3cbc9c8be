package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
)

var scales = []string{"10", "1", "0.3", "0.1", "0.03", "0.01", "0.003", "0.001", "0.0001"}

// scale sweeps the m of bsm. It gives each setting's final wealth, and then that of choosing
// the setting from the past alone, once or five times.
func scale(ctx context.Context, dir string) (string, error) {
	grid, err := sweep.ParseGrid("bsm:m=" + strings.Join(scales, "/"))
	if err != nil {
		return "", err
	}
	equalWeights, err := strategy.Parse("ucrp")
	if err != nil {
		return "", err
	}
	labels := slices.Concat(scales, []string{"Chosen once, halfway", "Chosen five times", "Equal weights", "p-value of the best"})
	return classicTable(ctx, dir, "`m`", labels, func(m *data.Market, settings portfolio.Settings) ([]string, error) {
		settings.Benchmark = equalWeights
		b, err := portfolio.New(ctx, m, settings)
		if err != nil {
			return nil, err
		}
		once, err := sweep.Run(ctx, b, grid, 1)
		if err != nil {
			return nil, err
		}
		fiveTimes, err := sweep.Run(ctx, b, grid, 5)
		if err != nil {
			return nil, err
		}
		benchmark, err := b.Run(ctx, equalWeights)
		if err != nil {
			return nil, err
		}
		figures := make([]string, len(scales))
		for _, trial := range once.Trials {
			figures[slices.Index(scales, trial.Values[0])] = wealth(trial.LogWealth)
		}
		return append(figures, wealth(once.WalkForward.LogWealth), wealth(fiveTimes.WalkForward.LogWealth),
			wealth(benchmark.LogWealth), fmt.Sprintf("%.2f", once.Luck.PValue)), nil
	})
}
