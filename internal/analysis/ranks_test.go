package analysis

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestTiesShareTheirRanks(t *testing.T) {
	ruin := math.Inf(-1)
	got := Ranks([]float64{0.3, 0.1 + 0.2, 2, ruin, math.NaN(), ruin, -1})
	if !floats.Same(got, []float64{2.5, 2.5, 1, 5.5, math.NaN(), 5.5, 4}) {
		t.Errorf("got %v", got)
	}
}

func TestTheMeanRankSkipsRunsThatLackARow(t *testing.T) {
	means, runs := MeanRanks([][]float64{{1, 2}, {math.NaN(), 1}, {1.5, 1.5}}, 2)
	if !slices.Equal(means, []float64{1.25, 1.75}) || runs != 2 {
		t.Errorf("got %v over %d runs", means, runs)
	}
}
