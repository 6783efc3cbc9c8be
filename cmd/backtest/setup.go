package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// load reads the files, or the sample if there are none.
func (s *session) load(ctx context.Context) (m *data.Market, err error) {
	s.input.Stdin = s.In
	s.input.Progress = s.progress.Reading
	if len(s.files) == 0 {
		m, err = data.Sample(ctx, s.input)
	} else {
		m, err = data.Load(ctx, s.files, s.input)
	}
	if err == nil {
		m.Warnings = append(m.Warnings, s.doubts...)
	}
	return m, err
}

// market is what can be traded, and the terms on which it is.
func (s *session) market(ctx context.Context) (m *data.Market, settings portfolio.Settings, err error) {
	settings = s.settings.With(s.terms)
	settings.Solver, settings.RiskFree = s.solver(), s.riskFree.rate
	if m, err = s.load(ctx); err != nil {
		return nil, settings, err
	}
	if settings.RiskFreeSeries, err = s.riskFreeSeries(ctx, m); err != nil || !s.cash {
		return m, settings, err
	}
	if err := memory.Check(len(m.Relatives) + m.Periods()); err != nil {
		return nil, settings, fmt.Errorf("--cash: %w", err)
	}
	return m.WithCashSeries(cmp.Or(settings.RiskFreeSeries, m.Steady(settings.RiskFree))), settings, nil
}

func (s *session) solver() portfolio.Solver {
	solver := s.settings.Solver
	solver.Progress = func(gap float64) { s.progress.Show(fmt.Sprintf("Finding the optimum: gap %.1e", gap), 0, 0) }
	return solver
}

// prepare reads the market, finds its optimum and runs the benchmark.
func (s *session) prepare(ctx context.Context) (*portfolio.Backtest, error) {
	m, settings, err := s.market(ctx)
	if err != nil {
		return nil, err
	}
	if settings.Plan = s.plan.plan(); settings.Plan != nil {
		if settings.Plan.Inflation, err = s.inflationSeries(ctx, m); err != nil {
			return nil, err
		}
	}
	if settings.Benchmark, err = s.benchmarkEntry(ctx, m); err != nil {
		file, found := findColumn(s.benchmark)
		if !found {
			return nil, cli.Usage(fmt.Errorf("--benchmark: %w", err))
		}
		if settings.BenchmarkSeries, err = s.loadSeries(ctx, "benchmark", m.LoadBenchmark, file); err != nil {
			return nil, err
		}
	}
	return portfolio.New(ctx, m, settings)
}

// benchmarkEntry finds a strategy or an asset. EG and UP are tickers as well as
// strategies, so a name that is both is the strategy only in lower case.
func (s *session) benchmarkEntry(ctx context.Context, m *data.Market) (portfolio.Entry, error) {
	name := cmp.Or(s.benchmark, "bah")
	entry, err := s.parse(ctx, name)
	asset := text.Index(m.Assets, name)
	switch {
	case err == nil && (asset < 0 || name == strings.ToLower(name) || s.named(name) != nil):
		return entry, nil
	case asset >= 0:
		if entry = strategy.Asset(m.Assets[asset]); slices.Contains(s.strategies, entry.Name) {
			entry.Name += " (the asset)"
		}
		return entry, nil
	case strings.Contains(name, ":"):
		return entry, err
	}
	return entry, fmt.Errorf("%s is not an asset, a strategy or a file; %s", text.Quote(name), text.Suggest(name, slices.Concat(m.Assets, strategy.All())))
}

// named finds a portfolio of the config file, or gives nil.
func (s *session) named(name string) *named {
	if at := slices.IndexFunc(s.portfolios, func(p named) bool { return p.name == name }); at >= 0 {
		return &s.portfolios[at]
	}
	return nil
}

// parse makes a portfolio by its name, or a strategy by its spec.
func (s *session) parse(ctx context.Context, name string) (entry portfolio.Entry, err error) {
	p := s.named(name)
	line, isProgram := afterName(name, "exec")
	if p == nil {
		p = &named{name: name, spec: name}
	}
	if path, found := weightsFile(p.spec); found {
		options := s.input
		options.Checksums = !s.noReport
		entry = strategy.Weights(path, options)
	} else if isProgram && slices.Contains(s.typed, name) {
		var command []string
		command, err = splitCommand(line)
		entry = strategy.Program(ctx, command, s.execTimeout, s.childErr)
	} else {
		entry, err = strategy.Parse(p.spec)
	}
	entry.Name, entry.Terms = p.name, p.terms
	return entry, err
}

// all names what -s all runs.
func (s *session) all() (names []string) {
	usual := strategy.All()
	for _, info := range strategy.List() {
		if slices.Contains(usual, info.Name) || info.NeedsCash && s.cash {
			names = append(names, info.Name)
		}
	}
	return names
}

const (
	// slowForAll is the most that -s all waits for one strategy.
	slowForAll = 10 * time.Second
	// slow is where a strategy that was asked for by name gets a warning.
	slow = time.Minute
)

// withoutSlow leaves out what only -s all asked for and would hold it up. Of others it warns.
func (s *session) withoutSlow(b *portfolio.Backtest, entries []portfolio.Entry) []portfolio.Entry {
	return slices.DeleteFunc(entries, func(entry portfolio.Entry) bool {
		estimate := strategy.Estimate(b, entry)
		if estimate < slowForAll || !s.onlyByAll(entry) {
			s.warnIfSlow(entry.Name, estimate)
			return false
		}
		b.Market.Warnings = append(b.Market.Warnings, fmt.Sprintf("left out %s, which may take some %s here; to wait, add -s %[1]s", entry.Name, roughly(estimate)))
		return true
	})
}

func roughly(d time.Duration) string {
	if d < 100*time.Second {
		return text.Count(int(d.Round(5*time.Second).Seconds()), "second")
	}
	return text.Count(int(d.Round(time.Minute).Minutes()), "minute")
}

// warnIfSlow speaks at once, while the run can still be stopped.
func (s *session) warnIfSlow(name string, estimate time.Duration) {
	if estimate >= slow {
		s.progress.Clear()
		s.Warn(fmt.Sprintf("%s may take some %s on this many periods; --from or --frequency makes them fewer", name, roughly(estimate)))
	}
}

// splitStrategies makes -s bsm,ucrp two strategies.
func (s *session) splitStrategies() {
	var specs []string
	for _, spec := range s.strategies {
		if strings.Contains(spec, ":") || s.named(spec) != nil {
			specs = append(specs, spec)
		} else {
			specs = append(specs, strings.Split(strings.ReplaceAll(spec, " ", ""), ",")...)
		}
	}
	s.strategies = specs
}

// entries makes the strategies that were asked for, each once.
func (s *session) entries(ctx context.Context, defaults ...string) (entries []portfolio.Entry, err error) {
	specs := slices.Clone(s.strategies)
	if len(specs) == 0 {
		specs = defaults
	}
	for i := 0; i < len(specs); i++ {
		if strings.EqualFold(specs[i], "all") {
			specs = slices.Replace(specs, i, i+1, s.all()...)
		}
		if slices.Contains(specs[:i], specs[i]) {
			continue
		}
		entry, err := s.parse(ctx, specs[i])
		if err != nil {
			return nil, cli.Usage(fmt.Errorf("--strategy: %w", err))
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// withBestFixed ends the default list, and that of -s all, with best-fixed where it differs
// from bcrp. People are then shown one benchmark, so bcrp is hidden unless it was asked for.
func (s *session) withBestFixed(b *portfolio.Backtest, entries []portfolio.Entry) (_ []portfolio.Entry, hidden []string) {
	asked := func(name string) bool { return text.Index(s.strategies, name) >= 0 }
	banded := b.Settings.Band != portfolio.Band{}
	if b.Ideal() && !banded || b.BestFixed == nil || len(s.strategies) > 0 && !asked("all") {
		return entries, nil
	}
	if !asked("bcrp") {
		hidden = []string{"bcrp"}
	}
	sameWeights := floats.Distance(b.BestFixed.Weights, b.Optimum.Weights, 1) < 1e-9
	waits := slices.ContainsFunc(b.Market.Listings, func(l data.Listing) bool { return l.To-l.From < b.Market.Periods() })
	if differs := banded || waits || !sameWeights; differs && !asked(portfolio.BestFixedName) {
		entries = append(entries, portfolio.Entry{Name: portfolio.BestFixedName, Hindsight: portfolio.BestFixed})
	}
	return entries, hidden
}

// runAll runs the entries. One that only -s all asked for, and that refuses the market, is
// left out with a warning.
func (s *session) runAll(ctx context.Context, b *portfolio.Backtest, entries []portfolio.Entry) ([]*portfolio.Run, error) {
	runs, refusals := make([]*portfolio.Run, len(entries)), make([]error, len(entries))
	err := parallel.For(len(entries), func(i int) (err error) {
		runs[i], err = b.Run(ctx, entries[i])
		if _, refused := errors.AsType[*portfolio.SettingError](err); refused && s.onlyByAll(entries[i]) {
			refusals[i], err = err, nil
		}
		return err
	})
	for _, refusal := range refusals {
		if refusal != nil {
			b.Market.Warnings = append(b.Market.Warnings, "left out "+refusal.Error())
		}
	}
	return slices.DeleteFunc(runs, func(r *portfolio.Run) bool { return r == nil }), err
}

func (s *session) onlyByAll(entry portfolio.Entry) bool {
	return text.Index(s.strategies, "all") >= 0 && !slices.Contains(s.strategies, entry.Name)
}

// watchRuns shows the progress of that many runs.
func (s *session) watchRuns(b *portfolio.Backtest, runs int) {
	var done atomic.Int64
	b.Settings.Progress = func(periods int) {
		s.progress.Show("Running the strategies", int(done.Add(int64(periods))), runs*b.Market.Periods())
	}
}
