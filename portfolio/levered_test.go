package portfolio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
)

func anyOf[T any](rng *rand.Rand, values ...T) T { return values[rng.IntN(len(values))] }

// drawLevered draws a small market with cash, and terms that may borrow or sell short.
func drawLevered(t *testing.T, rng *rand.Rand) (*data.Market, portfolio.Settings) {
	t.Helper()
	m := awkward(t, rng, 1+rng.IntN(6))
	if !m.Cash {
		m = m.WithCash(anyOf(rng, 0, 0.05))
	}
	settings := portfolio.Settings{
		Fee: anyOf(rng, 0, 0, 0.001, 0.01), Rebalance: schedule(t, anyOf(rng, "1", "1", "3", "20")),
		BorrowSpread: anyOf(rng, 0, 0.01, 0.5, 20), ShortFee: anyOf(rng, 0, 0.2), Solver: portfolio.Solver{Newton: rng.IntN(3) == 0},
		Limits: portfolio.Limits{MaxLeverage: anyOf(rng, 0.5, 1, 2, 8), MaxShort: anyOf(rng, 0, 0.3, 2), MaxWeight: anyOf(rng, 0, 0, 0.6)},
	}
	if rng.IntN(3) == 0 {
		settings.Limits.MaxVolatility = 2 * rng.Float64() * modelVolatility(m, slices.Repeat([]float64{1 / float64(len(m.Assets))}, len(m.Assets)))
	}
	return m, settings
}

// sideSums are the sums of the long and of the short weights, without cash.
func sideSums(weights []float64) (long, short float64) {
	for _, w := range weights[:len(weights)-1] {
		long, short = long+max(0, w), short+max(0, -w)
	}
	return long, short
}

func keepsLimits(m *data.Market, limits portfolio.Limits, weights []float64) bool {
	long, short := sideSums(weights)
	shortsKeepCap := limits.MaxWeight == 0 || floats.Min(weights[:len(weights)-1]) >= -limits.MaxWeight-1e-12
	return long <= limits.MaxLeverage+1e-10 && short <= limits.MaxShort+1e-10 && shortsKeepCap && within(m, limits, weights)
}

// leveredRival draws weights at some distance from the best, and pulls them back within the limits on weights.
func leveredRival(rng *rand.Rand, limits portfolio.Limits, best []float64) []float64 {
	weights, cash, distance := slices.Clone(best), len(best)-1, anyOf(rng, 1e-3, 0.03, 0.3, 2)
	for i := range cash {
		weights[i] += distance * rng.NormFloat64() * float64(rng.IntN(2))
		if limits.MaxWeight > 0 {
			weights[i] = min(max(weights[i], -limits.MaxWeight), limits.MaxWeight)
		}
	}
	long, short := sideSums(weights)
	for i, w := range weights[:cash] {
		if w > 0 {
			weights[i] *= min(1, limits.MaxLeverage/long)
		} else if w < 0 {
			weights[i] *= min(1, limits.MaxShort/short)
		}
	}
	weights[cash] = 1 - floats.Sum(weights[:cash])
	return weights
}

func TestNoWeightsWithinTheLeveredLimitsPassTheBound(t *testing.T) {
	for seed := range uint64(200) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 26))
			m, settings := drawLevered(t, rng)
			m.LastFraction = float64(seed%3) / 3
			b := must(portfolio.New(t.Context(), m, settings))
			best, limits := b.BestFixed, settings.Limits
			if !keepsLimits(m, limits, best.Weights) || !best.Converged || math.IsInf(best.LogWealth, 0) {
				t.Fatalf("within %+v, got %+v", limits, best.Optimum)
			}
			expect.Near(t, "the sum", floats.Sum(best.Weights), 1, 1e-11)
			expect.Near(t, "typed back in", typed(t, b, best.Weights).LogWealth, best.LogWealth, 1e-9)
			farFromRuin := settings.Rebalance == schedule(t, "1") || best.Run.MaxDrawdown > -0.98
			if settings.Fee == 0 && farFromRuin {
				expect.AtMost(t, "the gap", best.Gap, 1e-6, 1e-10)
			}
			for range 20 {
				if rival := leveredRival(rng, limits, best.Weights); keepsLimits(m, limits, rival) {
					expect.AtMost(t, fmt.Sprint(rival), typed(t, b, rival).LogWealth, best.LogWealth+best.Gap, 1e-9)
				}
			}
		})
	}
}

// firstPeriods is a market's first periods.
func firstPeriods(m *data.Market, periods int) *data.Market {
	part := *m
	part.Relatives, part.Listings = m.Relatives[:periods*len(m.Assets)], slices.Clone(m.Listings)
	for i, l := range part.Listings {
		part.Listings[i].To = min(l.To, periods)
	}
	return &part
}

func TestLeveredCurveFrontierAndHoldout(t *testing.T) {
	for seed := range uint64(100) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m, settings := drawLevered(t, rand.New(rand.NewPCG(seed, 27)))
			b := must(portfolio.New(t.Context(), m, settings))
			best, curve := b.BestFixed, must(b.BestFixedSoFar(t.Context(), portfolio.CurveSettings{Points: 24}))
			for p, period := range curve.Periods {
				expect.AtMost(t, "the best weights so far", best.Run.Path[period], curve.LogWealth[p]+curve.Gap, 1e-9)
			}
			half := len(curve.Periods) / 2
			allAreListed := !slices.ContainsFunc(m.Listings, func(l data.Listing) bool { return l.From > curve.Periods[half] })
			if allAreListed && settings.Limits.MaxVolatility == 0 {
				alone := must(portfolio.New(t.Context(), firstPeriods(m, curve.Periods[half]+1), settings)).BestFixed
				expect.AtMost(t, "a prefix", curve.LogWealth[half], alone.LogWealth+alone.Gap, 1e-9)
				expect.AtMost(t, "a prefix alone", alone.LogWealth, curve.LogWealth[half]+curve.Gap, 1e-9)
			}

			frontier := must(b.Frontier(t.Context())).Best
			top := frontier[len(frontier)-1]
			expect.AtMost(t, "the best", best.LogWealth, top.LogWealth, 1e-9)
			if settings.Limits.MaxVolatility == 0 {
				expect.AtMost(t, "the frontier's top", top.LogWealth, best.LogWealth+best.Gap, 1e-9)
			}
			expect.Near(t, "the least volatility", frontier[0].Volatility, 0, 1e-9)
			if holdout := must(b.Holdout(t.Context())); holdout != nil && math.IsNaN(holdout.Best) {
				t.Errorf("got %+v", holdout)
			}
		})
	}
}

func TestAHaltThatWouldRuinTheLeveredOptimum(t *testing.T) {
	// B falls by 60%, and then A does. With all the wealth in each, that leaves 16% if A is cut in
	// between. But A is halted, so it leaves nothing. Then both rise tenfold, eight times.
	rows := []string{"1,1", ",0.4"}
	for k := range 9 {
		rows = append(rows, fmt.Sprintf("4e%d,4e%[1]d", k-1))
	}
	m := monthly(t, data.Options{}, rows...).WithCash(0)
	best := must(portfolio.New(t.Context(), m, portfolio.Settings{Limits: portfolio.Limits{MaxLeverage: 2, MaxWeight: 1}})).BestFixed
	expect.Near(t, "the gap", best.Gap, math.NaN(), 0)
	expect.AllNear(t, "the weights", best.Weights, []float64{0.81, 0.81, -0.62}, 1e-9)
	expect.Near(t, "what the falls leave", math.Exp(best.Run.Path[1]), 1-2*0.6*0.81, 1e-9)
}

func TestALeveredOptimumTooLargeForAFloat(t *testing.T) {
	// The first asset grows a hundredfold in each period, and the second halves. There is one stretch.
	for _, periods := range []int{10, 60, 300} {
		m := market(t, 2, slices.Repeat([]float64{100, 0.5}, periods)...).WithCash(0)
		best := must(portfolio.New(t.Context(), m, portfolio.Settings{
			Rebalance: schedule(t, "1000"), BorrowSpread: 0.01, Limits: portfolio.Limits{MaxLeverage: 2, MaxShort: 1},
		})).BestFixed
		expect.Near(t, "the log wealth", best.LogWealth, math.Log(2)+float64(periods)*math.Log(100), 1e-9)
		expect.AtMost(t, "the gap", best.Gap, 1e-6, 0)
	}
}

func TestLeveredLimitsThatCannotWork(t *testing.T) {
	_, err := portfolio.New(t.Context(), seesaw(4).WithCash(0), portfolio.Settings{Fee: 0.01, Limits: portfolio.Limits{MaxLeverage: 100}})
	expect.Error(t, err, "`Fee` of 1%", "at most 90")
	_, err = portfolio.New(t.Context(), seesaw(4).WithCash(0), portfolio.Settings{Fee: 0.01, Limits: portfolio.Limits{MaxLeverage: 90}})
	expect.NoError(t, err)
}

func TestLeveredOptimaOnNYSE(t *testing.T) {
	path, monthly := []string{testmarket.Real(t, "classic/nyse-o.csv")}, schedule(t, "monthly")
	all := must(data.Load(t.Context(), path, data.Options{})).WithCash(0.05)
	pair := must(data.Load(t.Context(), path, data.Options{Assets: []string{"comme", "kinar"}})).WithCash(0)
	twice := portfolio.Limits{MaxLeverage: 2}
	for _, c := range []struct {
		market             *data.Market
		settings           portfolio.Settings
		wealth, digit, gap float64
	}{
		// Cover, Universal Portfolios (1991), reaches 262.40 on a grid of weights.
		{pair, portfolio.Settings{Limits: twice, BorrowSpread: math.Pow(1.000233, pair.PeriodsPerYear) - 1}, 264.86, 0.01, 1e-6},
		{all, portfolio.Settings{Limits: twice, BorrowSpread: 0.01, Rebalance: monthly}, 792.06, 0.01, 1e-6},
		{all, portfolio.Settings{Limits: twice, BorrowSpread: 0.01, Rebalance: monthly, Fee: 0.001}, 759.02, 0.01, 1e-3},
		{all, portfolio.Settings{Limits: portfolio.Limits{MaxLeverage: 1.3, MaxShort: 0.3}, BorrowSpread: 0.01, ShortFee: 0.005, Rebalance: monthly}, 195.71, 0.01, 1e-6},
		{all, portfolio.Settings{Limits: portfolio.Limits{MaxLeverage: 20}, BorrowSpread: 0.01}, 268534, 1, 1e-6},
	} {
		best := must(portfolio.New(t.Context(), c.market, c.settings)).BestFixed
		expect.Near(t, "the wealth's miss", math.Exp(best.LogWealth)-c.wealth, 0, 0.6*c.digit)
		expect.AtMost(t, "the gap", best.Gap, c.gap, 0)
	}
}
