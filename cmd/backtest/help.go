package main

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
)

const runHelp = `backtest shows how a portfolio would have done on past prices, and how far that
is from the best fixed portfolio that anyone could have held.

Usage:
  backtest [FILE...]          run, print the table, and write the report
  backtest serve [FILE...]    do it all in a browser
  backtest inspect FILE...    show how the files were read
  backtest best FILE...       find the best fixed portfolio alone
  backtest next FILE...       give the weights to hold now, and the orders
  backtest sweep FILE...      try many parameters, and see how much is luck
  backtest strategies         list the strategies

A FILE holds prices or returns, and may be a folder of such files. Without one,
backtest runs on a made-up sample.

Examples:
  backtest prices.csv
  backtest SPY.csv AGG.csv -s crp:SPY=60%,AGG=40% --rebalance yearly
`

const bestHelp = `Usage: backtest best [FILE...]

Finds the best fixed weights in hindsight on your schedule, fee and limits, and
proves how close to the best they are. Writes no files.

Examples:
  backtest best prices.csv --rebalance monthly --fee 10bp --max-weight 25%
  backtest best prices.csv --cash --risk-free 3%
  backtest best prices.csv --solver paper --max-iter 1000
`

const inspectHelp = `Usage: backtest inspect [FILE...]

Shows how the files were read: layout, column, kind and its evidence, frequency,
and each asset's dates, gaps and largest moves.

Examples:
  backtest inspect downloads/
  backtest inspect AAPL.csv MSFT.csv --export relatives.csv
`

const sweepHelp = `Usage: backtest sweep [FILE...] -s NAME:key=VALUES,...

Runs a strategy with every combination of the values, up to 10,000, and ranks
them. VALUES are a..b, a..b..step or a/b/c. It tests whether the best beat the
benchmark by more than luck. A walk-forward test, the deflated Sharpe ratio and
the probability of backtest overfitting describe the search. Writes sweep.csv,
sweep.json and a chart.

Examples:
  backtest sweep prices.csv -s olmar:window=3..30,epsilon=5/10/20
  backtest sweep prices.csv -s eg:eta=0.05..1..0.05 --fee 10bp
`

const strategiesHelp = `Usage: backtest strategies

Lists the strategies, with their parameters, defaults and sources.
`

// usualFlags are those that the main help shows.
var usualFlags = []string{"strategy", "from", "to", "fee", "rebalance", "benchmark", "out", "no-report", "json"}

// topic is a page of help on some flags.
type topic struct {
	name, summary string
	// introduction comes before the flags, and may be empty.
	introduction string
	groups       []*pflag.FlagSet
}

func (f *flags) topics() []topic {
	return []topic{
		{"input", "dates, columns, and overriding a guess", "", []*pflag.FlagSet{f.input}},
		{"trading", "strategies, fees, cash, bands and delays", "", []*pflag.FlagSet{f.strategies, f.terms, f.trading, f.rates}},
		{"plan", "deposits, withdrawals and config files", planHelp, []*pflag.FlagSet{f.money, f.comparisons}},
		{"limits", "limits on the best fixed portfolio, and its solver", "", []*pflag.FlagSet{f.hindsight}},
		{"leverage", "borrowing and short sales", leverageHelp, []*pflag.FlagSet{f.leverage}},
		{"funds", "geared funds, expenses, currencies and backfill", fundsHelp, []*pflag.FlagSet{f.funds}},
		{"output", "the report's files and formats", "", []*pflag.FlagSet{f.files, f.report, f.general}},
		{"flags", "every flag", "", f.groups()},
	}
}

// helpOn is the help on a command or a topic. For any other word it is the main help.
func (f *flags) helpOn(word string) string {
	for _, t := range f.topics() {
		if t.name == word {
			return strings.TrimLeft(t.introduction+cli.Help(t.groups...), "\n")
		}
	}
	for _, c := range f.commands()[1:] {
		if string(c.name) == word {
			return c.help + cli.Help(c.shown...) + "\nFor the other flags, see backtest help.\n"
		}
	}
	usual := cli.Flags("Usual flags")
	for _, name := range usualFlags {
		for _, group := range f.groups() {
			if flag := group.Lookup(name); flag != nil {
				usual.AddFlag(flag)
			}
		}
	}
	help := runHelp + cli.Help(usual) + "\nFor more, type backtest help and a command, or one of these topics:\n"
	for _, t := range f.topics() {
		help += fmt.Sprintf("  %-9s %s\n", t.name, t.summary)
	}
	return help
}
