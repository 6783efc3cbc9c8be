package bestfixed

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/logwealth"
)

// noFee is the prices of an asset that a rebalance does not charge.
var noFee = kernel.Prices{Sell: 1, Buy: 1}

// trading is what the two objectives with a fee have in common. Each finds a level for every
// stretch: the growth that parts the assets that are sold from those that are bought.
type trading struct {
	*Terms
	table *logwealth.Table

	assets  []int // the face
	columns [][]float64
	changes []int // the stretches at which the prices of some asset of the face change, ascending
	// For each stretch: the level, and ⟨w∘R, x⟩.
	levels, proceeds []float64
	products         logwealth.Products
}

// Select makes some ascending assets the face.
func (t *trading) Select(assets []int) {
	count := t.table.Periods()
	t.assets, t.columns = assets, t.table.Columns(t.columns, assets)
	t.levels, t.proceeds = resize(t.levels, count), resize(t.proceeds, count)
	t.changes = append(t.changes[:0], count)
	for _, i := range assets {
		span := t.charged(i)
		t.changes = append(t.changes, span.From, span.To)
	}
	slices.Sort(t.changes)
	t.changes = slices.Compact(t.changes)
}

// charged is the stretches whose closing rebalance charges an asset. The last stretch has none.
func (t *trading) charged(asset int) Span {
	span, closed := t.Charged[asset], t.table.Periods()-1
	return Span{min(span.From, closed), min(max(span.From, span.To), closed)}
}

// prices are an asset's at the close of stretch k. They hold for the stretches before until.
func (t *trading) prices(asset, k int) (prices kernel.Prices, until int) {
	switch span := t.charged(asset); {
	case k < span.From:
		return noFee, span.From
	case k < span.To:
		return kernel.Prices{Sell: 1 - t.Fee, Buy: 1 + t.Fee}, span.To
	}
	return noFee, t.table.Periods()
}

// run is some stretches in which no asset of the face changes its prices.
type run struct {
	Span
	prices   []kernel.Prices  // of the face
	holdings []kernel.Holding // those of its assets that have weight
	scales   []float64        // room for a value a stretch
}

// eachRun visits some stretches in runs that are short enough for the kernel.
func (t *trading) eachRun(span Span, x []float64, visit func(r *run)) {
	r := run{prices: make([]kernel.Prices, len(x)), holdings: make([]kernel.Holding, 0, len(x)), scales: make([]float64, min(kernel.LevelRun, span.To-span.From))}
	for from := span.From; from < span.To; {
		next, _ := slices.BinarySearch(t.changes, from+1)
		r.holdings = r.holdings[:0]
		for j, i := range t.assets {
			r.prices[j], _ = t.prices(i, from)
			if x[j] > 0 {
				r.holdings = append(r.holdings, kernel.Holding{Column: t.columns[j], Weight: x[j], Prices: r.prices[j]})
			}
		}
		for to := min(t.changes[next], span.To); from < to; from = r.To {
			r.Span = Span{from, min(from+kernel.LevelRun, to)}
			r.scales = r.scales[:r.To-r.From]
			visit(&r)
		}
	}
}

// allSlopes writes the slope of every asset. A slope without the fee is no less than with it, and
// far cheaper. So the fee is worked out, by sum, only for the assets that it could keep out.
func (t *trading) allSlopes(dst []float64, matters func(int, float64) bool, entryCost func(asset int) float64,
	sum func(column, levels, scales []float64, p kernel.Prices) float64) {
	t.table.Excesses(dst, t.levels, t.proceeds)
	var scales []float64
	for i := range dst {
		dst[i] -= entryCost(i)
		if !matters(i, dst[i]) {
			continue
		}
		column := t.table.Column(i)
		dst[i], scales = -entryCost(i), resize(scales, min(len(column), 4*kernel.LevelRun))
		for from := 0; from < len(column); {
			prices, until := t.prices(i, from)
			to := min(until, from+len(scales))
			kernel.Reciprocals(scales[:to-from], t.proceeds[from:])
			dst[i] += sum(column[from:to], t.levels[from:], scales, prices)
			from = to
		}
	}
}

// majorant is the concave function U of the package's comment. Its level S makes each w the
// nearest to S/R that the fee allows. Any level gives a true bound, and the root of S = ⟨w∘R, x⟩ the best.
type majorant struct {
	trading
	clipped []float64 // for each stretch, the weight of the assets whose w is 1 − γ or 1 + γ
	ties    int       // how many of those weights are zero, or −1 if they have not been counted
}

// Evaluate returns the value at the face's point x, and writes the slopes there.
func (m *majorant) Evaluate(slopes, x []float64) float64 {
	m.clipped, m.ties = resize(m.clipped, len(m.levels)), -1
	value := m.table.Sum(slopes, func(slopes []float64, from, to int) (value float64) {
		m.eachRun(Span{from, to}, x, func(r *run) {
			levels, proceeds := m.levels[r.From:r.To], m.proceeds[r.From:r.To]
			kernel.ClippedLevels(levels, proceeds, m.clipped[r.From:], r.holdings, r.From)
			kernel.Reciprocals(r.scales, proceeds)
			for j, column := range m.columns {
				sum, logPrices := kernel.ClippedSums(column[r.From:r.To], levels, r.scales, r.prices[j])
				slopes[j] += sum - logPrices
				value -= x[j] * logPrices
			}
		})
		return value + kernel.LogSum(m.proceeds[from:to])
	})
	for j, i := range m.assets {
		slopes[j] -= m.entryCost(i)
		value -= x[j] * m.entryCost(i)
	}
	return value
}

// entryCost is what a unit of weight loses in the first purchase.
func (m *majorant) entryCost(asset int) float64 { return m.Bought[asset] * math.Log1p(m.Fee) }

// AllSlopes writes the slope of every asset, or a bound on it where that does not matter.
func (m *majorant) AllSlopes(dst []float64, matters func(int, float64) bool) {
	m.allSlopes(dst, matters, m.entryCost, func(column, levels, scales []float64, p kernel.Prices) float64 {
		sum, logPrices := kernel.ClippedSums(column, levels, scales, p)
		return sum - logPrices
	})
}

// Kink counts the stretches in which the assets held grew within the fee of each other. There every
// level in a range of up to 2γ is a root, and each gives the other assets another slope.
func (m *majorant) Kink() float64 {
	if m.ties < 0 {
		ties := 0
		for _, weight := range m.clipped[:len(m.clipped)-1] {
			if weight == 0 {
				ties++
			}
		}
		m.ties = ties
	}
	return 2 * m.Fee * float64(m.ties)
}

// Curvatures writes the diagonal of what Hessian gives.
func (m *majorant) Curvatures(dst []float64) { m.products.Diagonal(dst, m, len(m.levels)) }

// Hessian adds Σ_k d_k d_kᵀ / m_k, with d = w∘R/S − 1 and m the weight that is clipped. That is
// the majorant's curvature along the simplex.
func (m *majorant) Hessian(dst []float64, places []int) {
	m.products.GrowingGram(dst, m, len(m.levels), m.assets, places)
}

// Scales implements [logwealth.Factor].
func (m *majorant) Scales(dst []float64, from int) {
	const leastClipped = 0.01
	proceeds := m.proceeds[from:][:len(dst)]
	for k, weight := range m.clipped[from:][:len(dst)] {
		dst[k] = proceeds[k]
		if weight < 1-1e-9 {
			dst[k] *= math.Sqrt(max(weight, leastClipped))
		}
	}
	kernel.Reciprocals(dst, dst)
}

// Deviations implements [logwealth.Factor].
func (m *majorant) Deviations(dst, scales []float64, place, from int) {
	for done := 0; done < len(dst); {
		k := from + done
		prices, until := m.prices(m.assets[place], k)
		end := min(len(dst), until-from)
		kernel.Deviations(dst[done:end], m.columns[place][k:], m.levels[k:], scales[done:], prices)
		done = end
	}
}

// netGrowth is the true log wealth: Σ ln G_k, less the fees outside the rebalances. Its level is G.
type netGrowth struct {
	trading
	listingFees []float64
	firstCost   float64 // of the first purchase, for each unit that it buys
}

// Evaluate returns the value at the face's point x, and writes the slopes there.
func (g *netGrowth) Evaluate(slopes, x []float64) float64 {
	value := g.table.Sum(slopes, func(slopes []float64, from, to int) float64 {
		g.eachRun(Span{from, to}, x, func(r *run) {
			levels, proceeds := g.levels[r.From:r.To], g.proceeds[r.From:r.To]
			kernel.TradedLevels(levels, proceeds, r.holdings, r.From)
			kernel.Reciprocals(r.scales, proceeds)
			for j, column := range g.columns {
				slopes[j] += kernel.TradedSum(column[r.From:r.To], levels, r.scales, r.prices[j])
			}
		})
		return kernel.LogSum(g.levels[from:to])
	})
	g.firstCost = 1
	for j, i := range g.assets {
		g.firstCost += g.Fee * g.Bought[i] * x[j]
	}
	for j, i := range g.assets {
		slopes[j] -= g.entryCost(i)
		value -= x[j] * g.listingFees[i]
	}
	return value - math.Log(g.firstCost)
}

// entryCost is the part of an asset's slope that is lost outside the rebalances.
func (g *netGrowth) entryCost(asset int) float64 {
	return g.Fee*g.Bought[asset]/g.firstCost + g.listingFees[asset]
}

// AllSlopes writes the slope of every asset, or a bound on it where that does not matter.
func (g *netGrowth) AllSlopes(dst []float64, matters func(int, float64) bool) {
	g.allSlopes(dst, matters, g.entryCost, kernel.TradedSum)
}

// Kink is zero. At a kink of the true growth, the slopes differ only by a share γ.
func (*netGrowth) Kink() float64 { return 0 }

// Curvatures writes the diagonal of what Hessian gives.
func (g *netGrowth) Curvatures(dst []float64) { g.products.Diagonal(dst, g, len(g.levels)) }

// Hessian adds the curvature that the growth would have without the fee.
func (g *netGrowth) Hessian(dst []float64, places []int) {
	g.products.GrowingGram(dst, g, len(g.levels), g.assets, places)
}

// Scales implements [logwealth.Factor].
func (g *netGrowth) Scales(dst []float64, from int) { kernel.Reciprocals(dst, g.proceeds[from:]) }

// Deviations implements [logwealth.Factor].
func (g *netGrowth) Deviations(dst, scales []float64, place, from int) {
	kernel.Deviations(dst, g.columns[place][from:], g.levels[from:], scales, noFee)
}

// resize keeps the entries that fit.
func resize[T any](v []T, n int) []T { return slices.Grow(v, max(0, n-len(v)))[:n] }
