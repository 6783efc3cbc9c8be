package main

import (
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
)

const nextHelp = `Usage: backtest next [FILE...]

Prints one strategy's weights for the coming period (default bsm). With
--holdings it prints what to buy and sell, fees allowed for, and writes
orders.csv.

Examples:
  backtest next prices.csv -s olmar
  backtest next prices.csv -s crp:SPY=0.6,AGG=0.4 --holdings mine.csv
`

func (f *flags) orderFlags() *pflag.FlagSet {
	set := cli.Flags("Orders")
	f.declare(set, "holdings", "a CSV `FILE` with the columns asset, and value or shares")
	set.BoolVar(&f.spec.WholeShares, "whole-shares", false, "order whole shares, as near the target as the money allows")
	return set
}
