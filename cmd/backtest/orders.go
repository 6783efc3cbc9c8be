package main

import (
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
)

const nextHelp = `Usage: backtest next [FILE...]

Prints one strategy's weights for the coming period (default bsm). With
--holdings it prints what to buy and sell, fees allowed for, and writes
orders.csv. If a rebalance is due, everything goes to its target. Otherwise
nothing is sold, and spare cash buys what is furthest below target.

Examples:
  backtest next prices.csv -s olmar
  backtest next prices.csv -s crp:SPY=0.6,AGG=0.4 --holdings mine.csv
  backtest next downloads/ -s ucrp --holdings Positions.csv --buy-only
`

func (f *flags) orderFlags() *pflag.FlagSet {
	set := cli.Flags("Orders")
	f.declare(set, "holdings", "what you own: a broker's export, or a `FILE` with the columns asset, and value or shares")
	set.BoolVar(&f.spec.IgnoreOthers, "ignore-others", false, "leave alone the holdings that the data lack")
	set.BoolVar(&f.spec.Now, "now", false, "rebalance today, whatever the schedule or the band")
	set.BoolVar(&f.spec.BuyOnly, "buy-only", false, "sell nothing, and only invest cash")
	f.declare(set, "min-trade", "drop the orders under this `AMOUNT`")
	set.BoolVar(&f.spec.WholeShares, "whole-shares", false, "order whole shares, as near the target as the money allows")
	return set
}
