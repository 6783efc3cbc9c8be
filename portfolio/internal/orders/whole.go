package orders

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/wholeshares"
)

// mostRounds limits how often the orders are corrected by asking again.
const mostRounds = 8

// inWholeShares returns the values of the whole orders nearest to some fractional ones. It writes
// those that are too small into dropped.
//
// Rounding changes the fees, and so the target. It may also leave cash that buys another asset.
// So the orders take in whatever the user would be told on carrying them out and asking again.
func (a *Account) inWholeShares(ctx context.Context, wanted []float64, rules Rules, dropped []float64) []float64 {
	values := a.roundOnce(ctx, wanted, rules, dropped)
	for round := 1; round < mostRounds && !isZero(values) && ctx.Err() == nil; round++ {
		next := a.after(values)
		more := next.roundOnce(ctx, next.fractional(rules.Rebalance), rules, make([]float64, len(values)))
		sum := a.addWhole(values, more)
		if isZero(more) || slices.ContainsFunc(sum, a.isUnder(rules.MinTrade)) {
			break
		}
		values = sum
	}
	for i, value := range values {
		if value != 0 {
			dropped[i] = 0
		}
	}
	return values
}

// addWhole adds two lists of whole orders, so that opposite ones cancel exactly.
func (a *Account) addWhole(first, second []float64) []float64 {
	sum := slices.Clone(first)
	for i, value := range second {
		if value != 0 {
			sum[i] = math.Round((first[i]+value)/a.Prices[i]) * a.Prices[i]
		}
	}
	return sum
}

// roundOnce rounds the orders, and again without any that come out too small.
func (a *Account) roundOnce(ctx context.Context, wanted []float64, rules Rules, dropped []float64) []float64 {
	wanted, isSmall, credit := slices.Clone(wanted), a.isUnder(rules.MinTrade), a.credit(wanted)
	for {
		values, droppedAny := a.nearestWhole(ctx, wanted, rules.Rebalance, credit, dropped), false
		for i, value := range values {
			if isSmall(value) {
				wanted[i], dropped[i], droppedAny = 0, value, true
			}
		}
		if droppedAny && ctx.Err() == nil {
			continue
		}
		if !a.isWorthItsFees(values) {
			clear(values)
		}
		return values
	}
}

// nearestWhole searches among the assets that may trade and have no dropped order. One that the
// target lacks is simply sold, down to its last whole share. The orders may leave a debt of credit.
func (a *Account) nearestWhole(
	ctx context.Context, wanted []float64, rebalance bool, credit float64, dropped []float64,
) []float64 {
	values := make([]float64, len(wanted))
	var assets []int
	var lots []wholeshares.Lot
	for i, price := range a.Prices {
		lot := wholeshares.Lot{Price: price, Order: wanted[i]}
		if rebalance {
			lot.Held = max(0, a.Held[i])
		}
		if rebalance && a.Target[i] < 0 { // a short sale may round either way
			lot.Held = max(0, -wanted[i]) + price
		}
		switch {
		case dropped[i] != 0 || slices.Contains(a.Frozen, i):
		case a.Target[i] == 0 && wanted[i] < 0:
			values[i] -= lot.WholeHeld() * price
		case wanted[i] != 0 || rebalance && a.Target[i] != 0:
			assets, lots = append(assets, i), append(lots, lot)
		}
	}
	cash := wholeshares.Cash{Before: a.cashAfter(values) + credit, Wanted: max(0, a.cashAfter(wanted))}
	for k, shares := range wholeshares.Nearest(ctx, lots, cash, a.Fee) {
		values[assets[k]] += shares * lots[k].Price
	}
	return values
}

// isWorthItsFees reports whether some orders bring what they trade nearer to the target by more
// than they cost. Without that test, two holdings that are almost equally near would be swapped
// for each other every time that the user asks.
func (a *Account) isWorthItsFees(values []float64) bool {
	fees := a.FeeOn(floats.Norm(values, 1))
	return a.distance(values)-a.after(values).distance(values) > fees+a.rounding()
}

// distance is the root of the sum of squared distances from the target, in money. It counts cash,
// and the assets that have an order.
func (a *Account) distance(orders []float64) float64 {
	wealth, target := a.tradable()
	distance := 0.0
	for i, share := range target {
		if i == a.assets() || orders[i] != 0 {
			distance = math.Hypot(distance, a.Held[i]-share*wealth)
		}
	}
	return distance
}
