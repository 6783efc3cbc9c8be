// Package kernel holds the hot loops. On amd64 with AVX2 and FMA they run in
// assembly; elsewhere, and under the build tag noasm, their pure Go twins run.
// The two differ only in the order of their roundings.
//
// A slice that is too short is the caller's mistake and panics.
package kernel

// Rows is the fused wealth-and-gradient pass over a row-major matrix c of
// len(w) rows and len(x) columns:
//
//	for t := range w {
//		w[t] = Dot(row(c, t), x)
//		Axpy(g, 1/w[t], row(c, t))
//	}
func Rows(g, w, c, x []float64) {
	n := len(x)
	g, c = g[:n:len(g)], c[:len(w)*n:len(c)]
	done := rowsFast(g, w, c, x)
	rowsGo(g, w[done:], c[done*n:], x)
}

// Columns is [Rows] for rows from..from+len(w) of a matrix stored as columns,
// which is faster when the columns are few. It overwrites scratch, which holds
// four values a column.
func Columns(g, w []float64, columns [][]float64, from int, x, scratch []float64) {
	k := len(columns)
	g, x, scratch = g[:k:len(g)], x[:k:len(x)], scratch[:4*k:len(scratch)]
	for _, column := range columns {
		_ = column[from : from+len(w) : len(column)]
	}
	done := columnsFast(g, w, columns, from, x, scratch)
	columnsGo(g, w[done:], columns, from+done, x)
}

// MatVec multiplies a row-major matrix of len(dst) rows by x:
//
//	for t := range dst {
//		dst[t] = Dot(row(c, t), x)
//	}
func MatVec(dst, c, x []float64) {
	n := len(x)
	c = c[: len(dst)*n : len(c)]
	for t := matVecFast(dst, c, x); t < len(dst); t++ {
		dst[t] = Dot(c[t*n:(t+1)*n], x)
	}
}

// VecMat adds v times a row-major matrix of len(v) rows to dst:
//
//	for t := range v {
//		Axpy(dst, v[t], row(c, t))
//	}
func VecMat(dst, v, c []float64) {
	n := len(dst)
	c = c[: len(v)*n : len(c)]
	for t := vecMatFast(dst, v, c); t < len(v); t++ {
		Axpy(dst, v[t], c[t*n:(t+1)*n])
	}
}

// Gram adds the products of the k rows of a to the lower triangle of a k × k matrix:
//
//	for i := range k {
//		for j := range i + 1 {
//			dst[i*k+j] += Dot(row(a, i), row(a, j))
//		}
//	}
func Gram(dst, a []float64, k int) {
	n := len(a) / k
	if k >= 48 && n > 0 { // packing pays from here
		MultiplyLower(RowMajor(dst, k, k), 1, RowMajor(a, k, n), RowMajor(a, k, n).T())
		return
	}
	var products [64]float64
	for i := range k {
		for from := 0; from <= i; from += len(products) {
			// The kernel takes rows in fours; the products past the diagonal are not used.
			count := min(len(products), i+1-from)
			MatVec(products[:min((count+3)&^3, k-from)], a[from*n:], a[i*n:][:n])
			Axpy(dst[i*k+from:], 1, products[:count])
		}
	}
}

// Dot returns the sum of a[i]*b[i] over the length of a.
func Dot(a, b []float64) float64 {
	b = b[:len(a):len(b)]
	sum, done := dotFast(a, b)
	return sum + dotGo(a[done:], b[done:])
}

// Axpy adds a multiple of x to dst:
//
//	for i := range x {
//		dst[i] += a * x[i]
//	}
func Axpy(dst []float64, a float64, x []float64) {
	dst = dst[:len(x):len(dst)]
	done := axpyFast(dst, a, x)
	axpyGo(dst[done:], a, x[done:])
}

// Reciprocals writes 1/v[i] over the length of dst.
func Reciprocals(dst, v []float64) {
	v = v[:len(dst):len(v)]
	for i := reciprocalsFast(dst, v); i < len(dst); i++ {
		dst[i] = 1 / v[i]
	}
}

// ShiftAbove shifts the values above a level, clears the others, and returns their sum:
//
//	for i := range v {
//		if v[i] > level {
//			v[i] += shifts[i] + shift
//		} else {
//			v[i] = 0
//		}
//	}
func ShiftAbove(v, shifts []float64, shift, level float64) float64 {
	shifts = shifts[:len(v):len(shifts)]
	sum, done := shiftAboveFast(v, shifts, shift, level)
	return sum + shiftAboveGo(v[done:], shifts[done:], shift, level)
}
