package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/portfolio"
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
