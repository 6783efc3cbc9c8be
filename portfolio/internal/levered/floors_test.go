package levered

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

func TestWhereTheBestWouldBeRuinedTheSearchGoesOn(t *testing.T) {
	// A falls to a tenth and ends at 3. B never falls, and ends at 2. All of the limit in A is ruined.
	// At the low, a of A and 3 − a of B keep 1 − 0.9a, which is 1% at a = 1.1.
	m := withStretches(&Market{Returns: []float64{0.1, 1, 1, 30, 2, 1}, Listings: []data.Listing{{To: 2}, {To: 2}}}, 2)
	found := solve(t, &Solver{Market: m, Limits: Limits{Long: 3}})
	expect.AllNear(t, "the weights", found.Weights, []float64{1.1, 1.9, -2}, 1e-4)
	expect.Near(t, "the bound", found.Upper, math.Log(7), 1e-6)
}

func TestWiderLimitsNeverLoseToWeightsThatKeepTheLowestShare(t *testing.T) {
	searched := 0
	for seed := range uint64(150) {
		returns := testmarket.Noise(seed, 60, 4, 0.15)
		for row := range slices.Chunk(returns, 4) {
			row[3] = 1
		}
		m := withStretches(&Market{Returns: returns, Listings: slices.Repeat([]data.Listing{{To: 60}}, 3)}, 20)
		narrow := solve(t, &Solver{Market: m, Limits: Limits{Long: 2, Short: 0.5}})
		wide := solve(t, &Solver{Market: m, Limits: Limits{Long: 4, Short: 2}})
		if wide.Upper > wide.Value+1e-6 {
			searched++
		}
		if m.lowest(narrow.Weights, 60) >= LowestShare {
			expect.AtMost(t, fmt.Sprint("seed ", seed), narrow.Value, wide.Value, 1e-3)
		}
	}
	expect.AtMost(t, "the markets that ruin the bound's weights", 30, float64(searched), 0)
}
