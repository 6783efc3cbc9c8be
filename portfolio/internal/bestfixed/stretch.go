package bestfixed

import "math"

// This file has the arithmetic of one stretch.

// charge is an asset's fee at one rebalance, as the two ends of its price w.
type charge struct {
	sell, buy float64 // 1 − γ and 1 + γ
	// ln w at those ends is mid − half and mid + half.
	mid, half float64
}

func newCharge(fee float64) charge {
	low, high := math.Log1p(-fee), math.Log1p(fee)
	return charge{sell: 1 - fee, buy: 1 + fee, mid: (low + high) / 2, half: (high - low) / 2}
}

// priced is w·r for the best w at the level S: S itself, if the fee allows.
func (c *charge) priced(r, level float64) float64 { return min(max(level, c.sell*r), c.buy*r) }

// logPrice is ln w, for a growth r that was priced at a.
func (c *charge) logPrice(r, a, level float64) float64 {
	if a == level {
		return math.Log(level / r)
	}
	return c.mid + math.Copysign(c.half, level-a)
}

// price is the w of a true trade: an asset that grew less than the level is bought.
func (c *charge) price(r, level float64) float64 { return 1 + math.Copysign(c.buy-1, level-r) }

// majorantLevel finds the root S of S = ⟨w∘R, x⟩, with w = S/R clipped, by Newton's method
// inside a bracket. It also returns the weight of the assets that are clipped. Any S gives a
// true bound, and the root the best.
func majorantLevel(row, x []float64, charges []charge, fee float64) (level, clipped float64) {
	for j, r := range row {
		level += x[j] * r
	}
	low, high := (1-fee)*level, (1+fee)*level
	for range 60 {
		excess := 0.0
		clipped = 0
		for j, r := range row {
			if a := charges[j].priced(r, level); a != level {
				excess, clipped = excess+x[j]*(a-level), clipped+x[j]
			}
		}
		if !(math.Abs(excess) > 1e-13*clipped*level) {
			break
		}
		if excess > 0 {
			low = level
		} else {
			high = level
		}
		if level += excess / clipped; !(level > low && level < high) {
			level = (low + high) / 2
		}
	}
	return level, clipped
}

// tied reports whether every level in some range is a root, because the assets that are
// held all grew within the fee of each other.
func tied(row, x []float64, charges []charge) bool {
	low, high := 0.0, math.Inf(1)
	for j, r := range row {
		if x[j] > 0 {
			low, high = max(low, charges[j].sell*r), min(high, charges[j].buy*r)
		}
	}
	return low < high
}

// exactLevel returns G and ⟨w∘R, x⟩, by iterating between G and the sides of the trades.
// G falls each round, so it ends.
func exactLevel(row, x []float64, charges []charge) (level, proceeds float64) {
	for j, r := range row {
		level += x[j] * r
	}
	for {
		cost := 0.0
		proceeds = 0
		for j, r := range row {
			weight := x[j] * charges[j].price(r, level)
			proceeds, cost = proceeds+weight*r, cost+weight
		}
		if !(proceeds/cost < level) {
			return level, proceeds
		}
		level = proceeds / cost
	}
}
