package portfolio_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
)

func TestMetricsByHand(t *testing.T) {
	// The returns are 10%, −20%, 5% and 25%: their mean is 0.05, and their variance 0.035.
	m := market(t, 1, 1.1, 0.8, 1.05, 1.25)
	m.PeriodsPerYear = 2
	b, r := run(t, m, "ucrp", portfolio.Settings{RiskFree: 1.01*1.01 - 1})
	cagr := math.Sqrt(1.155) - 1
	expect.AllNear(t, "CAGR, volatility, Sharpe, Sortino, drawdown and Calmar",
		[]float64{r.CAGR, r.Volatility, r.Sharpe, r.Sortino, r.MaxDrawdown, r.Calmar},
		[]float64{cagr, math.Sqrt(0.07), 0.08 / math.Sqrt(0.07), 0.04 / 0.105 * math.Sqrt2, -0.2, cagr / 0.2}, 1e-12)
	if r.Peak != 0 || r.Trough != 1 || r.Recovery != 3 {
		t.Errorf("the drawdown ran from %d through %d to %d", r.Peak, r.Trough, r.Recovery)
	}
	years := b.Yearly(r)
	expect.AllNear(t, "the years", []float64{years[0].Return, years[1].Return}, []float64{-0.12, 0.3125}, 1e-12)
}

func TestAlphaAndBetaByHand(t *testing.T) {
	// Buy and hold makes 10%, −10%, 10%; A makes twice that, plus 1%.
	a := []float64{1.21, 0.81, 1.21}
	var relatives []float64
	worth, held := 1.0, 0.5
	for period, growth := range []float64{1.1, 0.9, 1.1} {
		relatives = append(relatives, a[period], (worth*growth-held*a[period])/(worth-held))
		worth, held = worth*growth, held*a[period]
	}
	_, r := run(t, market(t, 2, relatives...), "crp:A=1", portfolio.Settings{})
	expect.AllNear(t, "alpha, beta and the information ratio", []float64{r.Alpha, r.Beta, r.InformationRatio},
		[]float64{2.52, 2, (0.13 / 3) / math.Sqrt(0.04/3) * math.Sqrt(252)}, 1e-10)
}

func TestUndefinedMetricsAreNaN(t *testing.T) {
	_, r := run(t, market(t, 2, slices.Repeat([]float64{1.001}, 20)...), "bsm", portfolio.Settings{})
	expect.AllNear(t, "the metrics of a steady rise",
		[]float64{r.Sharpe, r.Sortino, r.Calmar, r.Beta, r.InformationRatio, r.BreakEvenFee}, slices.Repeat([]float64{math.NaN()}, 6), 0)
}

func TestRuinIsFinal(t *testing.T) {
	_, r := run(t, market(t, 2, 0, 1, 2, 1), "crp:A=1", portfolio.Settings{Fee: 0.01})
	expect.AllNear(t, "log wealth, CAGR and drawdown", []float64{r.LogWealth, r.CAGR, r.MaxDrawdown}, []float64{math.Inf(-1), -1, -1}, 0)
}

func TestRollingWindows(t *testing.T) {
	b, r := run(t, market(t, 2, testmarket.Noise(1, 100, 2, 0.02)...), "ucrp", portfolio.Settings{})
	volatility, sharpe := b.Rolling(r)
	for end := b.RollingWindow(); end <= 100; end++ {
		mean, deviation := stat.MeanStdDev(r.Returns[end-b.RollingWindow():end], nil)
		expect.Near(t, "volatility", volatility[end-1], deviation*math.Sqrt(252), 1e-10)
		expect.Near(t, "Sharpe", sharpe[end-1], mean/deviation*math.Sqrt(252), 1e-10)
	}
}

func TestTheCAGROfAShortLastPeriod(t *testing.T) {
	// 21% and then 10% in half a year is 21% a year.
	m := market(t, 1, 1.21, 1.1)
	m.PeriodsPerYear, m.LastFraction = 1, 0.5
	b, r := run(t, m, "ucrp", portfolio.Settings{RiskFree: 0.44})
	rolling := b.RollingReturns(r)[0]
	expect.AllNear(t, "the CAGRs", []float64{r.CAGR, b.AssetFigures(0).CAGR, rolling.Worst, rolling.Best}, []float64{0.21, 0.21, 0.21, 0.21}, 1e-12)
	expect.AllNear(t, "the returns above cash", b.Excess(r), []float64{-0.23, -0.1}, 1e-12)
}

func TestAHistoryThatIsNearlyLongEnoughIsOneWindow(t *testing.T) {
	for periods, windows := range map[int]int{249: 0, 250: 1, 252: 1, 254: 3} {
		b, r := run(t, market(t, 1, slices.Repeat([]float64{math.Pow(1.1, 1.0/252)}, periods)...), "ucrp", portfolio.Settings{})
		found := 0
		for _, rolling := range b.RollingReturns(r) {
			found += rolling.Windows
			expect.Near(t, "the median", rolling.Median, 0.1, 1e-12)
		}
		if found != windows {
			t.Errorf("%d periods have %d windows of a year, not %d", periods, found, windows)
		}
	}
}
