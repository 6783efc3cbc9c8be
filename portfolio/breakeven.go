package portfolio

import "math"

// breakEven finds the lowest fee at which r's lead over the benchmark, which pays
// that fee too, is gone.
func breakEven(r, benchmark *Run) float64 {
	lead := func(fee float64) float64 { return r.LogWealthAt(fee) - benchmark.LogWealthAt(fee) }
	low, atLow := 0.0, lead(0)
	if !(atLow > 1e-12) {
		return math.NaN()
	}
	high := MaxBreakEvenFee / 64
	atHigh := lead(high)
	for atHigh > 0 {
		if high == MaxBreakEvenFee {
			return math.Inf(1)
		}
		low, atLow, high = high, atHigh, 4*high
		atHigh = lead(high)
	}
	// The lead is nearly linear in the fee, so secant steps close in fast.
	for range 50 {
		fee := low + (high-low)*atLow/(atLow-atHigh)
		at := lead(fee)
		if math.Abs(at) < 1e-10 {
			return fee
		}
		if at > 0 {
			low, atLow = fee, at
		} else {
			high, atHigh = fee, at
		}
	}
	return low + (high-low)*atLow/(atLow-atHigh)
}
