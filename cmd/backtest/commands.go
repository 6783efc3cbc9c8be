package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
	"github.com/bsm-backtest/backtest/reports"
)

// command is a subcommand and the flags that act on it.
type command struct {
	name, help string
	run        func(ctx context.Context) error
	groups     []*pflag.FlagSet
}

// commands lists the default first.
func (s *session) commands() []command {
	trading := func(own *pflag.FlagSet) []*pflag.FlagSet {
		return []*pflag.FlagSet{s.inputSet, s.tradingSet, s.termsSet, s.hindsightSet, s.outputSet, own, s.generalSet, s.moneySet, s.patienceSet, s.ratesSet, s.configSet}
	}
	return []command{
		{"run", runHelp, s.backtest, trading(s.runSet)},
		{"best", bestHelp, s.best, []*pflag.FlagSet{s.inputSet, s.termsSet, s.hindsightSet, s.generalSet, s.ratesSet, s.configSet}},
		{"inspect", inspectHelp, s.inspect, []*pflag.FlagSet{s.inputSet, s.inspectSet, s.generalSet, s.configSet}},
		{"next", nextHelp, s.next, trading(s.nextSet)},
		{"sweep", sweepHelp, s.sweep, trading(s.sweepSet)},
		{"strategies", strategiesHelp, s.list, []*pflag.FlagSet{s.generalSet}},
	}
}

func (s *session) backtest(ctx context.Context) error {
	entries, err := s.entries(ctx, "bsm", "ucrp", "bah", "best-stock", "bcrp")
	if err != nil {
		return err
	}
	s.input.Checksums = !s.noReport
	b, err := s.prepare(ctx)
	if err != nil {
		return err
	}
	entries, hidden := s.withBestFixed(b, s.withoutSlow(b, entries))
	for i := range entries {
		if entries[i].TryDelay = true; s.weights && !s.noReport {
			entries[i].KeepWeights = b.Market.Periods()
		} else if !s.noReport {
			entries[i].KeepWeights = reports.ChartWeights
		}
	}
	s.watchRuns(b, len(entries))
	report := &reports.Run{Backtest: b, Hidden: hidden, Weights: s.weights, Command: append([]string{"backtest"}, s.args...), Version: cli.Version()}
	if report.Runs, err = s.runAll(ctx, b, entries); err != nil {
		return err
	}
	if report.Holdout, err = b.Holdout(ctx); err != nil {
		return err
	}
	if s.noReport {
		return s.print(report)
	}

	curve := portfolio.CurveSettings{
		Points: s.regretPoints, Tol: s.settings.Solver.Tol,
		Progress: func(done, total int) { s.progress.Show("Solving the regret curve", done, total) },
	}
	if report.Curve, err = portfolio.BestSoFar(ctx, b.Market, curve); err == nil && !b.Ideal() {
		report.NetCurve, err = b.BestFixedSoFar(ctx, curve)
	}
	if err != nil {
		return err
	}
	s.progress.Show("Writing the report", 0, 0)
	return s.finish(report, report.Save(ctx, s.output), filepath.Join(s.output.Dir, "index.html")+", with the charts and tables beside it.")
}

func (s *session) best(ctx context.Context) error {
	m, settings, err := s.market(ctx)
	if err != nil {
		return err
	}
	settings.Band, settings.Delay = portfolio.Band{}, 0
	b, err := portfolio.New(ctx, m, settings)
	if err != nil {
		return err
	}
	return s.print(&reports.Best{Backtest: b})
}

func (s *session) inspect(ctx context.Context) error {
	m, err := s.load(ctx)
	if err != nil {
		return err
	}
	report := &reports.Inspection{Market: m}
	switch s.export {
	case "":
		return s.print(report)
	case "-":
		s.progress.Clear()
		s.Warn(report.Warnings()...)
		return m.Export(s.Out)
	}
	return s.finish(report, report.Export(ctx, s.export), s.export)
}

func (s *session) next(ctx context.Context) error {
	entries, err := s.entries(ctx, "bsm")
	if err != nil {
		return err
	}
	switch {
	case s.wholeShares && s.holdings == "":
		return cli.Usage(errors.New("--whole-shares needs --holdings FILE, which may be the two lines asset,value and cash,10000"))
	case len(entries) > 1 && len(s.portfolios) > 1:
		return cli.Usage(fmt.Errorf("next takes one portfolio; choose it by name, as in -s %q", entries[0].Name))
	case len(entries) > 1:
		return cli.Usage(errors.New("next takes one strategy; to follow several, write -s mix:of=bsm+olmar"))
	}
	b, err := s.prepare(ctx)
	if err != nil {
		return err
	}
	s.warnIfSlow(entries[0].Name, strategy.Estimate(b, entries[0]))
	s.watchRuns(b, 1)
	report := &reports.Next{Backtest: b}
	if report.Run, err = b.Run(ctx, entries[0]); err != nil {
		return err
	}
	if s.holdings != "" {
		holdings, err := b.Market.LoadHoldings(s.holdings, s.input)
		if err != nil {
			return err
		}
		order := b.Ticket
		if s.wholeShares {
			order = b.WholeTicket
		}
		ticket, err := order(report.Run, holdings)
		if err != nil {
			return err
		}
		report.Orders, report.Cash = ticket.Orders, ticket.Cash
	}
	if s.holdings == "" || s.noReport {
		return s.print(report)
	}
	s.output.Inputs = append(s.output.Inputs, s.holdings)
	return s.finish(report, report.Save(ctx, s.output), filepath.Join(s.output.Dir, "orders.csv"))
}

func (s *session) sweep(ctx context.Context) error {
	if len(s.strategies) != 1 || s.named(s.strategies[0]) != nil {
		return cli.Usage(errors.New("sweep takes one strategy with values to try, as in -s olmar:window=3..30,epsilon=5/10/20"))
	}
	grid, err := sweep.ParseGrid(s.strategies[0])
	if err != nil {
		return cli.Usage(fmt.Errorf("--strategy: %w", err))
	}
	b, err := s.prepare(ctx)
	if err != nil {
		return err
	}
	s.watchRuns(b, grid.Size()+1)
	report := &reports.Sweep{Backtest: b}
	if report.Result, err = sweep.Run(ctx, b, grid, s.folds); err != nil {
		return err
	}
	if s.noReport {
		return s.print(report)
	}
	return s.finish(report, report.Save(ctx, s.output), filepath.Join(s.output.Dir, "sweep.csv")+", with the chart beside it.")
}

func (s *session) list(context.Context) error {
	if len(s.files) > 0 {
		return cli.Usage(errors.New("strategies takes no arguments"))
	}
	return s.print(reports.Strategies(strategy.List()))
}
