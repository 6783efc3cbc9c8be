package strategy_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// This file has plain versions of ppt, rprt, aictr and sspo, which work from prices and whole
// matrices, and the tests that they share with bsm's scale.

func mean(v []float64) float64 { return stat.Mean(v, nil) }

// fromPrices is a summary of each asset's last prices, over the last one.
func fromPrices(c [][]float64, window int, summary func([]float64) float64) []float64 {
	if len(c) <= window {
		return last(c)
	}
	return each(func(i int) float64 {
		prices := []float64{100}
		for k, row := range c {
			prices = append(prices, prices[k]*row[i])
		}
		return summary(prices[len(prices)-window:]) / prices[len(c)]
	})
}

func tracked(x, p []float64, epsilon float64) []float64 {
	d := each(func(i int) float64 { return p[i] - mean(p) })
	return project(each(func(i int) float64 { return x[i] + epsilon*d[i]/floats.Norm(d, 2) }))
}

func reweighted(epsilon, theta float64, window int) rule {
	return func(c, x [][]float64) []float64 {
		phi := each(func(i int) float64 {
			phi := 1.0
			for _, row := range c {
				phi = (theta*row[i] + phi*phi/row[i]) / (theta*row[i] + phi)
			}
			return phi
		})
		step := max(0, epsilon-floats.Dot(phi, last(x))) / (stat.PopVariance(phi, nil) * assets)
		return project(each(func(i int) float64 { return last(x)[i] + step*fromPrices(c, window, mean)[i]*(phi[i]-mean(phi)) }))
	}
}

func composite(epsilon float64, window int, alpha, sigma float64) rule {
	forecasts := func(c [][]float64) [][]float64 {
		exponential := each(func(i int) float64 {
			price, average := 1.0, 1.0
			for _, row := range c {
				price *= row[i]
				average = alpha*price + (1-alpha)*average
			}
			return average / price
		})
		if len(c) == 0 {
			return [][]float64{exponential, exponential, exponential}
		}
		return [][]float64{exponential, fromPrices(c, window, mean), fromPrices(c, window, floats.Max)}
	}
	return func(c, x [][]float64) []float64 {
		worst := slices.Repeat([]float64{math.Inf(1)}, 3)
		for k := max(0, len(c)-window); k < len(c); k++ {
			for l, p := range forecasts(c[:k]) {
				worst[l] = min(worst[l], floats.Dot(project(p), c[k]))
			}
		}
		leader, blend := project(forecasts(c)[floats.MaxIdx(worst)]), make([]float64, assets)
		for _, p := range forecasts(c) {
			floats.AddScaled(blend, math.Exp(-math.Pow(floats.Distance(project(p), leader, 2), 2)/(2*sigma*sigma)), p)
		}
		return tracked(last(x), blend, epsilon)
	}
}

func sparse(t *testing.T, window int, lambda, gamma, eta, zeta float64) rule {
	t.Helper()
	matrix := mat.NewDense(assets, assets, slices.Repeat([]float64{eta}, assets*assets))
	for i := range assets {
		matrix.Set(i, i, lambda/gamma+eta)
	}
	var inverse mat.Dense
	expect.NoError(t, inverse.Inverse(matrix))
	return func(c, x [][]float64) []float64 {
		peak, g, rho := fromPrices(c, window, floats.Max), last(x), 0.0
		var v []float64
		for range 10_000 {
			right := each(func(i int) float64 { return lambda/gamma*g[i] + eta - rho + 1.1*math.Log(peak[i]) + 1 })
			v = each(func(i int) float64 { return floats.Dot(inverse.RawRowView(i), right) })
			g = each(func(i int) float64 { return math.Copysign(max(0, math.Abs(v[i])-gamma), v[i]) })
			rho += eta * (floats.Sum(v) - 1)
			if math.Abs(floats.Sum(v)-1) < 1e-4 {
				break
			}
		}
		return project(each(func(i int) float64 { return zeta * v[i] }))
	}
}

func TestPeakTrackingByHand(t *testing.T) {
	// Nothing moves until A falls from 100 to 80. The forecast is then (1.25, 1), whose
	// direction is (1, −1)/√2.
	m := market(t, 2, []float64{1, 1, 1, 1, 0.8, 1})
	expect.AllNear(t, "the next weights", run(t, m, "ppt:window=2,epsilon=0.1", portfolio.Settings{}).Next, []float64{0.570711, 0.429289}, 1e-6)
}

func TestAICTRTakesTheFirstOfEquals(t *testing.T) {
	// All three portfolios begin equal, so their first scores tie. The exponential average
	// comes first and favours the asset that fell. The other two favour the one that rose.
	m := market(t, 2, []float64{1.2, 0.8})
	expect.AllNear(t, "the next weights", run(t, m, "aictr", portfolio.Settings{}).Next, []float64{0, 1}, 0)
}

func TestExtremeParametersGiveWeights(t *testing.T) {
	for _, spec := range []string{
		"bsm:m=1e-9", "bsm:m=1e9", "ppt:window=1,epsilon=1e9", "ppt:window=30,epsilon=0", "rprt:theta=0,epsilon=1e9,window=30", "rprt:theta=1e9",
		"aictr:sigma=1e-9,alpha=0,window=1", "aictr:sigma=1e9,alpha=1,window=30", "sspo:lambda=1e-9,gamma=1e9,eta=1e9,zeta=1e9",
		"sspo:lambda=1e-9,gamma=1e9,eta=1e-9", "sspo:lambda=1e9,gamma=1e-9,eta=1e9,zeta=1e-9",
	} {
		for _, m := range hardMarkets(t) {
			r := run(t, m, spec, portfolio.Settings{})
			expect.Near(t, spec+"'s sum of weights", floats.Sum(r.Next), 1, 1e-9)
			expect.AtMost(t, spec+"'s regret", r.Regret, r.RegretBound, 1e-9)
		}
	}
}

func TestOnlyTheScaleOfThePaperHasItsBound(t *testing.T) {
	m := market(t, assets, testmarket.Noise(1, 30, assets, 0.05))
	for spec, bounded := range map[string]bool{"bsm": true, "bsm:m=1": true, "bsm:m=0.01": false, "bsm:m=2": false, "mix:of=bsm:m=0.1+eg": false} {
		if bound := run(t, m, spec, portfolio.Settings{}).TheoremBound; math.IsNaN(bound) == bounded {
			t.Errorf("%s has the theorem's bound %g", spec, bound)
		}
	}
}

func TestSSPOAllocatesNothingOnceItsWindowIsFull(t *testing.T) {
	entry, err := strategy.Parse("sspo")
	expect.NoError(t, err)
	x, c := []float64{0.5, 0.5}, []float64{1.01, 0.98}
	expect.NoError(t, entry.Strategy.Start(x, portfolio.Setup{}))
	for range 6 {
		entry.Strategy.Update(x, c)
	}
	expect.Near(t, "allocations", testing.AllocsPerRun(10, func() { entry.Strategy.Update(x, c) }), 0, 0)
}

func TestSSPOIsExpectedToBeSlowOnlyOnALongMarket(t *testing.T) {
	entry, err := strategy.Parse("mix:of=sspo+bsm")
	expect.NoError(t, err)
	for periods, slow := range map[int]bool{5_000: false, 200_000: true} {
		b, err := portfolio.New(t.Context(), market(t, 2, testmarket.Noise(1, periods, 2, 0.01)), portfolio.Settings{})
		expect.NoError(t, err)
		if estimate := strategy.Estimate(b, entry); (estimate > 10*time.Second) != slow {
			t.Errorf("%d periods are expected to take %v", periods, estimate)
		}
	}
}
