package kernel

import "math"

const (
	// productRun is how many mantissas, each below 2, are multiplied before the
	// product is scaled back.
	productRun     = 512
	smallestNormal = 0x1p-1022
	mantissaMask   = 1<<52 - 1
	exponentBias   = 1023
)

// LogSum returns the sum of ln w[t] for finite, non-negative w. It takes one
// logarithm: mantissas are multiplied and exponents are added as integers.
func LogSum(w []float64) float64 {
	mantissa, exponent := 1.0, 0
	for rest := w; len(rest) > 0; {
		run := rest[:min(len(rest), productRun)]
		rest = rest[len(run):]
		m1, e1, least1, done := productFast(run)
		m2, e2, least2 := productGo(run[done:])
		if !(min(least1, least2) >= smallestNormal) {
			return plainLogSum(w)
		}
		m, e := math.Frexp(mantissa * m1 * m2)
		mantissa, exponent = m, exponent+e+e1+e2
	}
	if mantissa < math.Sqrt2/2 {
		mantissa, exponent = 2*mantissa, exponent-1
	}
	return math.Log(mantissa) + float64(exponent)*math.Ln2
}

// productGo returns the product of w as mantissa·2^exponent, and the least w.
func productGo(w []float64) (mantissa float64, exponent int, least float64) {
	mantissa, least = 1, math.MaxFloat64
	for _, v := range w {
		bits := math.Float64bits(v)
		mantissa *= math.Float64frombits(bits&mantissaMask | exponentBias<<52)
		exponent += int(bits>>52) - exponentBias
		if v < least {
			least = v
		}
	}
	return mantissa, exponent, least
}

// plainLogSum serves zeros and subnormal values, whose bits are laid out differently.
func plainLogSum(w []float64) (sum float64) {
	for _, v := range w {
		m, e := math.Frexp(v)
		sum += math.Log(m) + float64(e)*math.Ln2
	}
	return sum
}
