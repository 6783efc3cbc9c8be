package strategy_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// inPercent makes a market from each asset's returns.
func inPercent(t *testing.T, returns ...[]float64) *data.Market {
	t.Helper()
	var relatives []float64
	for period := range returns[0] {
		for _, asset := range returns {
			relatives = append(relatives, 1+asset[period]/100)
		}
	}
	return market(t, len(returns), relatives)
}

func TestAllocationsByHand(t *testing.T) {
	// Uncorrelated, with the means 1, 2 and −1, and variances in the ratio 1 : 4 : 16.
	apart := inPercent(t, []float64{2, 0, 2, 0}, []float64{4, 4, 0, 0}, []float64{3, -5, -5, 3})
	// A and C have the correlation 0.8 and the variances 25 and 100. B and D have 0.6, 25 and 25.
	// The pairs, at 1/σ², have the variances 32.8 and 20, so they get 25/66 and 41/66.
	pairs := inPercent(t,
		[]float64{5, -5, 5, -5, 5, -5, 5, -5}, []float64{5, 5, 5, 5, -5, -5, -5, -5},
		[]float64{14, -2, 2, -14, 14, -2, 2, -14}, []float64{7, -1, -1, 7, 1, -7, -7, 1})
	// The correlation is 0.6, the deviations are equal, and the means are 2 and 1.6: Σ⁻¹μ ∝ (1.04, 0.4).
	linked := inPercent(t, []float64{7, -3, 7, -3}, []float64{8.6, 2.6, 0.6, -5.4})
	falling := inPercent(t, []float64{0, -2, 0, -2}, []float64{1, 1, -3, -3})
	for _, c := range []struct {
		spec   string
		market *data.Market
		want   []float64
	}{
		{"invvol:window=4", apart, []float64{4.0 / 7, 2.0 / 7, 1.0 / 7}},
		{"riskparity:window=4", apart, []float64{4.0 / 7, 2.0 / 7, 1.0 / 7}},
		{"minvar:window=4", apart, []float64{16.0 / 21, 4.0 / 21, 1.0 / 21}},
		{"minvar:window=4,max=50%", apart, []float64{0.5, 0.4, 0.1}},
		{"maxsharpe:window=4", apart, []float64{2.0 / 3, 1.0 / 3, 0}},
		{"maxsharpe:window=4,max=60%", apart, []float64{0.6, 0.4, 0}},
		{"maxsharpe:window=4,shrink=0", linked, []float64{13.0 / 18, 5.0 / 18}},
		{"maxsharpe:window=4", falling, []float64{0.8, 0.2}},
		{"hrp:window=8,shrink=0", pairs, []float64{20.0 / 66, 20.5 / 66, 5.0 / 66, 20.5 / 66}},
		{"momentum:window=4,top=1", apart, []float64{0, 1, 0}},
		{"momentum:window=2,top=1,skip=1", apart, []float64{1, 0, 0}},
		{"momentum:window=4,top=3", apart.WithCash(0), []float64{1.0 / 3, 1.0 / 3, 0, 1.0 / 3}},
		{"trend:window=4", apart.WithCash(0), []float64{1.0 / 3, 1.0 / 3, 0, 1.0 / 3}},
		{"minvar:window=5", apart.WithCash(0), []float64{1.0 / 3, 1.0 / 3, 1.0 / 3, 0}},
		{"riskparity:window=4,shrink=0", inPercent(t, []float64{1, -1, 1, -1}, []float64{-3, 3, -3, 3}), []float64{0.75, 0.25}},
		{"mix:of=minvar:window=4+invvol:window=4", apart, []float64{14.0 / 21, 5.0 / 21, 2.0 / 21}},
	} {
		expect.AllNear(t, c.spec, run(t, c.market, c.spec, portfolio.Settings{}).Next, c.want, 1e-7)
	}
}

func TestShrinkageIsScikitLearns(t *testing.T) {
	// LedoitWolf gives these returns, over their deviations, a shrinkage of 0.350281.
	m := inPercent(t, []float64{1, -2, 3, 0, -1, 2}, []float64{2, -3, 5, 3, -4, 1})
	expect.Near(t, "the weight of A", run(t, m, "maxsharpe:window=6", portfolio.Settings{}).Next[0], 0.8675886, 1e-6)
}

func TestAnAbsentAssetIsNoCandidate(t *testing.T) {
	m, err := data.Read(t.Context(), strings.NewReader("A,B,C\n1.01,1.02,\n0.99,0.98,\n1.01,1.02,1.001\n0.99,0.98,0.999\n"), "x.csv", data.Options{Kind: data.Relatives})
	expect.NoError(t, err)
	expect.AllNear(t, "listed for part of the window", run(t, m, "invvol:window=4", portfolio.Settings{}).Next, []float64{2.0 / 3, 1.0 / 3, 0}, 1e-9)
	expect.AllNear(t, "listed for all of it", run(t, m, "invvol:window=2", portfolio.Settings{}).Next, []float64{2.0 / 23, 1.0 / 23, 20.0 / 23}, 1e-9)
}

func TestADelayedAllocationSolvesAhead(t *testing.T) {
	m := market(t, 4, testmarket.Noise(1, 60, 4, 0.02))
	everyTenth, err := portfolio.ParseSchedule("10")
	expect.NoError(t, err)
	prompt, late := run(t, m, "minvar:window=12", portfolio.Settings{}), run(t, m, "minvar:window=12", portfolio.Settings{Rebalance: everyTenth, Delay: 3})
	expect.AllNear(t, "the weights", late.Weights[40].Weights, prompt.Weights[37].Weights, 1e-12)
}

// wide has 500 assets that share a factor.
func wide(b *testing.B, periods int, settings portfolio.Settings) *portfolio.Backtest {
	b.Helper()
	var names []string
	for i := range 500 {
		names = append(names, fmt.Sprint(i))
	}
	m, err := data.New(names, testmarket.Factor(1, periods, len(names)))
	expect.NoError(b, err)
	backtest, err := portfolio.New(b.Context(), m, settings)
	expect.NoError(b, err)
	return backtest
}

func benchmarkEach(b *testing.B, backtest *portfolio.Backtest, specs ...string) {
	b.Helper()
	for _, spec := range specs {
		entry, err := strategy.Parse(spec)
		expect.NoError(b, err)
		b.Run(spec, func(b *testing.B) {
			for b.Loop() {
				if r, err := backtest.Run(b.Context(), entry); err != nil || math.IsNaN(r.LogWealth) {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkMonthly5040x500(b *testing.B) {
	monthly, err := portfolio.ParseSchedule("21")
	expect.NoError(b, err)
	benchmarkEach(b, wide(b, 5040, portfolio.Settings{Rebalance: monthly}), "minvar", "maxsharpe", "riskparity", "hrp")
}

func BenchmarkDaily252x500(b *testing.B) {
	benchmarkEach(b, wide(b, 252, portfolio.Settings{}), strategy.All()...)
}
