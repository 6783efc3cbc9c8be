package portfolio_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
)

func nyse(tb testing.TB) *data.Market {
	tb.Helper()
	m, err := data.Load(tb.Context(), []string{testmarket.Real(tb, "classic/nyse-o.csv")}, data.Options{})
	expect.NoError(tb, err)
	return m
}

func TestPublishedFiguresOnTheNYSE(t *testing.T) {
	m := nyse(t)
	for spec, wealth := range map[string]float64{"bcrp": 250.597, "best-stock": 54.14, "ucrp": 27.08, "bah": 14.50} {
		_, r := run(t, m, spec, portfolio.Settings{})
		expect.Near(t, spec, math.Exp(r.LogWealth), wealth, 3e-4)
	}
	_, r := run(t, m, "bsm", portfolio.Settings{})
	expect.AllNear(t, "bsm's regret and its bounds", []float64{r.Regret, r.RegretBound, r.TheoremBound}, []float64{2.2254, 4.6635, 6261}, 1e-4)
}

func TestThePapersScheduleReportsItsGap(t *testing.T) {
	m := market(t, 5, testmarket.Factor(1, 500, 5)...)
	best, err := portfolio.Best(t.Context(), m, portfolio.Solver{})
	expect.NoError(t, err)
	paper, err := portfolio.Best(t.Context(), m, portfolio.Solver{Paper: true, MaxIter: 100})
	expect.NoError(t, err)
	if paper.Converged || paper.Iterations != 100 || paper.LogWealth > best.LogWealth || paper.LogWealth+paper.Gap < best.LogWealth {
		t.Errorf("%+v does not bracket %g", paper, best.LogWealth)
	}
}

func TestTheCurveHasEachPrefixsOwnOptimum(t *testing.T) {
	relatives := testmarket.Factor(2, 300, 8)
	for _, points := range []int{1, 7, 1000} {
		curve, err := portfolio.BestSoFar(t.Context(), market(t, 8, relatives...), portfolio.CurveSettings{Points: points})
		expect.NoError(t, err)
		if len(curve.Periods) != min(points, 300) || curve.Periods[len(curve.Periods)-1] != 299 || curve.Gap > 1e-6 {
			t.Fatalf("%d points: the periods %v, a gap of %g", points, curve.Periods, curve.Gap)
		}
		for p, last := range curve.Periods {
			cold, err := portfolio.Best(t.Context(), market(t, 8, relatives[:8*(last+1)]...), portfolio.Solver{})
			expect.NoError(t, err)
			expect.Near(t, fmt.Sprint("the optimum to period ", last), curve.LogWealth[p], cold.LogWealth, 1e-6)
		}
	}
}

func BenchmarkBest(b *testing.B) {
	m := nyse(b)
	for b.Loop() {
		_, err := portfolio.Best(b.Context(), m, portfolio.Solver{})
		expect.NoError(b, err)
	}
}

func BenchmarkBestOnEveryDay(b *testing.B) {
	m := nyse(b)
	for b.Loop() {
		_, err := portfolio.BestSoFar(b.Context(), m, portfolio.CurveSettings{Points: m.Periods()})
		expect.NoError(b, err)
	}
}
