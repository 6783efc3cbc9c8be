package simplices_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices/testset"
)

func TestTheLowsAreMetBeforeTheRest(t *testing.T) {
	// The first three may hold 50%, of which the third needs 20%. So the steepest gets only 30%.
	set := simplices.Standard(4)
	set.Groups = simplices.Groups{
		List:      []simplices.Group{{Parent: -1, Low: 1, High: 1}, {High: 0.5}, {Parent: 1, Low: 0.2, High: 1}},
		Innermost: []int{1, 1, 2, 0},
	}
	margins := make([]float64, 3)
	gap := simplices.Product{set}.Gap(margins, []float64{9, 5, 1, 2}, []float64{0, 0, 0.2, 0.8})
	expect.Near(t, "the gap", gap, 0.3*(9-2), 1e-15)
	expect.AllNear(t, "the margins", margins, []float64{2, 9, 1}, 0)
}

// maximizeByLP is the greatest ⟨slopes, x⟩, by the simplex method. Each limit has a slack, and is eased
// by a different trifle, so that the method does not cycle.
func maximizeByLP(t *testing.T, set simplices.Simplex, slopes []float64, rng *rand.Rand) float64 {
	t.Helper()
	n, groups := len(slopes), set.Groups.List
	rows := n + 2*len(groups)
	a, b := mat.NewDense(rows, n+rows, nil), make([]float64, rows)
	for j := range n {
		a.Set(j, j, 1)
		b[j] = set.Caps[j]
	}
	for g, group := range groups {
		for j := range n {
			if set.Groups.Has(g, j) {
				a.Set(n+2*g, j, 1)
				a.Set(n+2*g+1, j, -1)
			}
		}
		b[n+2*g], b[n+2*g+1] = group.High, -group.Low
	}
	for row := range rows {
		a.Set(row, n+row, 1)
		b[row] += 1e-8 * (1 + rng.Float64())
	}
	costs := make([]float64, n+rows)
	floats.ScaleTo(costs[:n], -1, slopes)
	least, _, err := lp.Simplex(costs, a, b, 1e-12, nil)
	expect.NoError(t, err)
	return -least
}

func TestTheGapAgreesWithALinearProgram(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 1))
		set, slopes := testset.Grouped(rng, 2+rng.IntN(9)), []float64{}
		for range set.Caps {
			slopes = append(slopes, rng.NormFloat64())
		}
		x := set.Interior()
		got := floats.Dot(slopes, x) + simplices.Product{set}.Gap(make([]float64, len(set.Groups.List)), slopes, x)
		expect.Near(t, fmt.Sprint("seed ", seed), got, maximizeByLP(t, set, slopes, rng), 1e-6)
	}
}

func TestPointsStayWithinTheGroups(t *testing.T) {
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		n := 2 + rng.IntN(20)
		set, scores, curvatures := testset.Grouped(rng, n), make([]float64, n), make([]float64, n)
		for j := range n {
			scores[j], curvatures[j] = rng.NormFloat64(), math.Exp(rng.NormFloat64())
		}
		start, stepped := simplices.Product{set}.Start(scores, 4), make([]float64, n)
		barrier := simplices.Barrier{Product: simplices.Product{set}, Center: set.Interior(), Curvatures: curvatures}
		expect.NoError(t, barrier.Project(stepped, scores, 1))
		expect.AtMost(t, "a step's fall", floats.Dot(scores, barrier.Center), floats.Dot(scores, stepped), 1e-8)
		exchanged := set.Interior()
		set.Exchange(exchanged, scores, rng.IntN(n), 0.1)
		for name, x := range map[string][]float64{"interior": barrier.Center, "start": start, "exchange": exchanged} {
			expect.AtMost(t, fmt.Sprint("seed ", seed, ": ", name), testset.Breach(set, x), 0, 1e-12)
		}
		expect.AtMost(t, fmt.Sprint("seed ", seed, ": a step"), testset.Breach(set, stepped), 0, 1e-8)
	}
}
