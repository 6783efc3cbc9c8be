package bestfixed

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
)

// problem is a market that is rebalanced every period, with one period a year.
type problem struct {
	rows                          []float64
	assets                        int
	fee, maxWeight, maxVolatility float64
}

func (p problem) periods() int { return len(p.rows) / p.assets }

func (p problem) solver(newton bool) *Solver {
	terms := Terms{
		Fee: p.fee, MaxVolatility: p.maxVolatility, PerYear: 1, Returns: p.rows,
		Charged: slices.Repeat([]Span{{To: p.periods()}}, p.assets),
		Bought:  slices.Repeat([]float64{1}, p.assets), Caps: slices.Repeat([]float64{p.maxWeight}, p.assets),
	}
	return &Solver{Terms: terms, Effort: search.Effort{Tol: 1e-6, MaxSteps: 100_000, Newton: newton}}
}

// history is the first periods.
func (p problem) history(periods int) History {
	last := (periods - 1) * p.assets
	return History{Closed: p.rows[:last], Open: p.rows[last:][:p.assets], ListingFees: make([]float64, p.assets)}
}

func (p problem) solve(t *testing.T, newton bool) search.Result {
	t.Helper()
	r, err := p.solver(newton).Solve(t.Context(), p.history(p.periods()))
	expect.NoError(t, err)
	return r
}

// logWealth keeps the books of fixed weights: each rebalance leaves what the holdings were
// worth, less the fee on the trades.
func (p problem) logWealth(x []float64) float64 {
	sum := -math.Log1p(p.fee)
	for t := range p.periods() {
		row := p.rows[t*p.assets:][:p.assets]
		before := floats.Dot(row, x)
		after := before
		for round := 0; round < 20 && t < p.periods()-1; round++ {
			traded := 0.0
			for i, weight := range x {
				traded += math.Abs(weight*after - weight*row[i])
			}
			after = before - p.fee*traded
		}
		sum += math.Log(after)
	}
	return sum
}

func (p problem) volatility(x []float64) float64 {
	var growths []float64
	for row := range slices.Chunk(p.rows, p.assets) {
		growths = append(growths, floats.Dot(row, x))
	}
	return stat.StdDev(growths, nil)
}

func (p problem) allows(x []float64) bool {
	onSimplex := floats.Min(x) >= 0 && math.Abs(floats.Sum(x)-1) < 1e-11
	return onSimplex && floats.Max(x) <= p.maxWeight+1e-12 && (p.maxVolatility == 0 || p.volatility(x) <= p.maxVolatility*(1+1e-9))
}

func randomProblem(seed uint64) problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := []int{2, 3, 5, 12, 40}[rng.IntN(5)]
	p := problem{assets: n, fee: []float64{0, 0.001, 0.01, 0.05}[rng.IntN(4)], maxWeight: 1}
	p.rows = testmarket.Noise(seed, 3+rng.IntN(150), n, []float64{0.002, 0.02, 0.2}[rng.IntN(3)])
	if rng.IntN(3) == 0 {
		p.maxWeight = min(1, (1+float64(rng.IntN(8))/2)/float64(n))
	}
	if rng.IntN(3) == 0 {
		p.maxVolatility = (1 + rng.Float64()) * p.volatility(slices.Repeat([]float64{1 / float64(n)}, n))
	}
	return p
}

func TestByHand(t *testing.T) {
	// A triples and then falls to a third, beside a flat B: (1 + 2a)(1 − 2a/3) peaks at a = ½.
	// A's deviation is (4/3)√2, and the portfolio's is a times that.
	swing := []float64{3, 1, 1. / 3, 1}
	for name, c := range map[string]struct {
		problem
		weights []float64
		wealth  float64
	}{
		"no terms":   {problem{swing, 2, 0, 1, 0}, []float64{0.5, 0.5}, 4. / 3},
		"volatility": {problem{swing, 2, 0, 1, math.Sqrt2 / 3}, []float64{0.25, 0.75}, 1.25},
		"caps":       {problem{[]float64{3, 2, 1}, 3, 0, 0.4, 0}, []float64{0.4, 0.4, 0.2}, 2.2},
		// One asset is never rebalanced, so it pays for the first purchase alone.
		"a fee": {problem{[]float64{2, 1, 3, 1}, 2, 0.2, 1, 0}, []float64{1, 0}, 5},
	} {
		for _, newton := range []bool{false, true} {
			r := c.solve(t, newton)
			expect.AllNear(t, name, r.Weights, c.weights, 1e-5)
			expect.AllNear(t, name+": the value and the bound", []float64{r.Value, r.Upper}, []float64{math.Log(c.wealth), math.Log(c.wealth)}, 2e-6)
		}
	}
}

func TestTheValueIsReachedAndTheBoundIsNotPassed(t *testing.T) {
	for seed := range uint64(600) {
		p, rng := randomProblem(seed), rand.New(rand.NewPCG(seed, 2))
		barrier, newton := p.solve(t, false), p.solve(t, true)
		expect.Near(t, "the bounds of the two methods", barrier.Upper-newton.Upper, 0, 1.01e-6)
		for _, r := range []search.Result{barrier, newton} {
			if !r.Converged || !p.allows(r.Weights) {
				t.Errorf("%+v breaks its limits, or was not solved", r)
			}
			expect.Near(t, "the value", r.Value, p.logWealth(r.Weights), 1e-10)
			expect.AtMost(t, "the gap", r.Upper-r.Value, 1.01e-6+0.6*float64(p.periods())*p.fee*p.fee, 0)
			for range 10 {
				rival, from, to := slices.Clone(r.Weights), rng.IntN(p.assets), rng.IntN(p.assets)
				moved := rival[from] * math.Pow(10, -3*rng.Float64())
				rival[from] -= moved
				rival[to] += moved
				if p.allows(rival) {
					expect.AtMost(t, "a rival", p.logWealth(rival), r.Upper, 1e-11)
				}
			}
		}
		if t.Failed() {
			t.Fatalf("seed %d: %d × %d, fee %v, limits %v and %v", seed, p.periods(), p.assets, p.fee, p.maxWeight, p.maxVolatility)
		}
	}
}

func TestAWarmStartProvesWhatAColdOneDoes(t *testing.T) {
	for seed := range uint64(100) {
		p := randomProblem(seed)
		warm := p.solver(true)
		for periods := 1; periods <= p.periods(); periods += 1 + periods/3 {
			got, err := warm.Solve(t.Context(), p.history(periods))
			expect.NoError(t, err)
			want, err := p.solver(true).Solve(t.Context(), p.history(periods))
			expect.NoError(t, err)
			expect.Near(t, fmt.Sprintf("seed %d, the bound of %d periods", seed, periods), got.Upper-want.Upper, 0, 1.01e-6)
		}
	}
}

func TestALimitOnVolatilityThatCannotBeMet(t *testing.T) {
	// The assets are uncorrelated, each with the deviation 0.1·√(4/3), so half of each has 0.1·√(2/3).
	p := problem{[]float64{1.1, 1.1, 1.1, 0.9, 0.9, 1.1, 0.9, 0.9}, 2, 0, 1, 0.05}
	_, err := p.solver(false).Solve(t.Context(), p.history(4))
	tooVolatile, _ := errors.AsType[search.TooVolatile](err)
	expect.Near(t, "the least volatility", tooVolatile.Least, 0.1*math.Sqrt(2./3), 1e-9)
}

func TestGrowthsByHand(t *testing.T) {
	// At a fee of 10%, the first purchase keeps 1/1.1. Half of each grows to 1.5, of which the
	// rebalance keeps 1.45, and then doubles.
	p := problem{[]float64{2, 1, 1, 3}, 2, 0.1, 1, 0}
	s := p.solver(false)
	_, err := s.Solve(t.Context(), p.history(2))
	expect.NoError(t, err)
	expect.AllNear(t, "the growths", s.Growths([]float64{0.5, 0.5}), []float64{1.5 / 1.1, 2 * 1.45 / 1.5}, 1e-15)
	expect.Near(t, "the value", s.Value([]float64{0.5, 0.5}), math.Log(2.9/1.1), 1e-15)
}

func TestRuin(t *testing.T) {
	p := problem{[]float64{1, 2, 0, 0, 1, 1}, 2, 0.01, 0.6, 0}
	if r := p.solve(t, false); !math.IsInf(r.Value, -1) || !math.IsInf(r.Upper, -1) || !p.allows(r.Weights) {
		t.Errorf("where every asset loses everything: %+v", r)
	}
	// Each of twenty assets alone survives one period, so all are needed alike.
	p = problem{make([]float64, 400), 20, 0, 1, 0}
	for i := range 20 {
		p.rows[21*i] = float64(1 + i)
	}
	expect.AllNear(t, "the weights", p.solve(t, false).Weights, slices.Repeat([]float64{0.05}, 20), 1e-6)
}

func TestStoppingShortKeepsTheBound(t *testing.T) {
	p := problem{testmarket.Factor(1, 1000, 30), 30, 0.001, 0.3, 0}
	best, s := p.solve(t, false), p.solver(false)
	s.MaxSteps = 2
	r, err := s.Solve(t.Context(), p.history(1000))
	if err != nil || r.Converged || r.Steps+r.NewtonSteps != 2 || r.Upper < best.Value || !p.allows(r.Weights) {
		t.Errorf("at the step limit: %+v, %v", r, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := p.solver(false).Solve(ctx, p.history(1000)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func TestEachPointOfTheFrontierIsTheBestAtItsVolatility(t *testing.T) {
	for _, fee := range []float64{0, 0.001} {
		p := problem{testmarket.Factor(3, 500, 8), 8, fee, 0.6, 0}
		points, err := p.solver(false).Frontier(t.Context(), p.history(500), nil, 12)
		expect.NoError(t, err)
		expect.AtMost(t, "the points wanted", 12, float64(len(points)), 0)
		previous := math.Inf(1)
		for _, x := range points[:len(points)-1] {
			limited := p
			limited.maxVolatility = p.volatility(x)
			expect.AtMost(t, "the volatility", limited.maxVolatility, previous, 0)
			expect.Near(t, "the log wealth", p.logWealth(x), limited.solve(t, false).Value, 1e-3)
			previous = limited.maxVolatility
		}
	}
}
