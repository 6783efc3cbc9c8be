package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports"
)

// flags are the values of all commands' flags. Every command parses all of them, so
// that a command line still works when only its subcommand is changed.
type flags struct {
	input      data.Options
	settings   portfolio.Settings
	output     reports.Output
	strategies []string
	terms      portfolio.Terms
	plan       planFlags
	riskFree   rateOrFile

	// doubts are warnings about the values given.
	doubts []string

	benchmark, holdings, export, config, riskFreeColumn string
	execTimeout                                         time.Duration
	regretPoints, folds                                 int

	cash, wholeShares, weights, noReport, json, help, version bool

	inputSet, termsSet, tradingSet, hindsightSet, outputSet *pflag.FlagSet
	runSet, inspectSet, nextSet, sweepSet, generalSet       *pflag.FlagSet
	// Only the help on plans shows these.
	moneySet, patienceSet, ratesSet, configSet *pflag.FlagSet
}

func (f *flags) groups() []*pflag.FlagSet {
	return []*pflag.FlagSet{
		f.inputSet, f.termsSet, f.tradingSet, f.hindsightSet, f.outputSet, f.runSet, f.inspectSet, f.nextSet, f.sweepSet, f.generalSet,
		f.moneySet, f.patienceSet, f.ratesSet, f.configSet,
	}
}

func (f *flags) planGroups() []*pflag.FlagSet {
	return []*pflag.FlagSet{f.moneySet, f.patienceSet, f.ratesSet, f.configSet}
}

func newFlags() *flags {
	f := &flags{output: reports.Output{Dir: "backtest-report"}, execTimeout: time.Minute}
	f.declareInput()
	f.declareTrading()
	f.declareHindsight()
	f.declareOutput()
	f.declarePlan()

	f.inspectSet, f.nextSet, f.sweepSet = cli.Flags("Export"), cli.Flags("Orders"), cli.Flags("Walk-forward")
	f.inspectSet.Func("export", "write clean relatives to `FILE`, or with - to standard output", cli.Text(&f.export))
	f.nextSet.Func("holdings", "a CSV `FILE` with the columns asset, and value or shares", cli.Text(&f.holdings))
	f.nextSet.BoolVar(&f.wholeShares, "whole-shares", false, "order whole shares, as near the target as the money allows")
	f.sweepSet.Func("folds", "test in `N` folds (default 5)", cli.Count(&f.folds))

	f.configSet = cli.Flags("Comparisons")
	f.configSet.Func("config", "read flags and named portfolios from a TOML `FILE`", cli.Text(&f.config))

	f.generalSet = cli.Flags("General")
	f.generalSet.BoolVar(&f.json, "json", false, "print JSON in place of the table")
	f.generalSet.BoolVarP(&f.help, "help", "h", false, "print this help")
	f.generalSet.BoolVar(&f.version, "version", false, "print the version")
	return f
}

func (f *flags) declareInput() {
	set, o := cli.Flags("Input (detected, unless given)"), &f.input
	set.Func("kind", "`KIND` is prices, relatives, returns, percent or log",
		cli.Choice(&o.Kind, data.Prices, data.Relatives, data.Returns, data.Percent, data.Log))
	set.Func("from", "leave out periods that end before `DATE`", cli.Date(&o.From, false))
	set.Func("to", "leave out periods that end after `DATE`", cli.Date(&o.To, true))
	cli.TableFlags(set, o)
	set.Func("missing", "the `POLICY` for an unlisted asset's share: wait in cash (default) or spread; or common periods, or error",
		cli.Choice(&o.Missing, data.Wait, data.Spread, data.Common, data.Refuse))
	set.Func("calendar", "which `DATES` end a period: common (default), or all", cli.Choice(&o.Calendar, data.CommonDates, data.AllDates))
	set.Func("frequency", "`UNIT` is daily, weekly, monthly, quarterly or yearly",
		cli.Choice(&o.Frequency, data.Daily, data.Weekly, data.Monthly, data.Quarterly, data.Yearly))
	set.Func("periods-per-year", "annualise with `N` periods a year", cli.Positive(&o.PeriodsPerYear, "252"))
	set.Func("unit-costs", "divide the input, as sale prices, by the costs in `FILE`", cli.Text(&o.UnitCosts))
	f.inputSet = set
}

func (f *flags) declareTrading() {
	set, s := cli.Flags("Strategies"), &f.settings
	set.FuncP("strategy", "s", "run `NAME`[:key=value,...], or all; repeatable (default bsm, ucrp, bah, best-stock, bcrp)", func(spec string) error {
		f.strategies = append(f.strategies, spec)
		return nil
	})
	set.Func("benchmark", "the `NAME` of a strategy, asset or file (default bah)", cli.Text(&f.benchmark))
	set.Func("seed", "the seed `N` of random draws (default 0)", cli.Seed(&s.Seed))
	set.Func("exec-timeout", "the `TIME` that exec: waits for an answer (default 60s)", cli.Duration(&f.execTimeout, "want a time above zero, such as 30s or 5m"))
	f.tradingSet, f.termsSet, f.patienceSet, f.ratesSet = set, cli.Flags("Terms"), cli.Flags("Trading"), cli.Flags("Rates")
	f.declareTerms(f.termsSet, f.patienceSet, &f.terms)
	f.termsSet.BoolVar(&f.cash, "cash", false, "add an asset that earns the risk-free rate and trades free")
	f.termsSet.Func("risk-free", "an annual `RATE`, 0.03 or 3%, or a file of yields (default 0)", f.riskFree.set)
	f.ratesSet.Func("risk-free-column", "read the `COLUMN` of --risk-free FILE as each period's return in percent", cli.Text(&f.riskFreeColumn))
}

func (f *flags) declareHindsight() {
	set, solver, limits := cli.Flags("Hindsight optimum"), &f.settings.Solver, &f.settings.Limits
	set.Func("max-weight", "hold at most this `SHARE` in each asset but cash: 0.2 or 20%", func(v string) error {
		if limits.MaxWeight = parseRate(v); !(limits.MaxWeight > 0 && limits.MaxWeight <= 1) {
			return errors.New("want a share above 0 and up to 100%, written as 0.2 or 20%")
		}
		return nil
	})
	set.Func("max-vol", "keep its annual volatility to this `RATE`: 0.15 or 15%", func(v string) error {
		if limits.MaxVolatility = parseRate(v); !(limits.MaxVolatility > 0 && plausibleRate(limits.MaxVolatility, v)) {
			return errors.New("want an annual volatility above 0, written as 0.15 or 15%; from 100% up, write the % sign")
		}
		return nil
	})
	set.Func("tol", "the `GAP` to prove, in log wealth (default 1e-6)", cli.Positive(&solver.Tol, "1e-6"))
	set.Func("max-iter", "stop after `N` steps (default 100000; 10000 for paper)", cli.Count(&solver.MaxIter))
	set.Func("solver", "`SOLVER` is bsm (default), newton, or paper for (3.7)", func(s string) error {
		err := cli.Choice(&s, "bsm", "newton", "paper")(s)
		solver.Paper, solver.Newton = s == "paper", s == "newton"
		return err
	})
	f.hindsightSet = set
}

func (f *flags) declareOutput() {
	set := cli.Flags("Files")
	set.FuncP("out", "o", "write into the folder `DIR` (default backtest-report)", cli.Text(&f.output.Dir))
	set.Func("format", "`FORMATS` of png, svg, pdf, md and tex (default png,svg)", func(list string) error {
		for name := range strings.SplitSeq(list, ",") {
			var format reports.Format
			if err := cli.Choice(&format, reports.PNG, reports.SVG, reports.PDF, reports.Markdown, reports.TeX)(strings.TrimSpace(name)); err != nil {
				return fmt.Errorf("%w, or several separated by commas", err)
			}
			f.output.Formats = append(f.output.Formats, format)
		}
		return nil
	})
	set.BoolVar(&f.output.Force, "force", false, "also replace files there that no report wrote")
	set.BoolVar(&f.noReport, "no-report", false, "write no files")
	f.outputSet, f.runSet = set, cli.Flags("Report")
	f.runSet.Func("regret-points", "solve `N` prefixes for the regret, or all (default 256)", func(s string) error {
		if f.regretPoints = math.MaxInt; s != "all" && cli.Count(&f.regretPoints)(s) != nil {
			return errors.New("want all, or a whole number such as 256")
		}
		return nil
	})
	f.runSet.BoolVar(&f.weights, "weights", false, "also write weights.csv, with every period's weights")
}

// check refuses flags that contradict each other, and warns of those that do nothing.
func (s *session) check(c command) error {
	if from, to := s.input.From, s.input.To; !from.IsZero() && !to.IsZero() && !from.Before(to.AddDate(0, 0, 1)) {
		return errors.New("--from is after --to")
	}
	var err error
	for _, group := range s.groups() {
		group.VisitAll(func(f *pflag.Flag) {
			switch {
			case !f.Changed || slices.Contains(c.groups, group) || f.Name == "no-report":
			case group == s.inspectSet:
				err = errors.New("--export goes with backtest inspect")
			case group == s.nextSet:
				err = fmt.Errorf("--%s goes with backtest next", f.Name)
			default:
				s.Warn(fmt.Sprintf("--%s has no effect on the command %s", f.Name, c.name))
			}
		})
	}
	return err
}
