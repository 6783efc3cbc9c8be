package main

import (
	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/job"
)

// flags are all commands' flags. Every command parses all of them, so that a command line
// still works when only its subcommand is changed.
type flags struct {
	spec          job.Spec
	config        string
	help, version bool
	serve         serveOptions

	input, strategies, terms, hindsight, files *pflag.FlagSet
	report, export, orders, folds, general     *pflag.FlagSet
	money, trading, rates, comparisons, server *pflag.FlagSet
	leverage, funds                            *pflag.FlagSet
}

func newFlags() *flags {
	f := &flags{}
	f.input, f.strategies, f.terms, f.hindsight = f.inputFlags(), f.strategyFlags(), f.termsFlags(), f.hindsightFlags()
	f.files, f.report, f.orders, f.money, f.trading = f.fileFlags(), f.reportFlags(), f.orderFlags(), f.moneyFlags(), f.tradingFlags()

	f.export, f.folds, f.rates = cli.Flags("Export"), cli.Flags("Walk-forward"), cli.Flags("Rates")
	f.declare(f.export, "export", "write clean relatives to `FILE`, or with - to standard output")
	f.declare(f.folds, "folds", "test in `N` folds (default 5)")
	f.declare(f.rates, "risk-free-column", "read the `COLUMN` of --risk-free FILE as each period's return in percent")

	f.server, f.leverage, f.funds = f.serveFlags(), f.leverageFlags(), f.fundFlags()

	f.comparisons = cli.Flags("Comparisons")
	f.comparisons.Func("config", "read flags and named portfolios from a TOML `FILE`", value.Text(&f.config))

	f.general = cli.Flags("General")
	f.general.BoolVar(&f.spec.JSON, "json", false, "print JSON in place of the table")
	f.general.BoolVarP(&f.help, "help", "h", false, "print this help")
	f.general.BoolVar(&f.version, "version", false, "print the version")
	return f
}

func (f *flags) groups() []*pflag.FlagSet {
	return []*pflag.FlagSet{
		f.input, f.strategies, f.terms, f.trading, f.rates, f.money, f.comparisons, f.hindsight, f.leverage, f.funds,
		f.files, f.report, f.export, f.orders, f.folds, f.server, f.general,
	}
}

// given names the flags that the command line has.
func (f *flags) given() (names []string) {
	for _, group := range f.groups() {
		group.VisitAll(func(flag *pflag.Flag) {
			if flag.Changed {
				names = append(names, flag.Name)
			}
		})
	}
	return names
}

// declare adds a flag that sets the Spec's field of that name.
func (f *flags) declare(set *pflag.FlagSet, name, usage string) { f.declareShort(set, name, "", usage) }

func (f *flags) declareShort(set *pflag.FlagSet, name, shorthand, usage string) {
	set.FuncP(name, shorthand, usage, func(typed string) error { return f.spec.Set(name, typed) })
}

func (f *flags) inputFlags() *pflag.FlagSet {
	set, table := cli.Flags("Input (detected, unless given)"), cli.Flags("")
	f.declare(set, "kind", "`KIND` is prices, relatives, returns, percent or log")
	f.declare(set, "from", "leave out periods that end before `DATE`")
	f.declare(set, "to", "leave out periods that end after `DATE`")
	cli.TableFlags(table, &data.Options{}) // for their names and their help, which bsm shares
	table.VisitAll(func(flag *pflag.Flag) { f.declare(set, flag.Name, flag.Usage) })
	f.declare(set, "missing", "the `POLICY` for an unlisted asset's share: wait in cash (default) or spread; or common periods, or error")
	f.declare(set, "calendar", "which `DATES` end a period: common (default), or all")
	f.declare(set, "frequency", "`UNIT` is daily, weekly, monthly, quarterly or yearly")
	f.declare(set, "periods-per-year", "annualise with `N` periods a year")
	f.declare(set, "unit-costs", "divide the input, as sale prices, by the costs in `FILE`")
	return set
}

func (f *flags) strategyFlags() *pflag.FlagSet {
	set := cli.Flags("Strategies")
	f.declareShort(set, "strategy", "s", "run the strategy `NAME`[:key=value,...], or all; repeatable")
	f.declare(set, "benchmark", "compare with the strategy, asset or file of this `NAME` (default bah, buy and hold)")
	f.declare(set, "seed", "the seed `N` of random draws (default 0)")
	f.declare(set, "exec-timeout", "the `TIME` that exec: waits for an answer (default 60s)")
	return set
}

func (f *flags) termsFlags() *pflag.FlagSet {
	set := cli.Flags("Terms")
	f.declare(set, "fee", "the `FEE` on each trade: 0.001, 0.1% or 10bp (default 0)")
	f.declare(set, "rebalance", "`WHEN` to trade: daily, weekly, monthly, quarterly, yearly, or every N periods (default 1)")
	set.BoolVar(&f.spec.Cash, "cash", false, "add an asset that earns the risk-free rate and trades free")
	f.declare(set, "risk-free", "an annual `RATE`, 0.03 or 3%, or a file of yields (default 0)")
	return set
}

func (f *flags) tradingFlags() *pflag.FlagSet {
	set := cli.Flags("Trading")
	f.declare(set, "band", "rebalance only if a weight is this `FAR` off: 5% in points, or 5%,25% for that or a quarter of its target")
	f.declare(set, "delay", "trade on the target of `N` periods earlier")
	return set
}

func (f *flags) hindsightFlags() *pflag.FlagSet {
	set := cli.Flags("The best fixed portfolio")
	f.declare(set, "max-weight", "hold at most this `SHARE` in each asset but cash: 0.2 or 20%")
	f.declare(set, "max-vol", "keep its annual volatility to this `RATE`: 0.15 or 15%")
	f.declare(set, "tol", "the `GAP` to prove, in log wealth (default 1e-6)")
	f.declare(set, "max-iter", "stop after `N` steps (default 100000; 10000 for paper)")
	f.declare(set, "solver", "`SOLVER` is bsm (default), newton, or paper for (3.7)")
	return set
}

func (f *flags) fileFlags() *pflag.FlagSet {
	set := cli.Flags("Files")
	f.declareShort(set, "out", "o", "write into the folder `DIR` (default backtest-report)")
	f.declare(set, "format", "`FORMATS` of png, svg, pdf, md and tex (default png,svg)")
	set.BoolVar(&f.spec.Force, "force", false, "also replace files there that no report wrote")
	set.BoolVar(&f.spec.NoReport, "no-report", false, "write no files")
	return set
}

func (f *flags) reportFlags() *pflag.FlagSet {
	set := cli.Flags("Report")
	f.declare(set, "regret-points", "solve `N` prefixes for the regret, or all (default 256)")
	set.BoolVar(&f.spec.Weights, "weights", false, "also write weights.csv, with every period's weights")
	return set
}
