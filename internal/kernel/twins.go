package kernel

func rowsGo(g, w, c, x []float64) {
	n := len(x)
	for t := range w {
		row := c[t*n : (t+1)*n]
		w[t] = dotGo(row, x)
		axpyGo(g, 1/w[t], row)
	}
}

func columnsGo(g, w []float64, columns [][]float64, from int, x []float64) {
	var inverse [128]float64
	for len(w) > 0 {
		m := min(len(w), len(inverse))
		clear(w[:m])
		for j, column := range columns {
			axpyGo(w, x[j], column[from:from+m])
		}
		for t := range m {
			inverse[t] = 1 / w[t]
		}
		for j, column := range columns {
			g[j] += dotGo(inverse[:m], column[from:])
		}
		w, from = w[m:], from+m
	}
}

func dotGo(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for len(a) >= 4 && len(b) >= 4 {
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
		a, b = a[4:], b[4:]
	}
	for i, v := range a {
		s0 += v * b[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyGo(dst []float64, a float64, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] += a * v
	}
}

func excessGo(dst, c, w []float64) {
	for i := range dst {
		dst[i] = (c[i] - w[i]) / w[i]
	}
}
