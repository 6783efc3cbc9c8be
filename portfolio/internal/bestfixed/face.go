package bestfixed

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// goal is the growth that an objective counts, before the price of variance.
type goal int

const (
	majorant goal = iota
	exact
	noGrowth
)

// face is the problem restricted to some assets, with a point on it. Its objective is the
// goal's growth less lambda times the annual variance.
type face struct {
	*Terms
	History
	goal   goal
	lambda float64

	assets   []int
	x, caps  []float64
	packed   []float64 // the assets' part of every stretch, or nil if that is out of date
	risk     covariance
	charges  []charge
	reprices []int // the stretches at which some asset's charge changes

	growth, variance float64
	slopes           []float64
	// For each stretch: S or G; ⟨w∘R, x⟩; and the weight whose price is at an end.
	levels, proceeds, clipped []float64
}

func (f *face) stretches() int { return len(f.Closed)/len(f.Open) + 1 }

func (f *face) row(k int) []float64 {
	if n := len(f.Open); k*n < len(f.Closed) {
		return f.Closed[k*n : (k+1)*n]
	}
	return f.Open
}

// ruinous reports whether every asset loses everything in some stretch.
func (f *face) ruinous() bool {
	for k := range f.stretches() {
		if row := f.row(k); row[0] == 0 && floats.Max(row) == 0 {
			return true
		}
	}
	return false
}

// set moves the face to some assets and their weights, and evaluates it.
func (f *face) set(assets []int, x []float64) bool {
	f.x = slices.Clone(x)
	if f.packed != nil && slices.Equal(assets, f.assets) {
		return f.evaluate()
	}
	k, count := len(assets), f.stretches()
	f.assets, f.caps, f.reprices = slices.Clone(assets), make([]float64, k), []int{0, count - 1}
	for j, i := range assets {
		f.caps[j], f.reprices = f.Caps[i], append(f.reprices, f.Charged[i].From, f.Charged[i].To)
	}
	slices.Sort(f.reprices)
	f.reprices = slices.Compact(f.reprices)
	f.slopes, f.charges, f.packed = resize(f.slopes, k), resize(f.charges, k), resize(f.packed, k*count)
	f.levels, f.proceeds, f.clipped = resize(f.levels, count), resize(f.proceeds, count), resize(f.clipped, count)
	for at := range count {
		row, dst := f.row(at), f.packed[at*k:][:k]
		for j, i := range assets {
			dst[j] = row[i]
		}
	}
	return f.evaluate()
}

// dropZeros takes the assets without weight off the face.
func (f *face) dropZeros() {
	if slices.Contains(f.x, 0) {
		var assets []int
		var x []float64
		for j, weight := range f.x {
			if weight > 0 {
				assets, x = append(assets, f.assets[j]), append(x, weight)
			}
		}
		f.set(assets, x)
	}
}

// chargeOf is an asset's charge at the rebalance that closes stretch k.
func (f *face) chargeOf(asset, k int) charge {
	if span := f.Charged[asset]; k >= span.From && k < span.To && k < f.stretches()-1 {
		return newCharge(f.Fee)
	}
	return newCharge(0)
}

// each visits the stretches in order, with their charges in place.
func (f *face) each(visit func(k int, row []float64)) {
	width, next := len(f.assets), f.reprices
	for k := range f.stretches() {
		if len(next) > 0 && next[0] == k {
			for j, i := range f.assets {
				f.charges[j] = f.chargeOf(i, k)
			}
			next = next[1:]
		}
		visit(k, f.packed[k*width:][:width])
	}
}

func (f *face) value() float64 { return f.growth - f.lambda*f.variance }

// evaluate computes the value and slopes at x, and reports whether they are finite. They
// are not if x loses everything in some stretch.
func (f *face) evaluate() bool {
	clear(f.slopes)
	switch {
	case f.goal == noGrowth:
		f.growth = 0
	case f.Fee == 0:
		f.evaluateFree()
	case f.goal == majorant:
		f.evaluateMajorant()
	default:
		f.evaluateExact()
	}
	if f.lambda > 0 || f.MaxVolatility > 0 {
		f.variance = f.risk.add(f.slopes, -f.lambda, f)
	}
	if math.IsNaN(f.growth) {
		f.growth = math.Inf(-1)
	}
	return float.Finite(f.value() + floats.Sum(f.slopes))
}

func (f *face) evaluateFree() {
	const run = 1024 // stretches summed before their count is taken off, which keeps the rounding small
	for from := 0; from < len(f.proceeds); from += run {
		part := f.proceeds[from:min(from+run, len(f.proceeds))]
		kernel.Rows(f.slopes, part, f.packed[from*len(f.x):], f.x)
		floats.AddConst(-float64(len(part)), f.slopes)
	}
	copy(f.levels, f.proceeds)
	f.growth = kernel.LogSum(f.proceeds)
}

func (f *face) evaluateMajorant() {
	x, logPrices, priced := f.x, make([]float64, len(f.x)), make([]float64, len(f.x))
	f.each(func(k int, row []float64) {
		level, clipped := majorantLevel(row, x, f.charges, f.Fee)
		proceeds := 0.0
		for j, r := range row {
			a := f.charges[j].priced(r, level)
			priced[j], proceeds = a, proceeds+x[j]*a
			logPrices[j] += f.charges[j].logPrice(r, a, level)
		}
		inverse := 1 / proceeds
		for j, a := range priced {
			f.slopes[j] += a*inverse - 1
		}
		f.levels[k], f.proceeds[k], f.clipped[k] = level, proceeds, clipped
	})
	for j, i := range f.assets {
		logPrices[j] += f.Bought[i] * math.Log1p(f.Fee)
	}
	floats.Sub(f.slopes, logPrices)
	f.growth = kernel.LogSum(f.proceeds) - floats.Dot(logPrices, x)
}

func (f *face) evaluateExact() {
	f.each(func(k int, row []float64) {
		level, proceeds := exactLevel(row, f.x, f.charges)
		inverse := 1 / proceeds
		for j, r := range row {
			f.slopes[j] += f.charges[j].price(r, level) * (r - level) * inverse
		}
		f.levels[k], f.proceeds[k] = level, proceeds
	})
	f.growth = kernel.LogSum(f.levels) - math.Log(f.firstCost())
	for j, i := range f.assets {
		f.growth -= f.x[j] * f.Tolls[i]
		f.slopes[j] -= f.entryCost(i)
	}
}

// firstCost is what the first purchase costs, for each unit that it buys.
func (f *face) firstCost() float64 {
	cost := 1.0
	for j, i := range f.assets {
		cost += f.Fee * f.Bought[i] * f.x[j]
	}
	return cost
}

// entryCost is the part of an asset's slope that is lost outside the rebalances.
func (f *face) entryCost(asset int) float64 {
	if f.goal == majorant {
		return f.Bought[asset] * math.Log1p(f.Fee)
	}
	return f.Fee*f.Bought[asset]/f.firstCost() + f.Tolls[asset]
}

// gap is how much higher the objective can be on the face.
func (f *face) gap() float64 {
	return bsm.CappedSimplex(f.caps).Support(f.slopes) - floats.Dot(f.slopes, f.x)
}

// margin is the slope that an asset must pass to be worth holding: that of the last one
// reached when the steepest are filled to their caps. The first count assets take part.
func (f *face) margin(count int) float64 {
	order, left := falling(indices.Below(count), f.slopes), 1.0
	for _, j := range order {
		if left -= f.caps[j]; left < 1e-12 {
			return f.slopes[j]
		}
	}
	return f.slopes[order[count-1]]
}

func resize[T any](v []T, n int) []T { return slices.Grow(v[:0], n)[:n] }
