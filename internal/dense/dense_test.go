package dense

import (
	"math"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// minimum has min(i, j), from 1. Its factor is all ones, its inverse is the second difference,
// and its eigenvalues are 1/(4 sin²((2k − 1)π/(4n + 2))).
func minimum(n int) []float64 {
	a := make([]float64, n*n)
	for k := range a {
		a[k] = float64(1 + min(k/n, k%n))
	}
	return a
}

func TestAMatrixWithClosedForms(t *testing.T) {
	for _, n := range []int{1, 2, 3, 33, 250} {
		factor, inverse := minimum(n), minimum(n)
		if !Cholesky(factor, n) || !Invert(inverse, n) {
			t.Fatalf("order %d is not definite", n)
		}
		ones, difference, values := make([]float64, n*n), make([]float64, n*n), make([]float64, n)
		for i := range n {
			copy(ones[i*n:], slices.Repeat([]float64{1}, i+1))
			difference[i*n+i] = 1
			if i < n-1 {
				difference[i*n+i], difference[i*n+i+1], difference[(i+1)*n+i] = 2, -1, -1
			}
			sine := math.Sin(float64(2*i+1) * math.Pi / float64(4*n+2))
			values[n-1-i] = 1 / (4 * sine * sine)
		}
		expect.AllNear(t, "the factor", factor, ones, 1e-12)
		expect.AllNear(t, "the inverse", inverse, difference, 1e-10)
		expect.AllNear(t, "the eigenvalues", Eigenvalues(minimum(n), n), values, 1e-10)
	}
}

func TestAnIndefiniteMatrixHasNoFactor(t *testing.T) {
	a := minimum(70)
	a[len(a)-1] -= 1.01
	if Cholesky(a, 70) {
		t.Error("it was factored")
	}
}
