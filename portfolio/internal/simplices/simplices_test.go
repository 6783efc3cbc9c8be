package simplices

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

var two = Product{{Caps: []float64{0.8, 0.8, 0.8, math.Inf(1)}, Total: 2}, {Caps: []float64{1, 1}, Total: 0.5}}

func TestGapByHand(t *testing.T) {
	// The best point is (0.8, 0.4, 0.8, 0) and (0, 0.5). It is worth 7.2 + 1, and x is worth 4.5 − 0.5.
	slopes, margins := []float64{5, 2, 3, -1, -1, 2}, make([]float64, 2)
	x := []float64{0.5, 0.5, 0.5, 0.5, 0.5, 0}
	expect.Near(t, "the gap", two.Gap(margins, slopes, x), 4.2, 1e-15)
	expect.AllNear(t, "the margins", margins, []float64{2, 2}, 0)
}

func TestSupportAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		n := 1 + rng.IntN(100)
		caps, slopes := make([]float64, n), make([]float64, n)
		for i := range n {
			caps[i], slopes[i] = float64(1+rng.IntN(2)*rng.IntN(4))/float64(n), float64(rng.IntN(20))
		}
		set := Product{{Caps: caps, Total: 1}}
		barrier := Barrier{Product: set, Center: set.Start(caps, 8)}
		expect.Near(t, "the support", barrier.Support(slopes), bsm.CappedSimplex(caps).Support(slopes), 1e-12)
	}
}

func TestRestrict(t *testing.T) {
	face := two.Restrict(nil, []int{1, 3, 5})
	expect.AllNear(t, "the caps", slices.Concat(face[0].Caps, face[1].Caps), []float64{0.8, math.Inf(1), 1}, 0)
	expect.AllNear(t, "the totals", []float64{face[0].Total, face[1].Total}, []float64{2, 0.5}, 0)
}

func TestStart(t *testing.T) {
	expect.AllNear(t, "the start", two.Start([]float64{5, 2, 3, -1, -1, 2}, 2), []float64{0.8, 0.4, 0.8, 0, 0.25, 0.25}, 1e-15)
}

func TestNormalize(t *testing.T) {
	x := []float64{0.8, 1e-17, 0.7, 0.1, 0.3, 0.45}
	if !two.Normalize(x) {
		t.Error("there was room")
	}
	expect.AllNear(t, "the point", x, []float64{0.8, 0, 0.8, 0.4, 0.2, 0.3}, 1e-15)
	if two.Normalize([]float64{0.8, 0.8, 0, 0, 0.5, 0}) {
		t.Error("every variable was on a bound")
	}
}

func TestTheBarriersProjection(t *testing.T) {
	// From (0, 1) with h = 1, each variable has the distance 1 to go. With d = ±1 it goes half of that.
	b := Barrier{Product: Product{Standard(2)}, Center: []float64{0, 1}, Curvatures: []float64{1, 1}}
	y := make([]float64, 2)
	expect.NoError(t, b.Project(y, []float64{7, 3}, 2))
	expect.AllNear(t, "the projection", y, []float64{0.5, 0.5}, 1e-9)
	expect.AllNear(t, "ν and a dual norm", []float64{b.Nu(), b.DualNorm(b.Center, []float64{7, 3})}, []float64{2, math.Sqrt(8)}, 1e-15)

	// Anywhere, s less the barrier's slope is the same for all the variables of a simplex.
	rng := rand.New(rand.NewPCG(2, 2))
	b = Barrier{Product: two, Center: []float64{0.1, 0.7, 0.5, 0.7, 0.01, 0.49}, Curvatures: make([]float64, 6)}
	s, y := make([]float64, 6), make([]float64, 6)
	for range 200 {
		for j := range s {
			s[j], b.Curvatures[j] = rng.NormFloat64(), math.Exp(rng.NormFloat64())
		}
		expect.NoError(t, b.Project(y, s, 1))
		for _, part := range two.Parts() {
			var rest []float64
			for j := part.From; j < part.To; j++ {
				bound := 0.0
				if y[j] > b.Center[j] {
					bound = part.Limit(j - part.From)
				}
				r := bound - b.Center[j]
				rest = append(rest, s[j]-b.Curvatures[j]*(r*r/(bound-y[j])-r))
			}
			expect.Near(t, "the sum", floats.Sum(part.Of(y)), part.Total, 1e-8)
			expect.Near(t, "the slopes", floats.Min(rest), floats.Max(rest), 1e-9)
		}
	}
}
