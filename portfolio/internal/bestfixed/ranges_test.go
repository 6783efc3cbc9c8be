package bestfixed

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio/internal/search"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

func TestRangesByHand(t *testing.T) {
	// (1 + 2a)(1 − 2a/3) peaks at a = ½, and is 5/4 at a = ¼ and at a = ¾.
	p := problem{[]float64{3, 1, 1. / 3, 1}, 2, 0, 1, 0}
	ranges, err := p.solver(true).Ranges(t.Context(), p.history(2), []float64{0.5, 0.5}, math.Log(1.25), []int{0}, 1e-4)
	expect.NoError(t, err)
	expect.AllNear(t, "the range", []float64{ranges[0].Low, ranges[0].High}, []float64{0.25, 0.75}, 1e-4)
}

// boundWith is the bound on the portfolios that hold an asset between two weights, or −Inf if none does.
func (p groupedProblem) boundWith(t *testing.T, asset int, low, high float64) float64 {
	t.Helper()
	groups := &p.set.Groups
	groups.List = append(slices.Clone(groups.List), simplices.Group{Parent: groups.Of(asset), Low: low, High: high})
	groups.Innermost = slices.Clone(groups.Innermost)
	groups.Innermost[asset] = len(groups.List) - 1
	least, most := p.set.Reach()
	for g, group := range groups.List {
		if max(least[g], group.Low) > min(most[g], group.High)+1e-12 {
			return math.Inf(-1)
		}
	}
	r, err := p.solver(true).Solve(t.Context(), p.history(p.periods()))
	if _, tooVolatile := errors.AsType[search.TooVolatile](err); tooVolatile {
		return math.Inf(-1)
	}
	expect.NoError(t, err)
	return r.Upper
}

// The other method pins the weight just outside each end and a little inside it, and solves.
func TestRangesAgreeWithPinnedWeights(t *testing.T) {
	const precision = 0.004
	for seed := range uint64(150) {
		p, rng := randomGroupedProblem(seed), rand.New(rand.NewPCG(seed, 4))
		if seed%2 == 0 {
			p.set = simplices.Standard(p.assets)
			p.set.Groups.List = []simplices.Group{{Parent: -1, Low: 1, High: 1}}
			p.set.Groups.Innermost = make([]int, p.assets)
		}
		best, err := p.solver(true).Solve(t.Context(), p.history(p.periods()))
		expect.NoError(t, err)
		floor, asset := best.Value-[]float64{0.001, 0.01, 0.1}[seed%3], floats.MaxIdx(best.Weights)
		whole := p.history(p.periods())
		ranges, err := p.solver(true).Ranges(t.Context(), whole, best.Weights, floor, []int{asset}, precision)
		expect.NoError(t, err)
		r, what := ranges[0], fmt.Sprint("seed ", seed, ", ", ranges[0])
		expect.AtMost(t, what+": below", p.boundWith(t, asset, 0, r.Low-1e-6), floor, 2e-6)
		expect.AtMost(t, what+": above", p.boundWith(t, asset, r.High+1e-6, 1), floor, 2e-6)
		expect.AtMost(t, what+": inside the low", floor, p.boundWith(t, asset, 0, r.Low+precision), 1e-9)
		expect.AtMost(t, what+": inside the high", floor, p.boundWith(t, asset, r.High-precision, 1), 1e-9)
		for range 30 {
			if x := p.rival(rng, best.Weights); p.allows(x) && p.logWealth(x) >= floor {
				expect.Near(t, what+": a rival", x[asset], min(max(x[asset], r.Low), r.High), 1e-9)
			}
		}
	}
}
