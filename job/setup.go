package job

import (
	"context"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio"
)

// marketAndSettings gives what can be traded, and the terms on which it is.
func (j *job) marketAndSettings(ctx context.Context) (*data.Market, portfolio.Settings, error) {
	settings := portfolio.Settings{RiskFree: j.riskFree.rate, Seed: j.Seed, Solver: j.solver(), Limits: j.limits}.With(j.usualTerms())
	settings.BorrowSpread, settings.ShortFee = j.leverage.borrowSpread, j.leverage.shortFee
	if err := j.checkMaxWeight(); err != nil {
		return nil, settings, err
	}
	m, err := j.readMarket(ctx)
	if err != nil {
		return nil, settings, err
	}
	settings.RiskFreeSeries, err = j.riskFreeSeries(ctx, m)
	if err != nil {
		return nil, settings, err
	}
	m, err = j.withCash(m, settings)
	if err == nil {
		settings.Limits.Groups = j.groupLimitsOn(m)
	}
	return m, settings, err
}

// newBacktest reads the market, finds its optimum, and runs the benchmark, which may be one of the rows.
// That row's role then passes to the benchmark's run, and its entry is marked as the benchmark.
func (j *job) newBacktest(ctx context.Context, rows []portfolio.Entry) (*portfolio.Backtest, error) {
	m, settings, err := j.marketAndSettings(ctx)
	if err != nil {
		return nil, err
	}
	settings.Plan, err = j.investorsPlan(ctx, m)
	if err != nil {
		return nil, err
	}
	row, err := j.setBenchmark(ctx, &settings, m, rows)
	if err != nil {
		return nil, err
	}
	b, err := portfolio.New(ctx, m, settings)
	if err != nil {
		return nil, err
	}
	if settings.Plan != nil {
		warn(b.Market, message.ListOf(b, settings.Plan.Warnings(m))...)
	}
	if row < 0 {
		return b, nil
	}
	if !b.Benchmark.Hindsight {
		b.Benchmark.Role = rows[row].Role
	}
	j.benchmarkIsRow, rows[row].Role = true, portfolio.BenchmarkRole
	return b, nil
}
