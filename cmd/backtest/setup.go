package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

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

// market is what can be traded.
func (s *session) market(ctx context.Context) (*data.Market, error) {
	m, err := s.load(ctx)
	if err != nil || !s.cash {
		return m, err
	}
	if err := memory.Check(len(m.Relatives) + m.Periods()); err != nil {
		return nil, fmt.Errorf("--cash: %w", err)
	}
	return m.WithCash(s.settings.RiskFree), nil
}

func (s *session) solver() portfolio.Solver {
	solver := s.settings.Solver
	solver.Progress = func(gap float64) { s.progress.Show(fmt.Sprintf("Finding the optimum: gap %.1e", gap), 0, 0) }
	return solver
}

// prepare reads the market, finds its optimum and runs the benchmark.
func (s *session) prepare(ctx context.Context) (*portfolio.Backtest, error) {
	m, err := s.market(ctx)
	if err != nil {
		return nil, err
	}
	settings := s.settings
	settings.Solver = s.solver()
	if settings.Benchmark, err = s.benchmarkEntry(m); err != nil {
		return nil, cli.Usage(fmt.Errorf("--benchmark: %w", err))
	}
	return portfolio.New(ctx, m, settings)
}

// benchmarkEntry finds a strategy or an asset. EG and UP are tickers as well as
// strategies, so a name that is both is the strategy only in lower case.
func (s *session) benchmarkEntry(m *data.Market) (portfolio.Entry, error) {
	name := cmp.Or(s.benchmark, "bah")
	entry, err := strategy.Parse(name)
	asset := text.Index(m.Assets, name)
	switch {
	case err == nil && (asset < 0 || name == strings.ToLower(name)):
		return entry, nil
	case asset >= 0:
		if entry = strategy.Asset(m.Assets[asset]); slices.Contains(s.strategies, entry.Name) {
			entry.Name += " (the asset)"
		}
		return entry, nil
	case strings.Contains(name, ":"):
		return entry, err
	}
	return entry, fmt.Errorf("%s is neither an asset nor a strategy; %s", text.Quote(name), text.Suggest(name, slices.Concat(m.Assets, strategy.All())))
}

// entries makes the strategies that were asked for, each once.
func (s *session) entries(defaults ...string) (entries []portfolio.Entry, err error) {
	specs := slices.Clone(s.strategies)
	if len(specs) == 0 {
		specs = defaults
	}
	for i := 0; i < len(specs); i++ {
		if strings.EqualFold(specs[i], "all") {
			specs = slices.Replace(specs, i, i+1, strategy.All()...)
		}
		if slices.Contains(specs[:i], specs[i]) {
			continue
		}
		entry, err := strategy.Parse(specs[i])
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
	if b.Ideal() || b.BestFixed == nil || len(s.strategies) > 0 && !asked("all") {
		return entries, nil
	}
	if !asked("bcrp") {
		hidden = []string{"bcrp"}
	}
	sameWeights := floats.Distance(b.BestFixed.Weights, b.Optimum.Weights, 1) < 1e-9
	waits := slices.ContainsFunc(b.Market.Listings, func(l data.Listing) bool { return l.To-l.From < b.Market.Periods() })
	if differs := waits || !sameWeights; differs && !asked(portfolio.BestFixedName) {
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
