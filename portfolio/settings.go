package portfolio

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Settings are the terms on which strategies trade and are measured. The zero value
// works: no fee, a rebalance every period, and buy and hold as the benchmark.
type Settings struct {
	// Fee is the share of each purchase and sale that is lost, from 0 to below 1.
	Fee       float64
	Rebalance Schedule
	// Band lets a rebalance pass while the weights are near their targets. It does not apply
	// to the [FixedOptimum].
	Band Band
	// Delay trades on the target that was made that many periods earlier, and on the first
	// until there is one. It does not apply in hindsight, or to what is bought once.
	Delay int
	// RiskFree is the annual rate that Sharpe, Sortino and alpha are measured over.
	RiskFree float64
	// RiskFreeSeries, if set, replaces RiskFree.
	RiskFreeSeries *data.Series
	// BorrowSpread is the annual rate that a debt costs beyond what cash earns, and ShortFee the
	// annual rate that a short sale costs.
	BorrowSpread, ShortFee float64
	// Seed is that of the bootstrap, and is passed to strategies that draw random numbers.
	Seed   uint64
	Solver Solver
	Limits Limits
	// Benchmark is what the lead, alpha, beta, the information ratio and the break-even fee
	// are measured against. The default is equal amounts of each asset, bought and held.
	Benchmark Entry
	// BenchmarkSeries, if set, replaces Benchmark. It is never bought, and pays no fee.
	BenchmarkSeries *data.Series
	// NoBenchmark runs no benchmark. The figures that need one are NaN.
	NoBenchmark bool
	// Plan, if set, is followed in each run. It changes no other figure.
	Plan *Plan
	// Progress, if set, is told of periods as they are simulated. It is called from
	// several goroutines.
	Progress func(periods int)
}

// clone returns settings that later changes to these do not reach.
func (s Settings) clone() Settings {
	s.RiskFreeSeries, s.BenchmarkSeries = cloneSeries(s.RiskFreeSeries), cloneSeries(s.BenchmarkSeries)
	s.Limits.Groups = s.Limits.Groups.clone()
	if s.Plan != nil {
		s.Plan = s.Plan.clone()
	}
	return s
}

func cloneSeries(s *data.Series) *data.Series {
	if s == nil {
		return nil
	}
	clone := *s
	clone.Growth, clone.Earlier = slices.Clone(s.Growth), slices.Clone(s.Earlier)
	return &clone
}

// riskFree is what cash earns in each period of a market.
func (s Settings) riskFree(m *data.Market, dates timeline.Dates) (engine.Rate, error) {
	if !(s.RiskFree > -1) || math.IsInf(s.RiskFree, 0) {
		return engine.Rate{}, unsuitedIn("RiskFree", "the risk-free rate %v is not above -1", s.RiskFree)
	}
	rate := engine.Rate{Return: math.Pow(1+s.RiskFree, 1/dates.PerYear) - 1}
	series := s.RiskFreeSeries
	if series == nil && dates.EndsShort() {
		series = m.Steady(s.RiskFree)
	}
	if series != nil {
		rate.Growth, rate.Earlier = series.Growth, series.Earlier
	}
	return rate, nil
}

// checkSeries returns an error if a series, which may be nil, is not of so many periods.
func checkSeries(periods int, all ...*data.Series) error {
	for _, s := range all {
		if s != nil && (len(s.Growth) != periods || slices.ContainsFunc(s.Growth, float.NotAmount)) {
			const need = "the series %q needs a growth of zero or more for each of the %d periods"
			return unsuitedf(need, s.Name, periods)
		}
	}
	return nil
}
