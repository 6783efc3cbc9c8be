package main

import (
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
)

const planHelp = `Usage: backtest [FILE...] [flags]

These flags follow an investor's money through a run. They work with next and
sweep too. A UNIT is day, week, month, quarter, year, or a number of periods.
--risk-free, --inflation and --benchmark take a FILE, or FILE:COLUMN for one
column of several.

A payment may say when: "6000/year until 2002", "15000/year from 2003",
"50000 in 1999", or, counting from the start, "12000/year from year 11".

Examples:
  backtest prices.csv -s crp:SPY=60%,AGG=40% --deposit 500/month
  backtest prices.csv --start 1m --withdraw 4%/year --inflation 3% --horizon 30
  backtest prices.csv --deposit "500/month until year 20" \
      --withdraw "4%/year from year 21" --horizon 50 --paths 10000
  backtest prices.csv --band 5% --risk-free DTB3.csv --benchmark index.csv
  backtest --config plan.toml

In a config file the keys are the flags' names, and a flag overrides them:
  files = ["prices.csv"]
  deposit = "500/month"

  [[portfolio]]
  name = "60/40, yearly"
  strategy = "crp:SPY=60%,AGG=40%"
  rebalance = "yearly"            # or its own band, delay or fee
`

func (f *flags) moneyFlags() *pflag.FlagSet {
	set := cli.Flags("Money")
	f.declare(set, "start", "the first balance, an `AMOUNT` (default 10000)")
	f.declare(set, "deposit", "pay in an `AMOUNT/UNIT`: 500/month; repeatable")
	f.declare(set, "withdraw", "take out an `AMOUNT/UNIT`: 2000/month, or 4%/year for that share of the start; repeatable")
	f.declare(set, "withdraw-share", "take out a `SHARE/UNIT` of the balance at the time: 4%/year; repeatable")
	f.declare(set, "first-payment", "`WHEN` regular payments begin: now, or later (default; with --start 0, deposits begin now)")
	f.declare(set, "floor", "with --withdraw-share or --guardrails, spend at least this `AMOUNT` a year")
	f.declare(set, "ceiling", "likewise, spend at most this `AMOUNT` a year")
	f.declare(set, "guardrails", "`WIDTH,STEP` such as 20%,10%: if --withdraw over the balance strays by 20%, change it by 10%")
	f.declare(set, "inflation", "raise the amounts, and show real figures, by a `RATE` or by a file with a price index")
	f.declare(set, "horizon", "replay the plan for that many `YEARS` from each month, and find the safe withdrawal rate")
	f.declare(set, "paths", "also follow it through `N` futures of --horizon years, drawn from each strategy's past")
	return set
}
