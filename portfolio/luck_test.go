package portfolio_test

import (
	"math"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func TestDelayedIsARunWithADelayOfOne(t *testing.T) {
	m := market(t, 3, testmarket.Noise(5, 50, 3, 0.05)...)
	_, late := run(t, m, "olmar", portfolio.Settings{Fee: 0.01, Delay: 1})
	b, _ := run(t, m, "bah", portfolio.Settings{Fee: 0.01})
	entry, err := strategy.Parse("olmar")
	expect.NoError(t, err)
	entry.TryDelay = true
	r, err := b.Run(t.Context(), entry)
	expect.NoError(t, err)
	expect.Near(t, "log wealth", r.Delayed, late.LogWealth, 1e-12)
}

func TestNeitherHindsightNorTheBenchmarkIsTested(t *testing.T) {
	m := market(t, 3, testmarket.Drift(1, 2000, 3)...)
	b, bah := run(t, m, "bah", portfolio.Settings{})
	_, bcrp := run(t, m, "bcrp", portfolio.Settings{})
	_, ucrp := run(t, m, "ucrp", portfolio.Settings{})
	test := b.NewLuckTest()
	test.Add(bah)
	test.Add(bcrp)
	expect.Near(t, "the p-value of nothing", test.Result().PValue, math.NaN(), 0)
	test.Add(ucrp)
	expect.Near(t, "that of a run that is behind", test.Result().PValue, 1, 0)
	expect.AllNear(t, "the benchmark's own lead", []float64{bah.Lead.Growth, bah.Lead.Low, bah.Lead.High}, []float64{0, 0, 0}, 0)
}

func TestTheFirstHalfsBestWeightsOnNYSE(t *testing.T) {
	m, err := data.Load(t.Context(), []string{testmarket.Real(t, "classic/nyse-o.csv")}, data.Options{})
	expect.NoError(t, err)
	b, _ := run(t, m, "bah", portfolio.Settings{})
	h, err := b.Holdout(t.Context())
	expect.NoError(t, err)
	expect.AllNear(t, "the second half", []float64{math.Exp(h.Best), math.Exp(h.Equal)}, []float64{4.22, 4.27}, 2e-3)
}

func TestATearSheetByHand(t *testing.T) {
	b, r := run(t, byMonth(market(t, 1, 0.9, 1.25, 0.8, 0.5, 3, 0.75)), "bah", portfolio.Settings{})
	var got []float64
	for _, d := range r.WorstDrawdowns(5) {
		got = append(got, d.Depth, float64(d.Peak), float64(d.Trough), float64(d.Recovery))
	}
	expect.AllNear(t, "the drawdowns", got, []float64{-0.6, 1, 3, 4, -0.25, 4, 5, -1, -0.1, -1, 0, 1}, 1e-12)
	expect.AllNear(t, "trailing returns", []float64{b.Trailing(r, 1), b.Trailing(r, 3), b.Trailing(r, 12)}, []float64{-0.25, 0.125, math.NaN()}, 1e-12)
	own := b.AssetFigures(0)
	expect.AllNear(t, "the asset's own", []float64{own.CAGR, own.MaxDrawdown}, []float64{1.0125*1.0125 - 1, -0.6}, 1e-12)

	days := readMarket(t, "Date,A\n2024-02-27,100\n2024-02-28,80\n2024-02-29,50\n2024-03-01,60\n2024-03-04,61\n2024-03-05,62\n2024-03-28,88\n")
	b, r = run(t, days, "bah", portfolio.Settings{})
	expect.Near(t, "from 28 February", b.Trailing(r, 1), 0.1, 1e-12)
}
