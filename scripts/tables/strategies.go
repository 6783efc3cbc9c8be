package main

import (
	"context"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// strategies gives each strategy's final wealth on each set.
func strategies(ctx context.Context, dir string) (string, error) {
	names := strategy.All()
	var labels []string
	for _, name := range names {
		entry, err := strategy.Parse(name)
		if err != nil {
			return "", err
		}
		label := "`" + name + "`"
		if entry.Hindsight != 0 {
			label += " (hindsight)"
		}
		labels = append(labels, label)
	}
	return classicTable(ctx, dir, "Strategy", labels, func(m *data.Market, settings portfolio.Settings) ([]string, error) {
		return finalWealth(ctx, m, settings, names...)
	})
}

// late gives the final wealth of four strategies that trade most of it each day, when every
// trade is a day late, beside buy and hold.
func late(ctx context.Context, dir string) (string, error) {
	names := []string{"ppt", "aictr", "rprt", "sspo", "bah"}
	var labels []string
	for _, name := range names {
		labels = append(labels, "`"+name+"`")
	}
	return classicTable(ctx, dir, "A day late", labels, func(m *data.Market, settings portfolio.Settings) ([]string, error) {
		settings.Delay = 1
		return finalWealth(ctx, m, settings, names...)
	})
}
