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

func tileGo(c []float64, stride int, a, b []float64) {
	for j := 0; j < tileColumns; j += 2 {
		var s00, s01, s10, s11, s20, s21, s30, s31 float64
		for k := range len(a) / tileRows {
			x, y := (*[tileRows]float64)(a[k*tileRows:]), (*[2]float64)(b[k*tileColumns+j:])
			s00, s01, s10, s11 = s00+x[0]*y[0], s01+x[0]*y[1], s10+x[1]*y[0], s11+x[1]*y[1]
			s20, s21, s30, s31 = s20+x[2]*y[0], s21+x[2]*y[1], s30+x[3]*y[0], s31+x[3]*y[1]
		}
		for r, sums := range [tileRows][2]float64{{s00, s01}, {s10, s11}, {s20, s21}, {s30, s31}} {
			c[r*stride+j] += sums[0]
			c[r*stride+j+1] += sums[1]
		}
	}
}

func shiftAboveGo(v, shifts []float64, shift, level float64) (sum float64) {
	for i, value := range v {
		v[i] = 0
		if value > level {
			v[i] = value + (shifts[i] + shift)
			sum += v[i]
		}
	}
	return sum
}
