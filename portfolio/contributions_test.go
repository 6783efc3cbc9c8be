package portfolio_test

import (
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func halfAndHalf(t *testing.T, fee float64, relatives ...float64) (*portfolio.Backtest, *portfolio.Run) {
	t.Helper()
	m, err := data.New([]string{"A", "B"}, relatives)
	expect.NoError(t, err)
	m.PeriodsPerYear = 2
	b, err := portfolio.New(t.Context(), m, portfolio.Settings{Fee: fee})
	expect.NoError(t, err)
	entry, err := strategy.Parse("ucrp")
	expect.NoError(t, err)
	entry.KeepWeights = 1
	r, err := b.Run(t.Context(), entry)
	expect.NoError(t, err)
	return b, r
}

// B always moves against A by a third as much. The portfolio makes 10% and then 20%, or 32% in
// the year. A's half brings one and a half times that, and B's takes half of it away.
func TestContributionsByHand(t *testing.T) {
	b, r := halfAndHalf(t, 0, 1.3, 0.9, 1.6, 0.8)
	a, other := r.Contributions().Assets[0], r.Contributions().Assets[1]
	expect.AllNear(t, "A", []float64{a.Weight, a.Return, a.Risk}, []float64{0.5, 0.48, 1.5}, 1e-12)
	expect.AllNear(t, "B", []float64{other.Weight, other.Return, other.Risk}, []float64{0.5, -0.16, -0.5}, 1e-12)
	if b.Benchmark.Contributions() != nil {
		t.Error("a run that kept no weights has contributions")
	}
}

func TestContributionsAndFeesSumToTheCAGR(t *testing.T) {
	_, r := halfAndHalf(t, 0.01, testmarket.Noise(1, 50, 2, 0.1)...)
	c := r.Contributions()
	expect.Near(t, "the sum", c.Assets[0].Return+c.Assets[1].Return+c.Cash.Return+c.Fees, r.CAGR, 1e-12)
}

// Less their means, the returns in percent are (−1, 0, 1) and (−1, 1, 0).
func TestCorrelationsByHand(t *testing.T) {
	b, _ := halfAndHalf(t, 0, 1.01, 1, 1.02, 1.02, 1.03, 1.01)
	expect.AllNear(t, "A's", b.Correlations([]int{0, 1})[0], []float64{1, 0.5}, 1e-12)
}
