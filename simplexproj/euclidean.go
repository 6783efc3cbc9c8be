package simplexproj

// Euclidean writes to dst the point of the simplex nearest to v: x_i = max(v_i − τ, 0),
// with τ found by Michelot's iteration, which needs no sorting.
//
// Euclidean does not allocate, and dst may be v. It panics unless the lengths are
// equal and positive and the entries of v are finite.
func Euclidean(dst, v []float64) {
	top := largest(dst, v)
	for i := range v {
		dst[i] = v[i] - top
	}
	tau := -1.0 // the largest entry, now 0, gets at most 1
	for kept := len(dst) + 1; ; {
		sum, count := 0.0, 0
		for _, d := range dst {
			if d > tau {
				sum += d
				count++
			}
		}
		if count >= kept {
			break
		}
		tau, kept = (sum-1)/float64(count), count
	}
	for i, d := range dst {
		dst[i] = 0
		if d > tau {
			dst[i] = d - tau
		}
	}
}
