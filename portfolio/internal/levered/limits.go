package levered

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// Limits are the weights that are allowed.
type Limits struct {
	// Long limits the sum of the long weights, and is positive. Short limits that of the short ones.
	Long, Short float64
	// Weight, if positive, caps each asset on both sides.
	Weight float64
	// Volatility, if positive, limits √(PerYear·xᵀΣx), with Σ the sample covariance of the market's Returns.
	Volatility float64
}

// Exposure is the most that the sizes of all positions in that many assets can sum to.
func (l Limits) Exposure(assets int) (sum float64) {
	for _, side := range l.set(assets) {
		sum += side.Total
	}
	return sum
}

// set has a simplex for each side that is allowed.
func (l Limits) set(assets int) (set simplices.Product) {
	most := cmp.Or(l.Weight, math.Inf(1))
	for _, limit := range []float64{l.Long, l.Short} {
		if total := min(limit, float64(assets)*most); total > 0 {
			caps := append(slices.Repeat([]float64{min(most, total)}, assets), total)
			set = append(set, simplices.Simplex{Caps: caps, Total: total})
		}
	}
	return set
}

// rounding is the share of a limit by which weights may pass it, and the weight that is taken for none.
const rounding = 1e-12

// pointOf is the variables of some weights. It reports whether they are in the set.
func pointOf(set simplices.Product, weights []float64) (point []float64, allowed bool) {
	cash := len(weights) - 1
	point, allowed = make([]float64, set.Dim()), len(set) > 1 || floats.Min(weights[:cash]) >= 0
	for side, part := range set.Parts() {
		sizes, slack := part.Of(point), part.Total
		for i, weight := range weights[:cash] {
			sizes[i] = max(0, signs[side]*weight)
			slack -= sizes[i]
			allowed = allowed && sizes[i] <= part.Caps[i]*(1+rounding)
		}
		allowed = allowed && slack >= -rounding*part.Total
		if slack > rounding*part.Total {
			sizes[cash] = slack
		}
	}
	return point, allowed
}

// weightsOf is the weights of a point, with cash last. An asset that is on both sides is netted,
// which can only save costs.
func weightsOf(set simplices.Product, point []float64) []float64 {
	weights := make([]float64, len(set[0].Caps))
	cash := len(weights) - 1
	for side, part := range set.Parts() {
		floats.AddScaled(weights[:cash], signs[side], part.Of(point)[:cash])
	}
	if rest := 1 - floats.Sum(weights); math.Abs(rest) > rounding {
		weights[cash] = rest
	}
	return weights
}

// withoutCash returns weights whose cash has gone to the largest position that is not at the cap.
// It is nil if there is none.
func (l Limits) withoutCash(weights []float64) []float64 {
	cash, largest, size := len(weights)-1, -1, 0.0
	for i, weight := range weights[:cash] {
		if capped := l.Weight > 0 && math.Abs(weight) > l.Weight-math.Abs(weights[cash]); !capped && math.Abs(weight) > size {
			largest, size = i, math.Abs(weight)
		}
	}
	if largest < 0 {
		return nil
	}
	invested := slices.Clone(weights)
	invested[largest], invested[cash] = weights[largest]+weights[cash], 0
	return invested
}
