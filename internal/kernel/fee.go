package kernel

import "math"

// This file has the loops over periods that end in a trade at a fee.

// Prices are what a unit of an asset fetches and costs: 1 − γ and 1 + γ, for a fee γ below 1.
type Prices struct{ Sell, Buy float64 }

// clip is the value nearest to level between Sell·c and Buy·c.
func (p Prices) clip(c, level float64) float64 { return min(max(level, p.Sell*c), p.Buy*c) }

// ofTrade is Sell for an asset that grew by more than the level, and otherwise Buy.
func (p Prices) ofTrade(c, level float64) float64 {
	if level < c {
		return p.Sell
	}
	return p.Buy
}

// Holding is an asset with a positive weight. Column has its growth c in each period.
type Holding struct {
	Column []float64
	Weight float64
	Prices
}

// LevelRun is the most periods that [ClippedLevels] and [TradedLevels] take at once.
const LevelRun = 256

const (
	// levelRounds is enough for bisection alone to find a level.
	levelRounds = 60
	// levelTolerance is the relative error that is left in a level.
	levelTolerance = 1e-13
	// levelMargin keeps a search off the ends of its bracket, where a root often lies.
	levelMargin = 0x1p-46
)

// ClippedLevels finds, for the periods from..from+len(levels), a root S of
//
//	excess(S) = Σ Weight·(a − S),  where a is S clipped to [Sell·c, Buy·c].
//
// It writes S to levels, S + excess(S) to proceeds, and to clipped the weight of the holdings
// whose a is not S. Where there is a range of roots, it takes the one nearest to Σ Weight·c.
func ClippedLevels(levels, proceeds, clipped []float64, holdings []Holding, from int) {
	checkLevels(levels, holdings, from)
	proceeds, clipped = proceeds[:len(levels):len(proceeds)], clipped[:len(levels):len(clipped)]
	for t := clippedLevelsFast(levels, proceeds, clipped, holdings, from); t < len(levels); t++ {
		levels[t], proceeds[t], clipped[t] = clippedLevelGo(holdings, from+t)
	}
}

// TradedLevels finds, for the periods from..from+len(levels), the least value G of
//
//	Σ Weight·w·c / Σ Weight·w,  where each w is Sell or Buy.
//
// It writes G to levels, and that ratio's numerator to proceeds.
func TradedLevels(levels, proceeds []float64, holdings []Holding, from int) {
	checkLevels(levels, holdings, from)
	proceeds = proceeds[:len(levels):len(proceeds)]
	for t := tradedLevelsFast(levels, proceeds, holdings, from); t < len(levels); t++ {
		levels[t], proceeds[t] = tradedLevelGo(holdings, from+t)
	}
}

func checkLevels(levels []float64, holdings []Holding, from int) {
	if len(levels) > LevelRun || len(holdings) == 0 {
		panic("kernel: too many periods, or no holdings")
	}
	for i := range holdings {
		column := holdings[i].Column
		_ = column[from : from+len(levels) : len(column)]
	}
}

// ClippedSums returns two sums over the length of c:
//
//	w := min(max(levels[t]/c[t], p.Sell), p.Buy)
//	sum += (w*c[t] - levels[t]) * scales[t]
//	logPrices += math.Log(w)
func ClippedSums(c, levels, scales []float64, p Prices) (sum, logPrices float64) {
	levels, scales = levels[:len(c):len(levels)], scales[:len(c):len(scales)]
	run := 512 // so many prices are multiplied before a logarithm is taken
	if p.Sell < 0.5 {
		run = 8
	}
	for from := 0; from < len(c); from += run {
		to := min(from+run, len(c))
		sum1, product1, done := clippedSumsFast(c[from:to], levels[from:], scales[from:], p)
		sum2, product2 := clippedSumsGo(c[from+done:to], levels[from+done:], scales[from+done:], p)
		sum, logPrices = sum+sum1+sum2, logPrices+math.Log(product1*product2)
	}
	return sum, logPrices
}

// TradedSum returns a sum over the length of c:
//
//	w := p.Buy
//	if levels[t] < c[t] {
//		w = p.Sell
//	}
//	sum += w * (c[t] - levels[t]) * scales[t]
func TradedSum(c, levels, scales []float64, p Prices) float64 {
	levels, scales = levels[:len(c):len(levels)], scales[:len(c):len(scales)]
	sum, done := tradedSumFast(c, levels, scales, p)
	return sum + tradedSumGo(c[done:], levels[done:], scales[done:], p)
}

// Deviations writes how far c lies from the levels, beyond what the prices can make up:
//
//	for t := range dst {
//		a := min(max(levels[t], p.Sell*c[t]), p.Buy*c[t])
//		dst[t] = (a - levels[t]) * scales[t]
//	}
func Deviations(dst, c, levels, scales []float64, p Prices) {
	n := len(dst)
	c, levels, scales = c[:n:len(c)], levels[:n:len(levels)], scales[:n:len(scales)]
	for t := deviationsFast(dst, c, levels, scales, p); t < n; t++ {
		dst[t] = (p.clip(c[t], levels[t]) - levels[t]) * scales[t]
	}
}

// clippedLevelGo uses Newton's method inside a bracket. The excess is positive below the least
// Buy·c and negative above the greatest Sell·c, and if those two cross, it is zero between them.
func clippedLevelGo(holdings []Holding, t int) (level, proceeds, clipped float64) {
	greatestSale, leastPurchase := 0.0, math.Inf(1)
	var sales, purchases float64
	for i := range holdings {
		h := &holdings[i]
		c := h.Column[t]
		greatestSale, leastPurchase = max(greatestSale, h.Sell*c), min(leastPurchase, h.Buy*c)
		sales, purchases = sales+h.Weight*h.Sell*c, purchases+h.Weight*h.Buy*c
	}
	low, high := max(sales, min(greatestSale, leastPurchase)), min(purchases, max(greatestSale, leastPurchase))
	level = min(max((sales+purchases)/2, low*(1+levelMargin)), high*(1-levelMargin))
	low, high = low*(1-levelMargin), high*(1+levelMargin)
	for round := 1; ; round++ {
		excess := 0.0
		clipped = 0
		for i := range holdings {
			h := &holdings[i]
			if a := h.clip(h.Column[t], level); a != level {
				excess, clipped = excess+h.Weight*(a-level), clipped+h.Weight
			}
		}
		if round == levelRounds || !(math.Abs(excess) > levelTolerance*clipped*level) {
			return level, level + excess, clipped
		}
		if excess > 0 {
			low = level
		} else {
			high = level
		}
		level += excess / clipped
		if !(level > low && level < high) {
			level = (low + high) / 2
		}
	}
}

// tradedLevelGo alternates between G and the sides of the trades. G falls each round, so it ends.
func tradedLevelGo(holdings []Holding, t int) (level, proceeds float64) {
	for level = math.Inf(1); ; {
		cost := 0.0
		proceeds = 0
		for i := range holdings {
			h := &holdings[i]
			weight := h.Weight * h.ofTrade(h.Column[t], level)
			proceeds, cost = proceeds+weight*h.Column[t], cost+weight
		}
		if !(proceeds/cost < level) {
			return level, proceeds
		}
		level = proceeds / cost
	}
}

func clippedSumsGo(c, levels, scales []float64, p Prices) (sum, product float64) {
	product = 1
	for t, growth := range c {
		w := min(max(levels[t]/growth, p.Sell), p.Buy)
		sum, product = sum+(w*growth-levels[t])*scales[t], product*w
	}
	return sum, product
}

func tradedSumGo(c, levels, scales []float64, p Prices) (sum float64) {
	for t, growth := range c {
		sum += p.ofTrade(growth, levels[t]) * (growth - levels[t]) * scales[t]
	}
	return sum
}
