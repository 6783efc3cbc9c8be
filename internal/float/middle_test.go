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
