package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// drift gives both schedules' regret where an asset drifts up, and where prices revert.
func drift(ctx context.Context, dir string) (string, error) {
	drifting, err := data.New(strings.Split("ABCDEFGHIJ", ""), testmarket.Drift(4, 3000, 10))
	if err != nil {
		return "", err
	}
	nyse, err := classic(ctx, dir, "nyse-o")
	if err != nil {
		return "", err
	}
	table := "| Regret on | `bsm` | `bsm-adaptive` |\n|---|--:|--:|\n"
	for k, m := range []*data.Market{drifting, nyse} {
		b, err := portfolio.New(ctx, m, portfolio.Settings{})
		if err != nil {
			return "", err
		}
		table += []string{"| A synthetic market: one of ten assets gains 0.2% a day for 3,000 days |", "| nyse-o, where prices revert |"}[k]
		for _, name := range []string{"bsm", "bsm-adaptive"} {
			entry, err := strategy.Parse(name)
			if err != nil {
				return "", err
			}
			r, err := b.Run(ctx, entry)
			if err != nil {
				return "", err
			}
			table += fmt.Sprintf(" %.2f |", r.Regret)
		}
		table += "\n"
	}
	return table, nil
}
