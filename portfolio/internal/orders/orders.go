// Package orders works out what to buy and sell, from what somebody owns to a target. It works on
// plain values, in money. What the fees leave to spend comes from package engine.
package orders

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Account is what somebody owns and wants.
type Account struct {
	// Held is in money, and Target sums to 1. Each has an entry for each asset, and a last one for cash.
	// A negative entry is a short sale, or in cash a debt.
	Held, Target []float64
	// Prices has one for each asset. Only whole shares need them.
	Prices []float64
	// Frozen assets are neither bought nor sold.
	Frozen []int
	// Fee is the share of each purchase and sale that is lost.
	Fee float64
}

// Rules say which orders are allowed.
type Rules struct {
	// Rebalance takes everything to its target. Otherwise nothing is sold.
	Rebalance   bool
	MinTrade    float64
	WholeShares bool
}

// Result is the orders.
type Result struct {
	// Values has each asset's purchase, or if negative its sale. Dropped has those that were too small.
	Values, Dropped []float64
	// Cash is what is left.
	Cash float64
	// RoundedAway is set if fractions of a share would allow orders, and whole shares allow none.
	RoundedAway bool
}

// Orders works out the orders. They are of no use if the context ends before that is done.
func (a *Account) Orders(ctx context.Context, rules Rules) Result {
	result := Result{Dropped: make([]float64, a.assets())}
	result.Values = a.fractional(rules.Rebalance)
	if rules.WholeShares {
		wanted := slices.Clone(result.Values)
		result.Values = a.inWholeShares(ctx, wanted, rules, result.Dropped)
		result.RoundedAway = isZero(result.Values) && isZero(result.Dropped) && !isZero(wanted)
	} else if rules.MinTrade > 0 {
		a.dropSmall(result.Values, rules.MinTrade, result.Dropped)
	}
	if left := a.cashAfter(result.Values); math.Abs(left) > a.rounding() || isZero(result.Values) {
		result.Cash = left
	}
	return result
}

// IsWithin reports whether the holdings are within a band around the target. Some assets, which
// can never be traded again, are left out of both.
//
// A real account always has a little cash. So if the target has none, only the band's points limit it.
func (a *Account) IsWithin(band engine.Band, leftOut []int) bool {
	target, held := without(a.Target, leftOut), without(a.Held, leftOut)
	if !toShares(target) || !toShares(held) {
		return false
	}
	cash := a.assets()
	if target[cash] != 0 {
		return band.Contains(target, held)
	}
	cashIsNear := band.Points == 0 || engine.Band{Points: band.Points}.Contains(target[cash:], held[cash:])
	return cashIsNear && band.Contains(target[:cash], held[:cash])
}

// FeeOn is an order's part of the fees.
func (a *Account) FeeOn(value float64) float64 { return a.Fee * math.Abs(value) }

// assets is their number, and the index of cash.
func (a *Account) assets() int { return len(a.Held) - 1 }

// rounding is the amount of money that rounding alone can cause.
func (a *Account) rounding() float64 {
	return engine.Rounding * float64(len(a.Held)) * floats.Norm(a.Held, 1)
}

func (a *Account) cashAfter(values []float64) float64 {
	cash := a.Held[a.assets()]
	for _, value := range values {
		cash -= value + a.FeeOn(value)
	}
	return cash
}

// after is the account once some orders are carried out.
func (a *Account) after(values []float64) *Account {
	next := *a
	cash := a.cashAfter(values)
	if !a.isSigned() {
		cash = max(0, cash) // it is below only by rounding
	}
	next.Held = append(floats.AddTo(make([]float64, len(values)), a.Held[:len(values)], values), cash)
	return &next
}

// tradable returns the wealth that is not frozen, and the target scaled up over what is not. The
// target is nil if all of it is frozen. In a signed account nothing is scaled, and cash takes the difference.
func (a *Account) tradable() (wealth float64, target []float64) {
	target = without(a.Target, a.Frozen)
	if a.isSigned() {
		wealth = floats.Sum(a.Held)
		for _, i := range a.Frozen {
			target[a.assets()] += a.Target[i] - a.Held[i]/wealth
		}
		return wealth, target
	}
	if !toShares(target) {
		return 0, nil
	}
	return floats.Sum(without(a.Held, a.Frozen)), target
}

func without(entries []float64, assets []int) []float64 {
	entries = slices.Clone(entries)
	for _, i := range assets {
		entries[i] = 0
	}
	return entries
}

// toShares scales entries to sum to 1, and reports whether they have a sum.
func toShares(entries []float64) bool {
	const least = 1e-200 // its inverse is finite
	sum := floats.Sum(entries)
	if sum < least {
		return false
	}
	floats.Scale(1/sum, entries)
	return true
}

func isZero(values []float64) bool {
	return !slices.ContainsFunc(values, func(value float64) bool { return value != 0 })
}

// isSigned reports whether something is owed, or is to be.
func (a *Account) isSigned() bool { return min(floats.Min(a.Held), floats.Min(a.Target)) < 0 }

// credit is the debt that some orders leave. Orders in their place may leave as much, and no more.
func (a *Account) credit(values []float64) float64 {
	if !a.isSigned() {
		return 0
	}
	return max(0, -a.cashAfter(values))
}
