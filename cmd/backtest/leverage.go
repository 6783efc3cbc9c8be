package main

import (
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
)

const leverageHelp = `Any portfolio may borrow or sell short. Its weights sum to 100%, with cash.

Examples:
  backtest prices.csv -s crp:SPY=150%,cash=-50% --borrow-spread 4%
  backtest prices.csv -s crp:SPY=130%,AGG=-30% --short-fee 0.5%
  backtest prices.csv -s ucrp:leverage=1.5 --risk-free 3%
  backtest best prices.csv --max-leverage 2 --risk-free 3% --borrow-spread 1%
`

func (f *flags) leverageFlags() *pflag.FlagSet {
	set := cli.Flags("Borrowing and short sales")
	f.declare(set, "borrow-spread", "the annual `RATE` that a debt costs beyond the risk-free rate (default 0)")
	f.declare(set, "short-fee", "the annual `RATE` that a short sale costs (default 0)")
	f.declare(set, "max-leverage", "let the best fixed portfolio, a file or a program hold this `MULTIPLE` of the wealth: 2")
	f.declare(set, "max-short", "let them sell this `SHARE` of the wealth short: 30%")
	return set
}
