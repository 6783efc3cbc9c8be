package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// totalLoss is the growth below which all is lost. No positive relative is that small,
// and dividing one by it cannot overflow.
const totalLoss = 1e-200

// Conditions say what a trade costs, and what it cannot touch.
type Conditions struct {
	// Fee is the share of each purchase and sale that is lost.
	Fee float64
	// Frozen assets are neither bought nor sold.
	Frozen []int
	// CashBefore are assets whose entry is cash until the trade, and CashAfter those whose
	// entry is cash after it.
	CashBefore, CashAfter []int
	// CashPays trades to the target's amounts, as shares of the wealth before the fee. Cash then pays it all.
	CashPays bool
	// KeepsShare leaves what is not frozen its share of the wealth, even if something is owed.
	KeepsShare bool
}

// Cost is what a trade came to, as shares of the wealth before it.
type Cost struct {
	// Kept is what the fees leave.
	Kept float64
	// Traded is the purchases and sales, of cash too.
	Traded float64
}

var noCost = Cost{Kept: 1}

// then is the cost of one trade after another.
func (c Cost) then(next Cost) Cost {
	return Cost{Kept: c.Kept * next.Kept, Traded: c.Traded + c.Kept*next.Traded}
}

// Trader makes trades. The zero value works.
type Trader struct {
	// ledger, if set, keeps each trade so that it can be priced again.
	ledger *Ledger
	// skipsVolume is set if nobody asks how much a free trade moved.
	skipsVolume bool
	// Space that is used again by each trade.
	after, before, bought []float64
	kinks                 []kink
}

// Trade moves the holdings to the target, and pays the fee out of them. Cash trades free. The wealth
// that is not frozen goes to the entries that are not, in proportion to their targets. If any entry is
// negative, proportions mean nothing: each asset then goes to its target, and cash takes the rest.
//
// It reports false, and changes nothing, if all the wealth or all the target is frozen.
func (t *Trader) Trade(held, target []float64, c Conditions) (_ Cost, traded bool) {
	if isFree := c.Fee == 0 && len(c.Frozen) == 0 && !c.CashPays; isFree && t.skipsVolume {
		copy(held, target)
		return noCost, true
	}
	t.after, t.before = append(t.after[:0], target...), append(t.before[:0], held...)
	after, before, cash := t.after, t.before, len(held)-1
	for _, i := range c.Frozen {
		after[i], before[i] = 0, 0
	}
	isFrozenOnCredit := len(c.Frozen) > 0 && !c.KeepsShare && min(floats.Min(target), floats.Min(held)) < 0
	share, cashTakesTheRest := 1.0, c.CashPays || isFrozenOnCredit
	if len(c.Frozen) > 0 && !cashTakesTheRest {
		share = scaleToOne(after, before)
	}
	if share == 0 {
		return noCost, false
	}

	// Only the listed part of each side is in the market; the rest is cash, and moves free.
	bought := after
	if len(c.CashAfter) > 0 {
		t.bought = append(t.bought[:0], after...)
		bought = t.bought
	}
	cashBefore, cashAfter := takeCash(before, c.CashBefore), takeCash(bought, c.CashAfter)
	x, d := bought[:cash], before[:cash]
	if c.CashPays { // the amounts do not depend on the fee, so it is that of selling as much
		x, d = []float64{0}, []float64{floats.Distance(x, d, 1)}
	}
	kept, value := t.price(x, d, share, c.Fee)
	cost := Cost{Kept: max(0, 1-share*(1-kept)), Traded: share * (value + math.Abs(kept*cashAfter-cashBefore))}

	if (len(c.Frozen) > 0 || c.CashPays) && cost.Kept > 0 {
		scale := share * kept / cost.Kept
		if c.CashPays {
			scale = 1 / cost.Kept
		}
		floats.Scale(scale, after)
		for _, i := range c.Frozen {
			after[i] = held[i] / cost.Kept
		}
		if cashTakesTheRest {
			rest := 1 - floats.Sum(after)
			after[cash] += rest
			cost.Traded = value + math.Abs(kept*(scale*cashAfter+rest)-cashBefore)
		}
	}
	copy(held, after)
	return cost, true
}

// price works out the fee on a trade in a share of wealth, and enters it in the ledger.
func (t *Trader) price(x, d []float64, share, fee float64) (kept, traded float64) {
	switch {
	case t.ledger != nil:
		return t.ledger.add(x, d, share, fee).Price(fee)
	case fee == 0:
		return 1, floats.Distance(x, d, 1)
	}
	volume := newVolume(x, d, fee, t.kinks[:0])
	t.kinks = volume.kinks
	return volume.Price(fee)
}

// scaleToOne scales what is not frozen of a target and of the holdings to sum to 1. It returns the
// share of wealth that they then stand for, or zero if nothing is left of either.
func scaleToOne(target, held []float64) (share float64) {
	wanted, share := floats.Sum(target), floats.Sum(held)
	if !(wanted > totalLoss && share > totalLoss) {
		return 0
	}
	floats.Scale(1/wanted, target)
	floats.Scale(1/share, held)
	return share
}

// takeCash clears the entries of some assets that stand for cash, and returns all the cash.
func takeCash(weights []float64, assets []int) float64 {
	cash := weights[len(weights)-1]
	for _, i := range assets {
		cash += weights[i]
		weights[i] = 0
	}
	return cash
}

// allBut lists the entries below a count that are not among some ascending ones.
func allBut(count int, except []int) (others []int) {
	for i := range count {
		if _, found := slices.BinarySearch(except, i); !found {
			others = append(others, i)
		}
	}
	return others
}
