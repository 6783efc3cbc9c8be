package simplexproj

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// vectors calls test with seeded vectors of many lengths, sizes and shapes.
func vectors(test func(s []float64)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 3, 7, 36, 1000, 1_000_000} {
		for _, scale := range []float64{0, 1e-300, 1e-6, 1, float64(n), 1e12, 1e290} {
			s := make([]float64, n)
			for i := range s {
				s[i] = scale * rng.NormFloat64()
			}
			test(s)
			clear(s)
			s[0] = scale // one leader and a crowd: the slowest shape for Newton's method
			test(s)
		}
	}
}

func TestBarrierByHand(t *testing.T) {
	// 1/λ + 1/(λ + 1.5) = 1 at λ = 1.5.
	x := []float64{3, 0}
	Barrier(x, x, 2)
	if !floats.EqualApprox(x, []float64{2.0 / 3, 1.0 / 3}, 1e-15) {
		t.Errorf("got %v", x)
	}
}

func TestBarrierOptimality(t *testing.T) {
	vectors(func(s []float64) {
		x := make([]float64, len(s))
		Barrier(x, s, 1)
		top := floats.MaxIdx(s)
		if sum := floats.SumCompensated(x); math.Abs(sum-1) > 1e-10 {
			t.Fatalf("n = %d: weights sum to %v", len(s), sum)
		}
		for i := range s { // s_i + 1/x_i is the same for every i
			if want := 1/x[top] + (s[top] - s[i]); !(math.Abs(x[i]*want-1) < 1e-9) {
				t.Fatalf("n = %d: 1/x[%d] = %v, want %v", len(s), i, 1/x[i], want)
			}
		}
	})
}

func TestBarrierAtTheEndsOfTheFloats(t *testing.T) {
	for _, beta := range []float64{5e-324, 1} {
		x := []float64{math.MaxFloat64, -math.MaxFloat64, 0}
		Barrier(x, x, beta)
		if x[0] != 1 || !(x[1] > 0) || !(x[2] > 0) {
			t.Errorf("β = %g: got %v", beta, x)
		}
	}
}

func TestProjectionsIgnoreAConstant(t *testing.T) {
	barrier := func(dst, s []float64) { Barrier(dst, s, 0.5) }
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 1; n < 60; n++ {
		s := make([]float64, n)
		for i := range s {
			s[i] = float64(rng.IntN(4096)) / 1024 // so that the shift is exact
		}
		for _, project := range []func(dst, s []float64){barrier, Euclidean} {
			x, y := make([]float64, n), slices.Clone(s)
			floats.AddConst(-1<<40, y)
			project(x, s)
			project(y, y)
			if !slices.Equal(x, y) {
				t.Fatalf("%v became %v", x, y)
			}
		}
	}
}

func TestBarrierStepBound(t *testing.T) {
	vectors(func(s []float64) {
		d := make([]float64, len(s))
		lambda := distances(d, s, 1)
		for range int(math.Ceil((2 + 7*math.Log2(float64(len(s)))) / 4)) {
			sum, squares := moments(d, lambda)
			lambda = newton(lambda, sum, squares)
		}
		if sum, squares := moments(d, lambda); !(4*(sum-1)*(sum-1) <= squares) {
			t.Errorf("n = %d: not in the quadratic region after (7.6) steps", len(s))
		}
	})
}

func TestEuclideanOptimality(t *testing.T) {
	vectors(func(v []float64) {
		x := make([]float64, len(v))
		Euclidean(x, v)
		if sum := floats.SumCompensated(x); math.Abs(sum-1) > 1e-6 {
			t.Fatalf("n = %d: weights sum to %v", len(v), sum)
		}
		top := floats.MaxIdx(v)
		for i := range v {
			if want := max(0, x[top]-(v[top]-v[i])); math.Abs(x[i]-want) > 1e-12 {
				t.Fatalf("n = %d: x[%d] = %v, want %v", len(v), i, x[i], want)
			}
		}
	})
}

func TestProjectionsDoNotAllocate(t *testing.T) {
	s, x := []float64{1, 5, -2, 0.5}, make([]float64, 4)
	if n := testing.AllocsPerRun(10, func() { Barrier(x, s, 1); Euclidean(x, s) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestSpectahedronOptimality(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, n := range []int{1, 2, 9, 30} {
		s, x := mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
		for i := range n {
			for j := i; j < n; j++ {
				s.SetSym(i, j, 10*rng.NormFloat64())
			}
		}
		var sum mat.Dense // S + βX⁻¹ is a multiple of the identity
		if err := Spectahedron(x, s, 2); err != nil {
			t.Fatal(err)
		}
		if err := sum.Inverse(x); err != nil {
			t.Fatal(err)
		}
		sum.Scale(2, &sum)
		sum.Add(&sum, s)
		want := mat.NewDiagDense(n, slices.Repeat([]float64{sum.At(0, 0)}, n))
		var chol mat.Cholesky
		if !mat.EqualApprox(&sum, want, 1e-8) || math.Abs(x.Trace()-1) > 1e-12 || !chol.Factorize(x) {
			t.Errorf("n = %d: not the maximiser", n)
		}
	}
}

func TestSpectahedronAtEveryScale(t *testing.T) {
	// The eigenvalues are ±scale, with the eigenvectors (1, 1) and (1, −1).
	for _, scale := range []float64{0, 1e-9, 1, 1e7, 1e9, 1e200} {
		x, want := mat.NewSymDense(2, nil), []float64{scale, -scale}
		if err := Spectahedron(x, mat.NewSymDense(2, []float64{0, scale, scale, 0}), 1); err != nil {
			t.Fatal(err)
		}
		Barrier(want, want, 1)
		off := (want[0] - want[1]) / 2
		if !floats.EqualApprox(x.RawSymmetric().Data, []float64{0.5, off, off, 0.5}, 1e-9) {
			t.Errorf("scale %g: got %v, want 0.5 on the diagonal and %g off it", scale, x.RawSymmetric().Data, off)
		}
	}
}
