//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

// Each fast path does as many whole vectors as fit and returns how many rows or
// elements that was. The caller has checked the lengths.

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// tailMask, read from index 4−r, selects the first r lanes of a vector.
var tailMask = [8]int64{-1, -1, -1, -1}

//go:noescape
func rowsAVX2(grad, w, c, x *float64, n, rows int, mask *int64)

//go:noescape
func matVecAVX2(dst, c, x *float64, n, rows int, mask *int64)

//go:noescape
func columnsAVX2(lanes, w *float64, columns *[]float64, x *float64, k, from, rows int)

//go:noescape
func dotAVX2(a, b *float64, n int) float64

//go:noescape
func axpyAVX2(dst *float64, a float64, x *float64, n int)

//go:noescape
func reciprocalsAVX2(dst, v *float64, n int)

//go:noescape
func vecMatAVX2(dst, v, c *float64, n, rows int)

//go:noescape
func productAVX2(w *float64, n int, mantissas, least *[4]float64, exponents *[4]int64)

func rowsFast(g, w, c, x []float64) int {
	rows := len(w) &^ 3
	if !useAVX2 || rows == 0 || len(x) == 0 {
		return 0
	}
	rowsAVX2(&g[0], &w[0], &c[0], &x[0], len(x), rows, &tailMask[4-len(x)&3])
	return rows
}

func matVecFast(dst, c, x []float64) int {
	rows := len(dst) &^ 3
	if !useAVX2 || rows == 0 || len(x) == 0 {
		return 0
	}
	matVecAVX2(&dst[0], &c[0], &x[0], len(x), rows, &tailMask[4-len(x)&3])
	return rows
}

func columnsFast(g, w []float64, columns [][]float64, from int, x, lanes []float64) int {
	rows := len(w) &^ 15
	if !useAVX2 || rows == 0 || len(x) == 0 {
		return 0
	}
	clear(lanes)
	columnsAVX2(&lanes[0], &w[0], &columns[0], &x[0], len(x), from, rows)
	for j := range g {
		g[j] += (lanes[4*j] + lanes[4*j+1]) + (lanes[4*j+2] + lanes[4*j+3])
	}
	return rows
}

func dotFast(a, b []float64) (float64, int) {
	n := len(a) &^ 3
	if !useAVX2 || n == 0 {
		return 0, 0
	}
	return dotAVX2(&a[0], &b[0], n), n
}

func axpyFast(dst []float64, a float64, x []float64) int {
	n := len(x) &^ 3
	if !useAVX2 || n == 0 {
		return 0
	}
	axpyAVX2(&dst[0], a, &x[0], n)
	return n
}

func vecMatFast(dst, v, c []float64) int {
	rows := len(v) &^ 7
	if !useAVX2 || rows == 0 || len(dst) == 0 {
		return 0
	}
	vecMatAVX2(&dst[0], &v[0], &c[0], len(dst), rows)
	return rows
}

func reciprocalsFast(dst, v []float64) int {
	n := len(dst) &^ 3
	if !useAVX2 || n == 0 {
		return 0
	}
	reciprocalsAVX2(&dst[0], &v[0], n)
	return n
}

func productFast(w []float64) (mantissa float64, exponent int, least float64, done int) {
	n := len(w) &^ 7
	if !useAVX2 || n == 0 {
		return 1, 0, 1, 0
	}
	var m, l [4]float64
	var e [4]int64
	productAVX2(&w[0], n, &m, &l, &e)
	return m[0] * m[1] * m[2] * m[3], int(e[0]+e[1]+e[2]+e[3]) - n*exponentBias, min(l[0], l[1], l[2], l[3]), n
}

//go:noescape
func tileAVX2(c *float64, stride int, a, b *float64, depth int)

func tileFast(c []float64, stride int, a, b []float64) bool {
	if useAVX2 {
		tileAVX2(&c[0], stride, &a[0], &b[0], len(a)/tileRows)
	}
	return useAVX2
}

//go:noescape
func shiftAboveAVX2(v, shifts *float64, shift, level float64, n int) float64

func shiftAboveFast(v, shifts []float64, shift, level float64) (float64, int) {
	n := len(v) &^ 3
	if !useAVX2 || n == 0 {
		return 0, 0
	}
	return shiftAboveAVX2(&v[0], &shifts[0], shift, level, n), n
}
