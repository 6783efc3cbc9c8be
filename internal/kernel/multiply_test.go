package kernel

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func randomDense(random *rand.Rand, rows, columns int) *mat.Dense {
	m := mat.NewDense(rows, columns, nil)
	m.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, m)
	return m
}

func viewOf(m *mat.Dense) Matrix {
	return RowMajor(m.RawMatrix().Data, m.RawMatrix().Rows, m.RawMatrix().Cols)
}

func TestMultiplyAgreesWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 40 {
		most := []int{14, 300}[trial%2]
		m, k, n := 1+random.IntN(most), 1+random.IntN(most), 1+random.IntN(most)
		a, b, c := randomDense(random, k, m), randomDense(random, k, n), randomDense(random, m, n)
		want, lower := &mat.Dense{}, mat.DenseCopyOf(c)
		want.Mul(a.T(), b)
		want.Apply(func(i, j int, v float64) float64 { return c.At(i, j) - 2*v }, want)
		wantLower := mat.DenseCopyOf(c)
		wantLower.Apply(func(i, j int, v float64) float64 { return []float64{v, want.At(i, j)}[min(1, max(0, i-j+1))] }, c)
		Multiply(viewOf(c), -2, viewOf(a).T(), viewOf(b))
		MultiplyLower(viewOf(lower), -2, viewOf(a).T(), viewOf(b))
		expect.AllNear(t, "the product", c.RawMatrix().Data, want.RawMatrix().Data, 1e-11)
		expect.AllNear(t, "its lower triangle", lower.RawMatrix().Data, wantLower.RawMatrix().Data, 1e-11)
	}
}

func BenchmarkMultiply800(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	x, y, z := randomDense(random, 800, 800), randomDense(random, 800, 800), randomDense(random, 800, 800)
	b.Run("kernel", func(b *testing.B) {
		for b.Loop() {
			Multiply(viewOf(z), 1, viewOf(x), viewOf(y))
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			z.Mul(x, y)
		}
	})
}

func TestShiftAbove(t *testing.T) {
	v := []float64{1, -1, 0.5, 2, 0, 3}
	expect.Near(t, "the sum", ShiftAbove(v, []float64{10, 20, 30, 40, 50, 60}, 100, 0.5), 416, 0)
	expect.AllNear(t, "the values", v, []float64{111, 0, 0, 142, 0, 163}, 0)
}
