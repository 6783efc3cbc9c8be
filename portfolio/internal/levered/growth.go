package levered

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/logwealth"
)

// growth is the log wealth of some positions over a history, after the spread and the fee.
type growth struct {
	tables
	debt debt
	fee  fee

	// At the last point, for each stretch: the growth before the fee, and the slope of the log wealth in it.
	beforeFee, scales []float64
	products          logwealth.Products
}

func (g *growth) begin(m *Market, h History, sides int) {
	k := m.stretchOf(h.Periods - 1)
	shortOpen := slices.Clone(h.Open)
	m.addShortFee(shortOpen, span{m.Starts[k], h.Periods})
	g.sidesDiffer = !m.Borrowing.Short.IsFree()
	g.extend(sides, [2][]float64{m.Rows[:k*m.width()], m.shortRows[:k*m.width()]}, [2][]float64{h.Open, shortOpen})
	g.beforeFee, g.scales = resize(g.beforeFee, k+1), resize(g.scales, k+1)
	g.debt.begin(m, h.Periods)
	g.fee.market, g.fee.listingFees = m, h.ListingFees
}

func (g *growth) paysFee() bool { return g.fee.rate > 0 }

// evaluate returns the value at the face's point x, and adds the slopes there. The value is −Inf if
// some stretch ends with nothing.
func (g *growth) evaluate(slopes, x []float64) (value float64) {
	g.combine(g.beforeFee, x)
	g.debt.charge(g.beforeFee, &g.tables, x)
	if !allPositive(g.beforeFee) {
		return math.Inf(-1)
	}
	if g.paysFee() {
		g.fee.settle(g.beforeFee, g.positions, x)
		if !allPositive(g.fee.levels) || !allPositive(g.fee.proceeds) {
			return math.Inf(-1)
		}
		value = g.fee.logGrowth()
		kernel.Reciprocals(g.scales, g.fee.proceeds)
	} else {
		value = kernel.LogSum(g.beforeFee)
		kernel.Reciprocals(g.scales, g.beforeFee)
	}

	g.addSlopes(slopes, 1, g.scales)
	g.debt.differentiate(g.cash, g.scales)
	for _, p := range g.positions {
		slopes[p.place] -= p.sign * g.debt.slope(p.asset, g.cash, func(k int) float64 { return p.column[k] })
		if g.paysFee() {
			entry, linearEntry := g.fee.entryCost(p.asset)
			trading, linearTrading := g.fee.tradingCost(p.asset, p.column, g.scales)
			slopes[p.place] -= entry + trading
			value -= x[p.place] * (linearEntry + linearTrading)
		}
	}
	return value
}

func allPositive(v []float64) bool {
	return !slices.ContainsFunc(v, func(x float64) bool { return !(x > 0) })
}

// addAll adds the slope of every variable at the last point. The fee of the rebalances only lowers a
// slope, so it is worked out only for the variables that matter without it.
func (g *growth) addAll(slopes []float64, matters func(variable int, bound float64) bool) {
	g.addAllSlopes(slopes, 1, g.scales)
	for side := range g.sides {
		table := &g.sides[side]
		for asset := range table.Assets() - 1 {
			variable := side*table.Assets() + asset
			slopes[variable] -= signs[side] * g.debt.slope(asset, g.cash, func(k int) float64 { return table.Row(k)[asset] })
			if !g.paysFee() {
				continue
			}
			entry, _ := g.fee.entryCost(asset)
			slopes[variable] -= entry
			if matters(variable, slopes[variable]) {
				trading, _ := g.fee.tradingCost(asset, table.Column(asset), g.scales)
				slopes[variable] -= trading
			}
		}
	}
}

// addHessian adds an estimate of minus the Hessian at some places to the lower triangle of dst.
func (g *growth) addHessian(dst []float64, places []int) {
	g.products.Gram(dst, g, len(g.scales), places)
	for row, j := range places {
		for column, l := range places[:row+1] {
			if p, q := g.byPlace[j], g.byPlace[l]; p != nil && q != nil {
				dst[row*len(places)+column] += p.sign * q.sign * g.debt.curvature(p.asset, q.asset)
			}
		}
	}
}

func (g *growth) isMajorant() bool { return g.paysFee() && g.fee.majorant }

// Scales implements [logwealth.Factor].
func (g *growth) Scales(dst []float64, from int) {
	copy(dst, g.scales[from:])
	if g.isMajorant() {
		for k := range dst {
			dst[k] /= math.Sqrt(g.fee.clipped[from+k])
		}
	}
}

// Deviations implements [logwealth.Factor].
func (g *growth) Deviations(dst, scales []float64, place, from int) {
	p, to := g.byPlace[place], from+len(dst)
	if p == nil {
		clear(dst)
		return
	}
	floats.ScaleTo(dst, p.sign, p.column[from:to])
	kernel.Axpy(dst, -p.sign, g.cash[from:to])
	if g.isMajorant() {
		g.fee.addTrades(dst, p, from)
	}
	floats.Mul(dst, scales)
}
