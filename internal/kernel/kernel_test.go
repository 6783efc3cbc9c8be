package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// guarded hands out slices that start at a chosen alignment between NaNs, so
// that a stray read spoils the result and a stray write is seen.
type guarded struct {
	t      *testing.T
	rng    *rand.Rand
	offset int
}

func (g guarded) slice(n int) []float64 {
	whole := slices.Repeat([]float64{math.NaN()}, n+16)
	from := 4 + g.offset
	inner := whole[from : from+n]
	for i := range inner {
		inner[i] = 0.5 + g.rng.Float64()
	}
	g.t.Cleanup(func() {
		for i, v := range whole {
			if (i < from || i >= from+n) && !math.IsNaN(v) {
				g.t.Errorf("wrote element %d of a slice of %d", i-from, n)
			}
		}
	})
	return inner
}

func (g guarded) same(what string, got, want []float64) {
	g.t.Helper()
	if !floats.EqualApprox(got, want, 1e-12) {
		g.t.Fatalf("%s at offset %d:\n got %v\nwant %v", what, g.offset, got, want)
	}
}

func everyAlignment(t *testing.T, test func(g guarded, n int)) {
	t.Helper()
	for offset := range 4 {
		for n := range 41 {
			test(guarded{t, rand.New(rand.NewPCG(uint64(n), 1)), offset}, n)
		}
	}
}

func TestRowsByHand(t *testing.T) {
	g, w := []float64{10, 20}, make([]float64, 4)
	Rows(g, w, []float64{1, 3, 2, 6, 1, 1, 4, 0}, []float64{0.5, 0.5})
	if !slices.Equal(w, []float64{2, 4, 1, 2}) || !slices.Equal(g, []float64{14, 24}) {
		t.Errorf("w = %v, g = %v", w, g)
	}
}

func TestMatrixKernelsMatchTheirTwin(t *testing.T) {
	everyAlignment(t, func(g guarded, n int) {
		for rows := 0; rows < 36 && n > 0; rows++ {
			c, x, start := g.slice(rows*n), g.slice(n), g.slice(n)
			wantG, wantW := slices.Clone(start), make([]float64, rows)
			rowsGo(wantG, wantW, c, x)

			grad, w := g.slice(n), g.slice(rows)
			copy(grad, start)
			Rows(grad, w, c, x)
			g.same("Rows", slices.Concat(grad, w), slices.Concat(wantG, wantW))

			w = g.slice(rows)
			MatVec(w, c, x)
			g.same("MatVec", w, wantW)

			Reciprocals(w, wantW)
			copy(grad, start)
			VecMat(grad, w, c)
			g.same("VecMat", grad, wantG)

			columns := make([][]float64, n)
			for j := range columns {
				columns[j] = g.slice(3 + rows)
				for r := range rows {
					columns[j][3+r] = c[r*n+j]
				}
			}
			w = g.slice(rows)
			copy(grad, start)
			Columns(grad, w, columns, 3, x, g.slice(4*n))
			g.same("Columns", slices.Concat(grad, w), slices.Concat(wantG, wantW))
		}
	})
}

func TestVectorKernelsMatchTheirTwins(t *testing.T) {
	everyAlignment(t, func(g guarded, n int) {
		a, b, dst := g.slice(n), g.slice(n), g.slice(n)
		g.same("Dot", []float64{Dot(a, b), dotGo(a, b)}, slices.Repeat([]float64{floats.Dot(a, b)}, 2))
		g.same("LogSum", []float64{LogSum(a)}, []float64{plainLogSum(a)})

		want := slices.Clone(dst)
		axpyGo(want, 0.3, a)
		Axpy(dst, 0.3, a)
		g.same("Axpy", dst, want)

		Reciprocals(dst, a)
		g.same("Reciprocals", floats.MulTo(want, dst, a), slices.Repeat([]float64{1}, n))
	})
}

func TestLogSumAtAnySize(t *testing.T) {
	for v, log := range map[float64]float64{
		1: 0, 1.999: math.Log(1.999), 1e300: 300 * math.Ln10, 1e-300: -300 * math.Ln10,
		0x1p-1070: -1070 * math.Ln2, 0: math.Inf(-1),
	} {
		got, want := LogSum(slices.Repeat([]float64{v}, 5003)), 5003*log
		if got != want && !(math.Abs(got-want) <= 1e-12*math.Abs(want)) {
			t.Errorf("5003 × ln %g = %v, want %v", v, got, want)
		}
	}
}

func TestShortSlicePanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("Dot read past the length of b")
		}
	}()
	Dot(make([]float64, 8), make([]float64, 4, 8))
}

// BenchmarkPass sets the fused pass beside a plain read of the same bytes.
func BenchmarkPass(b *testing.B) {
	for _, size := range [][2]int{{5651, 36}, {5040, 500}, {50400, 500}} {
		rows, n := size[0], size[1]
		c, x := slices.Repeat([]float64{1.01}, rows*n), slices.Repeat([]float64{1 / float64(n)}, n)
		g, w := make([]float64, n), make([]float64, rows)
		for _, pass := range []struct {
			name string
			run  func()
		}{
			{"fused", func() { Rows(g, w, c, x) }},
			{"twin", func() { rowsGo(g, w, c, x) }},
			{"read", func() { Dot(c[:len(c)/2], c[len(c)/2:]) }},
		} {
			b.Run(fmt.Sprintf("%dx%d/%s", rows, n, pass.name), func(b *testing.B) {
				b.SetBytes(int64(8 * len(c)))
				for b.Loop() {
					pass.run()
				}
			})
		}
	}
}
