package portfolio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// marketOf is daily relatives without dates.
func marketOf(relatives []float64, assets int) *data.Market {
	m := &data.Market{Relatives: relatives, PeriodsPerYear: 252}
	for i := range assets {
		m.Assets = append(m.Assets, fmt.Sprint("A", i))
		m.Listings = append(m.Listings, data.Listing{To: len(relatives) / assets})
	}
	return m
}

func backtestOf(tb testing.TB, m *data.Market, settings portfolio.Settings) *portfolio.Backtest {
	tb.Helper()
	b, err := portfolio.New(tb.Context(), m, settings)
	expect.NoError(tb, err)
	return b
}

func chanceOf(tb testing.TB, m *data.Market, settings portfolio.Settings) *portfolio.Chance {
	tb.Helper()
	c, err := backtestOf(tb, m, settings).Chance(tb.Context())
	expect.NoError(tb, err)
	return c
}

func TestChanceByHand(t *testing.T) {
	// A gains 2% every period beside a flat B, so no drawn history has any lead.
	c := chanceOf(t, marketOf(slices.Repeat([]float64{1.02, 1}, 30), 2), portfolio.Settings{})
	want := []float64{30 * math.Log(1.02/1.01), 0, 0, 1. / 200}
	expect.AllNear(t, "a sure lead", []float64{c.Lead, c.Median, c.P95, c.PValue}, want, 1e-6)
	twins := chanceOf(t, marketOf(slices.Repeat([]float64{1.1, 1.1, 0.9, 0.9}, 15), 2), portfolio.Settings{})
	expect.Near(t, "the p-value of twins", twins.PValue, 1, 0)
	short, single := marketOf(testmarket.Noise(1, 23, 2, 0.01), 2), marketOf(testmarket.Noise(1, 99, 1, 0.01), 1)
	for _, m := range []*data.Market{short, single} {
		if c := chanceOf(t, m, portfolio.Settings{}); c != nil {
			t.Errorf("%d × %d has %+v", m.Periods(), len(m.Assets), c)
		}
	}
}

func TestChanceIgnoresFeesLimitsAndCash(t *testing.T) {
	m := marketOf(testmarket.Factor(1, 400, 5), 5)
	m.Listings[4].From = 100
	for row := range slices.Chunk(m.Relatives[:500], 5) {
		row[4] = stat.Mean(row[:4], nil)
	}
	m.Missing = data.Spread
	plain := chanceOf(t, m, portfolio.Settings{})
	if last := plain.Band[len(plain.Band)-1]; last.Period != 399 || last.High != plain.P95 || len(plain.Band) != 12 {
		t.Errorf("the band is %+v", plain.Band)
	}
	m.Missing = data.Wait
	limited := portfolio.Settings{Fee: 0.01, Limits: portfolio.Limits{MaxWeight: 0.3}}
	c := chanceOf(t, m.WithCashSeries(m.Steady(0.5)), limited)
	got, want := []float64{c.Lead, c.Median, c.PValue}, []float64{plain.Lead, plain.Median, plain.PValue}
	expect.AllNear(t, "on other terms", got, want, 1e-6)
	if c.Band != nil {
		t.Error("there is a band under a fee")
	}
}

// shareThatPass is how many of some markets of five like assets have a p-value of 0.05 or less.
func shareThatPass(tb testing.TB, markets, periods int) float64 {
	tb.Helper()
	passed := 0
	for seed := range uint64(markets) {
		settings := portfolio.Settings{Seed: seed, NoBenchmark: true, Limits: portfolio.Limits{MaxWeight: 1}} // no band
		if chanceOf(tb, marketOf(testmarket.Noise(seed, periods, 5, 0.015), 5), settings).PValue <= 0.05 {
			passed++
		}
	}
	return float64(passed) / float64(markets)
}

func TestLikeAssetsSeldomPassTheTestOfChance(t *testing.T) {
	expect.Near(t, "the share that pass", shareThatPass(t, 100, 250), 0.07, 0.06)
}

// BenchmarkLikeAssets reports the rates of docs/method/luck.md.
func BenchmarkLikeAssets(b *testing.B) {
	for _, periods := range []int{24, 60, 250, 2500} {
		b.Run(fmt.Sprint(periods), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(100*shareThatPass(b, 1000, periods), "%pass")
			}
		})
	}
}

func TestWeightsNearTheBestLieInTheirRanges(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 9))
		m := awkward(t, rng, 2+rng.IntN(4))
		settings := randomTerms(t, rng, m)
		b := backtestOf(t, m, settings)
		near, err := b.NearBest(t.Context())
		expect.NoError(t, err)
		if near == nil {
			continue
		}
		floor := b.BestFixed.LogWealth - near.Within*float64(m.Periods())/m.PeriodsPerYear
		for _, weights := range rivals(rng, b.BestFixed.Weights) {
			if !within(m, settings.Limits, weights) || typed(t, b, weights).LogWealth < floor {
				continue
			}
			for _, r := range near.Ranges {
				weight := weights[r.Asset]
				expect.Near(t, fmt.Sprint("seed ", seed), weight, min(max(weight, r.Low), r.High), 1e-9)
			}
		}
	}
}

func TestBestAtRiskByHand(t *testing.T) {
	// A swings, B is flat, and C is half of A's swing at a loss. The best is half in A. Half in C is
	// as volatile as a quarter in A, which makes (1 + 2/4)(1 − 2/12).
	b := backtestOf(t, marketOf([]float64{3, 1, 1.5, 1. / 3, 1, 1. / 6}, 3), portfolio.Settings{})
	best, err := b.BestAtRisk(t.Context(), typed(t, b, []float64{0, 0.5, 0.5}))
	expect.NoError(t, err)
	expect.AllNear(t, "the weights", best.Weights, []float64{0.25, 0.75, 0}, 1e-5)
	expect.Near(t, "the log wealth", best.LogWealth, math.Log(1.25), 2e-6)
	for name, weights := range map[string][]float64{"a riskier row": {1, 0, 0}, "a row without risk": {0, 1, 0}} {
		if best, err := b.BestAtRisk(t.Context(), typed(t, b, weights)); best != nil || err != nil {
			t.Errorf("%s has %+v, %v", name, best, err)
		}
	}
}

func TestTypedWeightsNeverEndAboveTheBestAtTheirRisk(t *testing.T) {
	found := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 10))
		schedule, err := portfolio.ParseSchedule(anyOf(rng, "1", "5", "50"))
		expect.NoError(t, err)
		settings := portfolio.Settings{Fee: anyOf(rng, 0, 0.001), Rebalance: schedule}
		b := backtestOf(t, marketOf(testmarket.Noise(seed, 200, 2, 0.03), 2), settings)
		percent := 1 + rng.IntN(99)
		entry, err := strategy.Parse(fmt.Sprintf("crp:A0=%d%%,A1=%d%%", percent, 100-percent))
		expect.NoError(t, err)
		own, err := b.Run(t.Context(), entry)
		expect.NoError(t, err)
		best, err := b.BestAtRisk(t.Context(), own)
		expect.NoError(t, err)
		if best != nil {
			found++
			expect.AtMost(t, fmt.Sprint("seed ", seed), own.LogWealth, best.LogWealth+best.Gap, 1e-9)
		}
	}
	expect.AtMost(t, "the markets with a calmer row", 20, float64(found), 0)
}
