package bootstrap

import (
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestDrawnSeriesHaveTheMeanBlockAndFavourNoPeriod(t *testing.T) {
	const periods, length, draws = 50, 361, 4000
	for _, mean := range []float64{0.5, 1, 2, 24} {
		drawn, counts, firsts, jumps := make([]int, length), make([]float64, periods), make([]float64, periods), 0.0
		for number := range draws {
			Series{Periods: periods, MeanBlock: mean}.Draw(drawn, number)
			firsts[drawn[0]]++
			for k, period := range drawn[1:] {
				counts[period]++
				if period != (drawn[k]+1)%periods {
					jumps++
				}
			}
		}
		// One new block in 50 starts where the old one would have gone on.
		expect.Near(t, "the jumps in a series", jumps/draws, 360/max(1, mean)*0.98, 0.015)
		expect.AllNear(t, "the draws of each period", counts, slices.Repeat([]float64{draws * 360 / periods}, periods), 0.03)
		expect.AllNear(t, "the series that start with each", firsts, slices.Repeat([]float64{draws / periods}, periods), 0.45)
	}
}

func TestADrawnSeriesDependsOnItsSeedAndNumber(t *testing.T) {
	draw := func(seed uint64, number int) []int {
		drawn := make([]int, 100)
		Series{Periods: 1000, MeanBlock: 5, Seed: seed}.Draw(drawn, number)
		return drawn
	}
	if !slices.Equal(draw(1, 7), draw(1, 7)) {
		t.Error("one seed and number gave two series")
	}
	if slices.Equal(draw(1, 7), draw(1, 8)) || slices.Equal(draw(1, 7), draw(2, 7)) {
		t.Error("another seed or number gave the same series")
	}
}
