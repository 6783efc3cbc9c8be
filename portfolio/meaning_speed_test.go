package portfolio_test

import (
	"math"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
)

var nyseGroups = &portfolio.GroupLimits{
	{Assets: []string{"comme", "kinar", "espey", "iroqu", "meico"}, High: 0.4},
	{Assets: []string{"comme"}, High: 0.05},
	{Assets: []string{"ibm"}, Low: 0.1, High: 1},
	{Assets: []string{"exxon", "mobil", "tex"}, Low: 0.2, High: 0.3},
}

// BenchmarkMeaning times what a report adds about the best fixed portfolio, on nyse-o.
func BenchmarkMeaning(b *testing.B) {
	m := nyse(b)
	for _, terms := range []struct {
		name     string
		settings portfolio.Settings
	}{
		{"plain", portfolio.Settings{}},
		{"fee", portfolio.Settings{Fee: 0.001}},
		{"groups", portfolio.Settings{Limits: portfolio.Limits{Groups: nyseGroups}}},
		{"fee and volatility", portfolio.Settings{Fee: 0.001, Limits: portfolio.Limits{MaxVolatility: 0.2}}},
	} {
		backtest, err := portfolio.New(b.Context(), m, terms.settings)
		expect.NoError(b, err)
		b.Run(terms.name+"/chance", func(b *testing.B) {
			for b.Loop() {
				_, err := backtest.Chance(b.Context())
				expect.NoError(b, err)
			}
		})
		b.Run(terms.name+"/near", func(b *testing.B) {
			for b.Loop() {
				_, err := backtest.NearBest(b.Context())
				expect.NoError(b, err)
			}
		})
		b.Run(terms.name+"/at risk", func(b *testing.B) {
			for b.Loop() {
				_, err := backtest.BestAtRisk(b.Context(), backtest.Benchmark)
				expect.NoError(b, err)
			}
		})
	}
}

// BenchmarkSolveUnderGroups reports the least time of a solve with limits on groups, over that of a plain one.
func BenchmarkSolveUnderGroups(b *testing.B) {
	m := nyse(b)
	settings := portfolio.Settings{NoBenchmark: true, Limits: portfolio.Limits{Groups: nyseGroups}}
	plain, limited := math.Inf(1), math.Inf(1)
	for b.Loop() {
		found := backtestOf(b, m, settings)
		plain, limited = min(plain, found.Optimum.Elapsed.Seconds()), min(limited, found.BestFixed.Elapsed.Seconds())
	}
	b.ReportMetric(1000*plain, "ms-plain")
	b.ReportMetric(limited/plain, "ratio")
}
