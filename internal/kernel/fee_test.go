package kernel

import (
	"math"
	"slices"
	"testing"
)

func TestLevelsByHand(t *testing.T) {
	// Half of each asset, at a fee of 10%. In the first period 2 is sold at 1.8 and 1 is bought
	// at 1.1. In the second the two are within the fee of each other.
	prices := Prices{0.9, 1.1}
	holdings := []Holding{{slices.Repeat([]float64{2, 1.1}, 5), 0.5, prices}, {slices.Repeat([]float64{1}, 10), 0.5, prices}}
	levels, proceeds, clipped := make([]float64, 10), make([]float64, 10), make([]float64, 10)
	same := func(what string, got []float64, want ...float64) {
		guarded{t: t}.same(what, got, slices.Repeat(want, 5))
	}
	ClippedLevels(levels, proceeds, clipped, holdings, 0)
	same("the clipped levels", levels, 1.45, 1.05)
	same("their proceeds", proceeds, 1.45, 1.05)
	same("the weight clipped", clipped, 1, 0)
	TradedLevels(levels, proceeds, holdings, 0)
	same("the traded levels", levels, 1.45, 1.045)
	same("their proceeds", proceeds, 1.45, 1.045)
}

func TestLevelsMatchTheirTwins(t *testing.T) {
	everyAlignment(t, func(g guarded, n int) {
		for k := 1; k < 7; k++ {
			holdings, total := make([]Holding, k), 0.0
			for j := range holdings {
				fee := []float64{0, 0.01, 0.2, 0.9}[g.rng.IntN(4)]
				holdings[j] = Holding{g.slice(3 + n), math.Pow(10, -float64(g.rng.IntN(3)*g.rng.IntN(6))), Prices{1 - fee, 1 + fee}}
				holdings[j].Column[g.rng.IntN(3+n)] = 0
				total += holdings[j].Weight
			}
			for j := range holdings {
				holdings[j].Weight /= total
			}
			levels, proceeds, clipped := g.slice(n), g.slice(n), g.slice(n)
			ClippedLevels(levels, proceeds, clipped, holdings, 3)
			for t := range n {
				level, _, _ := clippedLevelGo(holdings, 3+t)
				g.same("ClippedLevels", []float64{levels[t], proceeds[t]}, []float64{level, level})
			}
			TradedLevels(levels, proceeds, holdings, 3)
			for t := range n {
				level, numerator := tradedLevelGo(holdings, 3+t)
				g.same("TradedLevels", []float64{levels[t], proceeds[t]}, []float64{level, numerator})
			}
		}
	})
}

func TestSumsAtAFeeMatchTheirLoops(t *testing.T) {
	everyAlignment(t, func(g guarded, n int) {
		for _, p := range []Prices{{1, 1}, {0.9, 1.1}, {0.3, 1.7}} {
			c, levels, scales, deviations := g.slice(n), g.slice(n), g.slice(n), g.slice(n)
			want, wantSums := make([]float64, n), make([]float64, 3)
			for t := range n {
				w := min(max(levels[t]/c[t], p.Sell), p.Buy)
				want[t] = (w*c[t] - levels[t]) * scales[t]
				wantSums[0] += want[t]
				wantSums[1] += math.Log(w)
				wantSums[2] += (c[t] - levels[t] - (p.Buy-1)*math.Abs(c[t]-levels[t])) * scales[t]
			}
			Deviations(deviations, c, levels, scales, p)
			g.same("Deviations", deviations, want)
			sum, logPrices := ClippedSums(c, levels, scales, p)
			g.same("the sums", []float64{sum, logPrices, TradedSum(c, levels, scales, p)}, wantSums)
		}
	})
}
