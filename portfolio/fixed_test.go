package portfolio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// typed runs weights as a user would type them.
func typed(t *testing.T, b *portfolio.Backtest, weights []float64) *portfolio.Run {
	t.Helper()
	var pairs []string
	for i, weight := range weights {
		pairs = append(pairs, fmt.Sprintf("%s=%v", b.Market.Assets[i], weight))
	}
	entry, err := strategy.Parse("crp:" + strings.Join(pairs, ","))
	expect.NoError(t, err)
	r, err := b.Run(t.Context(), entry)
	expect.NoError(t, err)
	return r
}

// awkward is a seeded market with zeros, twins, listings, cash, or one asset far ahead.
func awkward(t *testing.T, rng *rand.Rand, n int) *data.Market {
	t.Helper()
	periods := 2 + rng.IntN(80)
	relatives := testmarket.Noise(rng.Uint64(), periods, n, []float64{0.003, 0.03, 0.3}[rng.IntN(3)])
	quirk, cash := rng.IntN(6), n > 1 && rng.IntN(4) == 0
	if cash {
		n--
	}
	first, last := rng.IntN(periods), periods/2+rng.IntN(periods)
	file := strings.Join(strings.Split("ABCDEFGHIJKLMNOPQRSTUVWXYZ"[:n], ""), ",")
	for k := range periods {
		row, cells := relatives[k*n:][:n], make([]string, n)
		switch {
		case quirk == 0 && n > 1 && rng.IntN(10) == 0:
			row[1+rng.IntN(n-1)] = 0
		case quirk == 1:
			row[n-1] = row[0]
		case quirk == 2:
			row[0] *= 1.02
		}
		for i, c := range row {
			if absent := quirk >= 4 && (i == 1 && k < first || i == 2 && k > last); !absent {
				cells[i] = fmt.Sprint(c)
			}
		}
		file += "\n" + strings.Join(cells, ",")
	}
	m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Kind: data.Relatives})
	expect.NoError(t, err)
	if cash {
		return m.WithCash(0.3)
	}
	return m
}

// modelVolatility is that of weights that are rebalanced every period, free.
func modelVolatility(m *data.Market, weights []float64) float64 {
	growths := make([]float64, m.Periods())
	for period := range growths {
		for i, l := range m.Listings {
			switch {
			case l.Listed(period):
				growths[period] += weights[i] * m.Row(period)[i]
			case m.Cash:
				growths[period] += weights[i] * m.Row(period)[len(weights)-1]
			default:
				growths[period] += weights[i]
			}
		}
	}
	return stat.StdDev(growths, nil) * math.Sqrt(m.PeriodsPerYear)
}

func within(m *data.Market, limits portfolio.Limits, weights []float64) bool {
	capped := weights
	if m.Cash {
		capped = weights[:len(weights)-1]
	}
	return (limits.MaxWeight == 0 || floats.Max(capped) <= limits.MaxWeight+1e-12) &&
		(limits.MaxVolatility == 0 || modelVolatility(m, weights) <= limits.MaxVolatility*(1+1e-9))
}

func randomTerms(t *testing.T, rng *rand.Rand, m *data.Market) portfolio.Settings {
	t.Helper()
	n := len(m.Assets)
	terms := portfolio.Settings{
		Fee: []float64{0, 0.001, 0.01, 0.1}[rng.IntN(4)], Rebalance: schedule(t, []string{"1", "1", "3", "20"}[rng.IntN(4)]),
		Solver: portfolio.Solver{Newton: rng.IntN(3) == 0},
	}
	if rng.IntN(3) == 0 {
		terms.Limits.MaxWeight = min(1, []float64{1, 1.5, 2}[rng.IntN(3)]/float64(n))
	}
	if rng.IntN(3) == 0 {
		terms.Limits.MaxVolatility = (1 + rng.Float64()/2) * modelVolatility(m, slices.Repeat([]float64{1 / float64(n)}, n))
	}
	return terms
}

// rivals are a grid on two or three assets, and else each asset alone and points near the answer.
func rivals(rng *rand.Rand, best []float64) (all [][]float64) {
	const steps = 24
	for a := 0; a <= steps && len(best) <= 3; a++ {
		for c := 0; a+c <= steps && (c == 0 || len(best) == 3); c++ {
			all = append(all, []float64{float64(a) / steps, float64(steps-a-c) / steps, float64(c) / steps}[:len(best)])
		}
	}
	for i := range best {
		for _, share := range []float64{1, 0.1, 0.001} {
			x := floats.ScaleTo(make([]float64, len(best)), 1-share, best)
			x[i] += share
			swap, other := slices.Clone(best), rng.IntN(len(best))
			swap[other] -= share * best[other]
			swap[i] += share * best[other]
			all = append(all, x, swap)
		}
	}
	return all
}

func TestNoFixedWeightsPassTheBound(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 11))
		m := awkward(t, rng, []int{2, 3, 3, 6, 24}[seed%5])
		terms := randomTerms(t, rng, m)
		b, err := portfolio.New(t.Context(), m, terms)
		expect.NoError(t, err)
		best := b.BestFixed
		if !best.Converged || !within(m, terms.Limits, best.Weights) || best.Iterations+best.NewtonSteps > 20_000 {
			t.Errorf("%+v breaks its limits, or was not solved", best.Optimum)
		}
		expect.Near(t, "the weights, typed", typed(t, b, best.Weights).LogWealth, best.LogWealth, 1e-10)
		// A rebalance adds at most γ²/2 or so to the gap, and a listing its fee.
		expect.AtMost(t, "the gap", best.Gap, 2e-6+0.6*float64(m.Periods())*terms.Fee*terms.Fee+2*terms.Fee*float64(len(m.Warnings)), 0)
		for _, weights := range rivals(rng, best.Weights) {
			if within(m, terms.Limits, weights) {
				r := typed(t, b, weights)
				expect.AtMost(t, fmt.Sprint("the log wealth of ", weights), r.LogWealth, best.LogWealth+best.Gap, 1e-10)
				expect.AtMost(t, "net regret", r.NetRegret, r.NetRegretBound, 1e-9)
			}
		}
		if t.Failed() {
			t.Fatalf("seed %d: %d × %d, %+v", seed, m.Periods(), len(m.Assets), terms)
		}
	}
}

func TestBestFixedByHand(t *testing.T) {
	// Over two periods A grows 3 times and then a third, beside a flat B. Rebalanced every
	// second period, x·3 + 1 − x and x/3 + 1 − x have their best product, 4/3, at a half.
	m := market(t, 2, 1.5, 1, 2, 1, 0.5, 1, 2./3, 1)
	b, r := run(t, m, "crp:B=1", portfolio.Settings{Rebalance: schedule(t, "2")})
	expect.AllNear(t, "the weights and wealth", append(b.BestFixed.Weights, math.Exp(b.BestFixed.LogWealth)), []float64{0.5, 0.5, 4. / 3}, 1e-5)
	expect.AllNear(t, "B's net regret and bound", []float64{r.NetRegret, r.NetRegretBound}, []float64{math.Log(4. / 3), 2 - 2./3}, 1e-9)

	b, _ = run(t, market(t, 3, 3, 2, 1), "ucrp", portfolio.Settings{Limits: portfolio.Limits{MaxWeight: 0.4}})
	expect.AllNear(t, "the capped weights", b.BestFixed.Weights, []float64{0.4, 0.4, 0.2}, 1e-12)
}

func TestLimitsThatCannotBeMetSayWhatWorks(t *testing.T) {
	// Alone, each asset has the deviation 0.1·√(4/3); they are uncorrelated, so half of each has 0.1·√(2/3).
	m := market(t, 2, 1.1, 1.1, 1.1, 0.9, 0.9, 1.1, 0.9, 0.9)
	m.PeriodsPerYear = 1
	for limits, message := range map[portfolio.Limits]string{{MaxWeight: 0.3}: "works is 50%", {MaxVolatility: 0.05}: "works is 8.165%"} {
		_, err := portfolio.New(t.Context(), m, portfolio.Settings{Limits: limits})
		expect.Error(t, err, message)
	}
	_, err := portfolio.New(t.Context(), m, portfolio.Settings{Limits: portfolio.Limits{MaxWeight: 0.5, MaxVolatility: 0.08165}})
	expect.NoError(t, err)
}

func TestWhereNothingIsProved(t *testing.T) {
	b, r := run(t, monthly(t, data.Options{}, "1,1", "2,", "1,", "2,2"), "ucrp", portfolio.Settings{})
	if !math.IsNaN(b.BestFixed.Gap) || !math.IsNaN(r.NetRegretBound) {
		t.Errorf("across a halt the gap is %v and the bound %v", b.BestFixed.Gap, r.NetRegretBound)
	}
	b, r = run(t, monthly(t, data.Options{Missing: data.Spread}, "1,", "2,1", "1,2"), "ucrp", portfolio.Settings{Fee: 0.01})
	if b.BestFixed != nil || !math.IsNaN(r.NetRegret) {
		t.Errorf("with weights spread at a fee there is %+v", b.BestFixed)
	}
}

func TestEachPrefixHasItsOwnBestFixed(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 12))
		m := awkward(t, rng, 4)
		terms := portfolio.Settings{Fee: 0.002, Rebalance: schedule(t, fmt.Sprint(1+rng.IntN(6))), Limits: portfolio.Limits{MaxWeight: 0.6}}
		b, r := run(t, m, "olmar", terms)
		curve, err := b.BestFixedSoFar(t.Context(), portfolio.CurveSettings{Points: 24})
		expect.NoError(t, err)
		bounds := b.NetBounds(r, curve.Periods)
		for p, last := range curve.Periods {
			prefix := *m
			prefix.Relatives, prefix.Listings = m.Relatives[:(last+1)*len(m.Assets)], slices.Clone(m.Listings)
			for i := range prefix.Listings {
				prefix.Listings[i].To = min(prefix.Listings[i].To, last+1)
			}
			if slices.ContainsFunc(m.Listings, func(l data.Listing) bool { return l.From > last }) {
				continue
			}
			cold, err := portfolio.New(t.Context(), &prefix, terms)
			expect.NoError(t, err)
			expect.Near(t, fmt.Sprintf("seed %d, the best to period %d", seed, last), curve.LogWealth[p], cold.BestFixed.LogWealth, 2e-5)
			expect.AtMost(t, "a day's net regret", curve.Regret(r)[p], bounds[p], 1e-9)
		}
	}
}

func TestTheFrontierAgreesWithTheLimit(t *testing.T) {
	m := market(t, 8, testmarket.Factor(3, 500, 8)...)
	b, _ := run(t, m, "ucrp", portfolio.Settings{})
	frontier, err := b.Frontier(t.Context())
	expect.NoError(t, err)
	expect.AtMost(t, "the points wanted", 15, float64(len(frontier.Best)), 0)
	expect.Near(t, "the top", frontier.Best[len(frontier.Best)-1].LogWealth, b.Optimum.LogWealth, 1e-4)
	for _, point := range frontier.Best[1:] {
		limited, _ := run(t, m, "ucrp", portfolio.Settings{Limits: portfolio.Limits{MaxVolatility: point.Volatility}})
		expect.Near(t, fmt.Sprint("the best at a volatility of ", point.Volatility), point.LogWealth, limited.BestFixed.LogWealth, 1e-3)
	}
}

// The figures were found apart from this code, with NumPy.
func TestBestFixedOnTheNYSE(t *testing.T) {
	m := nyse(t)
	for _, c := range []struct {
		when               string
		fee, wealth, proof float64
	}{{"1", 0.001, 220.57, 221.11}, {"1", 0.01, 74.03, 91.80}, {"monthly", 0, 93.639, 93.639}, {"monthly", 0.001, 92.030, 92.041}, {"yearly", 0, 140.54, 140.54}} {
		b, _ := run(t, m, "bah", portfolio.Settings{Fee: c.fee, Rebalance: schedule(t, c.when)})
		best := b.BestFixed
		expect.AllNear(t, fmt.Sprint(c), []float64{math.Exp(best.LogWealth), math.Exp(best.LogWealth + best.Gap)}, []float64{c.wealth, c.proof}, 1e-4)
		if best.NewtonSteps > 0 && c.fee == 0 || b.Optimum.NewtonSteps > 0 {
			t.Errorf("%v: the barrier method needed %d and %d Newton steps", c, best.NewtonSteps, b.Optimum.NewtonSteps)
		}
	}
}
