package float

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMiddleAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 1000 {
		values := make([]float64, 1+trial%40)
		for i := range values {
			values[i] = float64(random.IntN(12))
		}
		sorted := slices.Sorted(slices.Values(values))
		if low, high := Middle(values); low != sorted[(len(values)-1)/2] || high != sorted[len(values)/2] {
			t.Fatalf("%v and %v of %v", low, high, sorted)
		}
	}
}

func TestQuantileInterpolates(t *testing.T) {
	for share, want := range map[float64]float64{0: 1, 0.125: 1.5, 0.5: 4, 0.875: 12, 1: 16} {
		if got := Quantile([]float64{8, 1, 16, 4, 2}, share); got != want {
			t.Errorf("the quantile at %v is %v, want %v", share, got, want)
		}
	}
}
