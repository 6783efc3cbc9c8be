package portfolio_test

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// TestMain fixes rapid's seed, which -rapid.seed=0 frees again.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func market(t *testing.T, assets int, relatives ...float64) *data.Market {
	t.Helper()
	m, err := data.New(strings.Split("ABCDEFGH"[:assets], ""), relatives)
	expect.NoError(t, err)
	return m
}

func readMarket(t *testing.T, file string) *data.Market {
	t.Helper()
	m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Kind: data.Prices})
	expect.NoError(t, err)
	return m
}

func schedule(t *testing.T, s string) portfolio.Schedule {
	t.Helper()
	parsed, err := portfolio.ParseSchedule(s)
	expect.NoError(t, err)
	return parsed
}

// run keeps every period's weights, and measures against buy and hold.
func run(t *testing.T, m *data.Market, spec string, settings portfolio.Settings) (*portfolio.Backtest, *portfolio.Run) {
	t.Helper()
	entry, err := strategy.Parse(spec)
	expect.NoError(t, err)
	settings.Benchmark, err = strategy.Parse("bah")
	expect.NoError(t, err)
	b, err := portfolio.New(t.Context(), m, settings)
	expect.NoError(t, err)
	entry.KeepWeights = m.Periods()
	r, err := b.Run(t.Context(), entry)
	expect.NoError(t, err)
	return b, r
}

func TestFeesByHand(t *testing.T) {
	// The first purchase keeps 1/1.01. A doubles, so the weights drift to (2/3, 1/3), and
	// μ = 1 − 0.01·((2/3 − μ/2) + (μ/2 − 1/3)) = 1 − 0.01/3.
	_, r := run(t, market(t, 2, 2, 1, 1, 1), "ucrp", portfolio.Settings{Fee: 0.01})
	expect.Near(t, "wealth", math.Exp(r.LogWealth), 1.5/1.01*(1-0.01/3), 1e-14)
	expect.Near(t, "fees paid", r.FeesPaid, 0.01/1.01+1.5/1.01*0.01/3, 1e-14)
	expect.Near(t, "turnover", r.Turnover, 1.0/3/2*252/2, 1e-12)

	// Cash moves free: half is bought for μ = 1 − 0.01·μ/2.
	_, r = run(t, market(t, 1, 1).WithCash(0), "ucrp", portfolio.Settings{Fee: 0.01})
	expect.Near(t, "wealth with cash", math.Exp(r.LogWealth), 1/1.005, 1e-14)
}

// TestFeesSolveTheirEquation replays the weights held, iterating μ = 1 − fee·Σ|μx − d|.
func TestFeesSolveTheirEquation(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		n, fee := rapid.IntRange(1, 6).Draw(rt, "assets"), rapid.Float64Range(0, 0.6).Draw(rt, "fee")
		m := market(t, n, testmarket.Noise(rapid.Uint64().Draw(rt, "seed"), 12, n, 0.2)...)
		_, r := run(t, m, rapid.SampledFrom([]string{"ucrp", "olmar:epsilon=1.1", "eg:eta=2", "bcrp"}).Draw(rt, "strategy"), portfolio.Settings{Fee: fee})
		drifted, wealth := make([]float64, n), 1.0
		for period, row := range r.Weights {
			kept := 1.0
			for range 200 {
				kept = 1 - fee*floats.Distance(floats.ScaleTo(make([]float64, n), kept, row.Weights), drifted, 1)
			}
			growth := floats.Sum(floats.MulTo(drifted, row.Weights, m.Row(period)))
			floats.Scale(1/growth, drifted)
			wealth *= kept * growth
		}
		expect.Near(rt, "log wealth", r.LogWealth, math.Log(wealth), 1e-11)
	})
}

func TestTradingProperties(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n, fee := 1+rng.IntN(6), rng.Float64()/20
		m := market(t, n, testmarket.Noise(seed, 2+rng.IntN(50), n, 0.1)...)
		spec := []string{"bsm", "ucrp", "pamr", "bcrp", "best-stock"}[seed%5]
		terms := portfolio.Settings{Rebalance: schedule(t, fmt.Sprint(1+rng.IntN(4)))}
		_, free := run(t, m, spec, terms)
		terms.Fee = fee
		b, cheap := run(t, m, spec, terms)
		terms.Fee = 2 * fee
		_, dear := run(t, m, spec, terms)

		expect.AtMost(t, "wealth at twice the fee", dear.LogWealth, cheap.LogWealth, 0)
		expect.Near(t, "the free run, repriced", free.LogWealthAt(fee), cheap.LogWealth, 1e-12)
		expect.Near(t, "buy and hold's fees", b.Benchmark.FeeDrag, math.Log1p(fee), 1e-12)
		curve, err := portfolio.BestSoFar(t.Context(), m, portfolio.CurveSettings{Points: m.Periods()})
		expect.NoError(t, err)
		for period, regret := range curve.Regret(cheap) {
			expect.AtMost(t, "a day's regret", regret, cheap.Bounds[period], 1e-12)
		}
		terms.Fee = cheap.BreakEvenFee
		if terms.Fee < 1 {
			b, even := run(t, m, spec, terms)
			expect.Near(t, "wealth at the break-even fee", even.LogWealth, b.Benchmark.LogWealth, 1e-8)
		}
	}
}

func TestSchedulesTradeAtTheFirstPeriodOfEach(t *testing.T) {
	m := readMarket(t, "Date,A,B\n2023-12-27,1,1\n2023-12-28,2,1\n2023-12-29,3,1\n2024-01-02,4,1\n2024-01-08,5,1\n2024-02-01,6,1\n2024-04-01,7,1")
	for when, want := range map[string]string{
		"daily": "xxxxxx", "weekly": "x.xxxx", "monthly": "x.x.xx", "quarterly": "x.x..x", "yearly": "x.x...", "4": "x...x.",
	} {
		_, r := run(t, m, "ucrp", portfolio.Settings{Rebalance: schedule(t, when)})
		got := []byte("......")
		for period, row := range r.Weights {
			if row.Weights[0] == 0.5 {
				got[period] = 'x'
			}
		}
		if string(got) != want {
			t.Errorf("%s traded at %s, want %s", when, got, want)
		}
	}
	_, err := portfolio.New(t.Context(), market(t, 1, 1), portfolio.Settings{Rebalance: schedule(t, "monthly")})
	expect.Error(t, err, "needs dates")
}

func TestOrdersCanBeCancelled(t *testing.T) {
	b, r := run(t, readMarket(t, "Date,A,B\n2024-01-01,9,21\n2024-01-02,10,20"), "ucrp", portfolio.Settings{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	holdings := data.Holdings{Values: []float64{0, 0}, Uninvested: 100}
	_, err := b.TicketContext(ctx, r, holdings, portfolio.OrderOptions{WholeShares: true})
	expect.Error(t, err, context.Canceled.Error())
}

func TestOrdersPayForThemselves(t *testing.T) {
	b, r := run(t, readMarket(t, "Date,A,B,C\n2024-01-01,9,21,5\n2024-01-02,10,20,4"), "crp:A=0.5,B=0.5", portfolio.Settings{Fee: 0.01})
	// Selling C leaves 99 + 103 to spend, which buys 200.
	orders := b.Orders(r, data.Holdings{Values: []float64{0, 0, 100}, Uninvested: 103})
	var got []float64
	for _, o := range orders {
		got = append(got, o.Value, o.Shares, o.Fee)
	}
	expect.AllNear(t, "values, shares and fees", got, []float64{100, 10, 1, 100, 5, 1, -100, -25, 1}, 1e-12)
}

func TestNextIsWhatTheBacktestWouldHold(t *testing.T) {
	relatives := testmarket.Noise(1, 30, 4, 0.05)
	for _, when := range []string{"1", "7", "29"} {
		terms := portfolio.Settings{Fee: 0.001, Rebalance: schedule(t, when)}
		_, short := run(t, market(t, 4, slices.Clone(relatives[:29*4])...), "olmar", terms)
		_, long := run(t, market(t, 4, relatives...), "olmar", terms)
		expect.AllNear(t, "the next weights", short.Next, long.Weights[29].Weights, 0)
	}
}

type short struct{ buyTheLoser }

func (short) Update(x, _ []float64) { x[0], x[1] = 1.5, -0.5 }

func TestWeightsOffTheSimplexAreAnError(t *testing.T) {
	b, _ := run(t, market(t, 2, 1, 1, 1, 1), "ucrp", portfolio.Settings{})
	_, err := b.Run(t.Context(), portfolio.Entry{Name: "short", Strategy: short{}})
	expect.Error(t, err, "short: the weights for period 2", "`MaxShort` 50%")
}
