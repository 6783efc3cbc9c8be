package levered

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// spareShare is how far the scale Λ lies above the limits' sum. Some of the mix then always trades
// free, which keeps the majorant smooth.
const spareShare = 1.0 / 16

// MaxFeeTimesLimits is the most that the fee times the sum of the limits may be. At 1, the fee on
// closing the positions would take all the wealth.
const MaxFeeTimesLimits = 0.9

// fee is what trades cost, in truth or in the majorant.
//
// The sizes over Λ, and a remainder that trades free, are a mix that sums to 1. With the fee γΛ,
// its trades cost what the positions' do. So the kernels for fully invested weights serve.
type fee struct {
	market *Market
	rate   float64 // γ
	scale  float64 // Λ
	// majorant chooses the concave bound over the true growth.
	majorant    bool
	listingFees []float64

	// At the last point, for each stretch: the growth that parts the positions that are cut from those
	// that are added to, the proceeds at the prices of those trades, and the share of the mix that is
	// not within the fee of that growth.
	levels, proceeds, clipped []float64
	firstCost                 float64 // of the first purchase, for each unit of wealth that is left

	remainder []float64
	holdings  []kernel.Holding
	breaks    []int
}

func (f *fee) prices() kernel.Prices {
	return kernel.Prices{Sell: 1 - f.rate*f.scale, Buy: 1 + f.rate*f.scale}
}

// charged is the stretches whose closing rebalance charges an asset. The last stretch has none.
func (f *fee) charged(asset int) span { return f.market.charged[asset].below(len(f.levels) - 1) }

// settle finds the levels and proceeds at the face's point x, from the growths before the fee.
func (f *fee) settle(growths []float64, positions []position, x []float64) {
	count := len(growths)
	f.levels, f.proceeds = resize(f.levels, count), resize(f.proceeds, count)
	f.clipped, f.remainder = resize(f.clipped, count), resize(f.remainder, count)
	f.breaks, f.firstCost = append(f.breaks[:0], count), 1
	for _, p := range positions {
		charged := f.charged(p.asset)
		f.breaks = append(f.breaks, charged.from, charged.to)
		if f.isBoughtFirst(p.asset) {
			f.firstCost += f.rate * x[p.place]
		}
	}
	slices.Sort(f.breaks)
	from := 0
	for _, end := range f.breaks {
		for from < end {
			to := min(end, from+kernel.LevelRun)
			f.settleRun(span{from, to}, growths, positions, x)
			from = to
		}
	}
}

// settleRun is settle for some stretches that charge the same positions.
func (f *fee) settleRun(run span, growths []float64, positions []position, x []float64) {
	remainder, free := f.remainder[run.from:run.to], 1.0
	copy(remainder, growths[run.from:])
	f.holdings = f.holdings[:0]
	for _, p := range positions {
		if share := x[p.place] / f.scale; share > 0 && f.charged(p.asset).contains(run.from) {
			f.holdings = append(f.holdings, kernel.Holding{Column: p.column, Weight: share, Prices: f.prices()})
			kernel.Axpy(remainder, -share, p.column[run.from:run.to])
			free -= share
		}
	}
	floats.Scale(1/free, remainder)
	f.holdings = append(f.holdings, kernel.Holding{Column: f.remainder, Weight: free, Prices: kernel.Prices{Sell: 1, Buy: 1}})
	levels, proceeds := f.levels[run.from:run.to], f.proceeds[run.from:run.to]
	if f.majorant {
		kernel.ClippedLevels(levels, proceeds, f.clipped[run.from:], f.holdings, run.from)
	} else {
		kernel.TradedLevels(levels, proceeds, f.holdings, run.from)
	}
}

func (f *fee) isBoughtFirst(asset int) bool { return f.market.Listings[asset].From == 0 }

// logGrowth is the value at the last point, but for the part that is linear in the sizes.
func (f *fee) logGrowth() float64 {
	if f.majorant {
		return kernel.LogSum(f.proceeds)
	}
	return kernel.LogSum(f.levels) - math.Log(f.firstCost)
}

// entryCost is the part of a position's slope that is lost outside the rebalances. Of that, linear
// is what logGrowth leaves out.
func (f *fee) entryCost(asset int) (cost, linear float64) {
	first := 0.0
	if f.isBoughtFirst(asset) {
		first = f.rate
	}
	if f.majorant {
		cost = math.Log1p(first*f.scale) / f.scale
		return cost, cost
	}
	return first/f.firstCost + f.listingFees[asset], f.listingFees[asset]
}

// tradingCost is the part of a position's slope that is lost in the rebalances. Of that, linear is
// what logGrowth leaves out. The scales are 1 over the proceeds.
func (f *fee) tradingCost(asset int, column, scales []float64) (cost, linear float64) {
	charged := f.charged(asset)
	if charged.from == charged.to {
		return 0, 0
	}
	column, scales = column[charged.from:charged.to], scales[charged.from:charged.to]
	levels := f.levels[charged.from:charged.to]
	var paid, logPrices float64
	if f.majorant {
		paid, logPrices = kernel.ClippedSums(column, levels, scales, f.prices())
	} else {
		paid = kernel.TradedSum(column, levels, scales, f.prices())
	}
	free := kernel.TradedSum(column, levels, scales, kernel.Prices{Sell: 1, Buy: 1})
	return (free - paid + logPrices) / f.scale, logPrices / f.scale
}

// addTrades adds to the slopes of the proceeds in a position's size what its trades cost in the
// majorant, from that stretch on.
func (f *fee) addTrades(dst []float64, p *position, from int) {
	charged, perSize := f.charged(p.asset).overlap(span{from, from + len(dst)}), 1/f.scale
	for k := charged.from; k < charged.to; k++ {
		most := f.rate * p.column[k]
		dst[k-from] += min(max((f.levels[k]-p.column[k])*perSize, -most), most)
	}
}
