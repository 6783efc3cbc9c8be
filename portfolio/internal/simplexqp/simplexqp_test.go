package simplexqp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// After each rank-one update the answer must meet the optimality conditions of a
// matrix that the test keeps for itself.
func TestOptimalityAcrossUpdates(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 2, 5, 30} {
		a, x := make([]float64, n*n), slices.Repeat([]float64{1 / float64(n)}, n)
		for i := range n {
			a[i*n+i] = 1
		}
		var s Solver
		s.Reset(slices.Clone(a), x)
		for range 100 {
			v, slope := make([]float64, n), make([]float64, n)
			for i := range n {
				v[i], slope[i] = rng.NormFloat64(), 5*rng.NormFloat64()
			}
			s.AddOuter(v)
			start, gradient := slices.Clone(x), slices.Clone(slope)
			s.Maximize(x, slope, 1e-12)
			for i := range n {
				floats.AddScaled(a[i*n:(i+1)*n], v[i], v)
				gradient[i] += floats.Dot(a[i*n:(i+1)*n], start) - floats.Dot(a[i*n:(i+1)*n], x)
			}
			if floats.Min(x) < 0 || math.Abs(floats.Sum(x)-1) > 1e-12 ||
				floats.Max(gradient)-floats.Dot(gradient, x) > 1e-9 || !floats.EqualApprox(gradient, slope, 1e-9) {
				t.Fatalf("n = %d: x = %v has gradient %v", n, x, gradient)
			}
		}
	}
}

// With A = I the answer is the nearest point to x + slope: (1, 0.45, 0.35, 0) less 0.1, clipped.
func TestCaps(t *testing.T) {
	for _, x := range [][]float64{{0.25, 0.25, 0.25, 0.25}, {0, 0.2, 0.4, 0.4}} {
		s := Solver{Caps: []float64{0.4, 0.4, 0.4, 0.4}}
		s.Reset([]float64{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}, x)
		s.Maximize(x, floats.SubTo(make([]float64, 4), []float64{1, 0.45, 0.35, 0}, x), 1e-12)
		if !floats.EqualApprox(x, []float64{0.4, 0.35, 0.25, 0}, 1e-12) {
			t.Errorf("x = %v", x)
		}
	}
}

// The first simplex has the sum 2, and the second ½. A ties the first variable of one to that
// of the other, so that their steps a and b solve 2a + b = 1 and a + 2b = 0.8.
func TestTwoSimplices(t *testing.T) {
	x := []float64{1, 1, 0, 0.5}
	s := Solver{Caps: []float64{2, 2, 2, 2}, Groups: []int{0, 0, 1, 1}}
	s.Reset([]float64{1.5, 0, 1, 0, 0, 0.5, 0, 0, 1, 0, 1.5, 0, 0, 0, 0, 0.5}, x)
	s.Maximize(x, []float64{6, 5, -1, -1.8}, 1e-12)
	if !floats.EqualApprox(x, []float64{1.4, 0.6, 0.2, 0.3}, 1e-12) {
		t.Errorf("x = %v", x)
	}
}
