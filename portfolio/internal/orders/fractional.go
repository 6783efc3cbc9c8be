package orders

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
	"github.com/bsm-backtest/backtest/simplexproj"
)

// fractional returns the orders in fractions of a share, of any size.
func (a *Account) fractional(rebalance bool) []float64 {
	values := make([]float64, a.assets())
	if rebalance {
		a.rebalance(values)
	} else {
		a.investCash(values)
	}
	rounding := a.rounding()
	for i, value := range values {
		if math.Abs(value) <= rounding {
			values[i] = 0
		}
	}
	return values
}

// rebalance writes the orders that take everything to its target.
func (a *Account) rebalance(dst []float64) {
	wealth := floats.Sum(a.Held)
	weights := floats.ScaleTo(make([]float64, len(a.Held)), 1/wealth, a.Held)
	cost, traded := new(engine.Trader).Trade(weights, a.Target, engine.Conditions{Fee: a.Fee, Frozen: a.Frozen})
	if !traded {
		return
	}
	for i := range dst {
		dst[i] = weights[i]*cost.Kept*wealth - a.Held[i]
	}
	for _, i := range a.Frozen {
		dst[i] = 0
	}
}

// investCash writes the purchases that leave the least sum of squared distances from the target,
// and leave cash at its own. They bring the assets that are furthest below target to one distance from it.
// They never borrow: a debt that has drifted below its target is no spare cash.
func (a *Account) investCash(dst []float64) {
	wealth, target := a.tradable()
	if target == nil {
		return
	}
	cash := a.assets()
	// The fees lower the wealth, and so the cash that the target keeps.
	inCash := max(0, target[cash])
	inAssets := 1 - inCash
	if a.isSigned() && target[cash] >= 0 { // what is frozen does not shrink with the wealth
		inAssets = floats.Sum(target[:cash])
	}
	spend := (a.Held[cash] - inCash*wealth) * engine.Purchase(inAssets).Kept(a.Fee)
	if spend <= a.rounding() {
		return
	}
	wealth -= a.FeeOn(spend)
	for i := range dst {
		if coversShort := a.Held[i] < 0 && !slices.Contains(a.Frozen, i); target[i] > 0 || coversShort {
			dst[i] = max(0, target[i]*wealth-a.Held[i])
		}
	}
	cutPurchases(dst, spend)
}

// cutPurchases lowers the purchases by equal amounts, though none below zero, until they sum to
// at most a budget.
func cutPurchases(values []float64, budget float64) {
	var assets []int
	var purchases []float64
	for i, value := range values {
		if value > 0 {
			assets, purchases = append(assets, i), append(purchases, value)
		}
	}
	if len(assets) == 0 || floats.Sum(purchases) <= budget {
		return
	}
	if budget > engine.Rounding*floats.Sum(purchases) {
		floats.Scale(1/budget, purchases)
		simplexproj.Euclidean(purchases, purchases)
	} else {
		budget = 0
	}
	for k, i := range assets {
		values[i] = budget * purchases[k]
	}
}

// isUnder returns a test for an order that is smaller than a size, and not zero.
func (a *Account) isUnder(least float64) func(value float64) bool {
	least -= a.rounding()
	return func(value float64) bool { return value != 0 && math.Abs(value) < least }
}

// dropSmall moves the orders under a size from values to dropped. If a sale goes, the purchases
// are cut to what the rest can pay for.
func (a *Account) dropSmall(values []float64, least float64, dropped []float64) {
	sales, isSmall, credit := make([]float64, len(values)), a.isUnder(least), a.credit(values)
	for i, value := range values {
		if isSmall(value) {
			values[i], dropped[i] = 0, value
		}
		sales[i] = min(0, values[i])
	}
	budget, uncut := (a.cashAfter(sales)+credit)*engine.Purchase(1).Kept(a.Fee), slices.Clone(values)
	for {
		cutPurchases(values, budget)
		smallest := -1
		for i, value := range uncut {
			cutTooFar := value > 0 && (values[i] == 0 || isSmall(values[i]))
			if cutTooFar && (smallest < 0 || value < uncut[smallest]) {
				smallest = i
			}
		}
		if smallest < 0 {
			return
		}
		// Without the smallest purchase, the others may need less of a cut.
		dropped[smallest], uncut[smallest] = uncut[smallest], 0
		copy(values, uncut)
	}
}
