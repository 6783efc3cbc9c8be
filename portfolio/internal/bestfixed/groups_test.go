package bestfixed

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices/testset"
)

// groupedProblem is a problem with limits on groups, which replace its cap.
type groupedProblem struct {
	problem
	set simplices.Simplex
}

func randomGroupedProblem(seed uint64) groupedProblem {
	p, rng := randomProblem(seed), rand.New(rand.NewPCG(seed, 3))
	set := testset.Grouped(rng, p.assets)
	p.maxWeight = 1
	if p.maxVolatility > 0 {
		p.maxVolatility = (1.001 + rng.Float64()/2) * p.volatility(set.Interior())
	}
	return groupedProblem{p, set}
}

func (p groupedProblem) solver(newton bool) *Solver {
	s := p.problem.solver(newton)
	s.Caps, s.Groups = p.set.Caps, p.set.Groups
	return s
}

// vertex is the allowed weights that maximise ⟨scores, x⟩, whatever their volatility.
func (p groupedProblem) vertex(scores []float64) []float64 {
	return simplices.Product{p.set}.Start(scores, 1)
}

// rival is random weights within the limits on groups, near some others or far from them.
func (p groupedProblem) rival(rng *rand.Rand, near []float64) []float64 {
	scores := make([]float64, p.assets)
	for i := range scores {
		scores[i] = rng.Float64()
	}
	share := math.Pow(10, -3*rng.Float64())
	rival := floats.ScaleTo(make([]float64, p.assets), 1-share, near)
	floats.AddScaled(rival, share, p.vertex(scores))
	return rival
}

func TestUnderGroupsTheValueIsReachedAndTheBoundIsNotPassed(t *testing.T) {
	for seed := range uint64(600) {
		p, rng := randomGroupedProblem(seed), rand.New(rand.NewPCG(seed, 2))
		var bounds []float64
		for _, newton := range []bool{false, true} {
			r, err := p.solver(newton).Solve(t.Context(), p.history(p.periods()))
			expect.NoError(t, err)
			if !r.Converged || !p.allows(r.Weights) || testset.Breach(p.set, r.Weights) > 1e-11 {
				t.Errorf("Newton %v: %+v breaks its limits, or was not solved", newton, r)
			}
			expect.Near(t, "the value", r.Value, p.logWealth(r.Weights), 1e-10)
			expect.AtMost(t, "the gap", r.Upper-r.Value, 1.01e-6+0.6*float64(p.periods())*p.fee*p.fee, 0)
			for range 10 {
				if rival := p.rival(rng, r.Weights); p.allows(rival) {
					expect.AtMost(t, "a rival", p.logWealth(rival), r.Upper, 1e-11)
				}
			}
			bounds = append(bounds, r.Upper)
		}
		expect.Near(t, "the bounds of the two methods", bounds[0]-bounds[1], 0, 1.01e-6)
		if t.Failed() {
			t.Fatalf("seed %d: %d × %d, fee %v, volatility %v, %+v",
				seed, p.periods(), p.assets, p.fee, p.maxVolatility, p.set)
		}
	}
}

func TestGroupsAgreeWithFrankWolfe(t *testing.T) {
	for seed := range uint64(40) {
		p := randomGroupedProblem(seed)
		p.fee, p.maxVolatility = 0, 0
		x := p.set.Interior()
		for step := range 2000 {
			slopes, share := make([]float64, p.assets), 2/float64(step+3)
			for row := range slices.Chunk(p.rows, p.assets) {
				floats.AddScaled(slopes, 1/floats.Dot(row, x), row)
			}
			floats.Scale(1-share, x)
			floats.AddScaled(x, share, p.vertex(slopes))
		}
		r, err := p.solver(false).Solve(t.Context(), p.history(p.periods()))
		expect.NoError(t, err)
		expect.Near(t, fmt.Sprint("seed ", seed), r.Value-p.logWealth(x), 0, 1e-4)
	}
}

func TestLimitsThatBarTheOnlySurvivor(t *testing.T) {
	p := groupedProblem{problem{[]float64{1, 2, 1, 0}, 2, 0, 1, 0}, simplices.Standard(2)}
	p.set.Groups = simplices.Groups{List: []simplices.Group{{Parent: -1, Low: 1, High: 1}, {}}, Innermost: []int{1, 0}}
	r, err := p.solver(false).Solve(t.Context(), p.history(2))
	if err != nil || !math.IsInf(r.Upper, -1) || !slices.Equal(r.Weights, []float64{0, 1}) {
		t.Errorf("%+v, %v", r, err)
	}
}
