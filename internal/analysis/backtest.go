// Package analysis finishes a backtest's results for the reports. It makes every call to
// [portfolio.Backtest] that a report needs, and returns plain values. What says and draws them has
// no backtest to ask.
//
// The work comes in three parts, so that a run pays only for what it shows: a [Result] is what the
// text and the JSON need, [Details] are what the page and the files add, and [Curves] are solved.
package analysis

import (
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Backtest is what a [portfolio.Backtest] found before any row was run.
type Backtest struct {
	Market   *data.Market
	Timeline *timeline.Timeline
	// Settings are those that it used.
	Settings portfolio.Settings
	Optimum  portfolio.Optimum
	// BestFixed and Benchmark may be nil.
	BestFixed *portfolio.FixedOptimum
	Benchmark *portfolio.Run
	// ComparedFrom and ComparedTo are those of [portfolio.Backtest.Compared].
	ComparedFrom, ComparedTo int
	// Ideal is set if the terms are the paper's, and Scheduled if the schedule skips some period.
	Ideal, Scheduled bool
	// Unquoted lists the assets that have no quote at the end.
	Unquoted []int
}

// Of takes what a valid backtest has found.
func Of(b *portfolio.Backtest) *Backtest {
	from, to := b.Compared()
	return &Backtest{
		ComparedFrom: from, ComparedTo: to,
		Market: b.Market, Timeline: b.Market.Timeline(), Settings: b.SettingsUsed(),
		Optimum: b.Optimum, BestFixed: b.BestFixed, Benchmark: b.Benchmark,
		Ideal: b.Ideal(), Scheduled: b.Scheduled(), Unquoted: b.Unquoted(),
	}
}

// Net reports whether people are shown the optimum on the run's own terms, and not the paper's.
func (b *Backtest) Net() bool { return !b.Ideal && b.BestFixed != nil }

// bestWeights are those of the optimum that people are shown.
func (b *Backtest) bestWeights() []float64 {
	if b.Net() {
		return b.BestFixed.Weights
	}
	return b.Optimum.Weights
}

// IsSeries reports whether a run is that of a benchmark which was never bought.
func (b *Backtest) IsSeries(r *portfolio.Run) bool {
	return b.Settings.BenchmarkSeries != nil && r != nil && r.Role == portfolio.BenchmarkRole
}

// BenchmarkIsDefault reports whether the benchmark is buy and hold only because none was chosen.
func (b *Backtest) BenchmarkIsDefault() bool {
	entry := b.Settings.Benchmark
	isUnset := entry.Strategy == nil && entry.Hindsight == 0
	return b.Settings.BenchmarkSeries == nil && (isUnset || entry.Role == portfolio.DefaultRole)
}

// AnnualGrowth is the growth rate a year of a log wealth that was reached at the end of period t.
func (b *Backtest) AnnualGrowth(logWealth float64, t int) float64 {
	return logWealth / b.Timeline.Years(0, t+1)
}
