package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// account is holdings on their way through a market. It starts in cash.
type account struct {
	terms  Terms
	status *Status
	trader Trader
	held   []float64
	// awaited are the halted assets that the last rebalance could not trade.
	awaited []int
	// deposit is the cash that is in the safe asset, and wantedDeposit that of the wanted weights.
	deposit, wantedDeposit safeDeposit
	// logCharges is the logarithm of what the charges so far have left.
	logCharges float64
	// Space that is used again in each period.
	wanted, growth []float64
}

func newAccount(m *Market, terms Terms, ledger *Ledger) *account {
	size := m.Priced() + 1
	a := &account{
		terms: terms, status: NewStatus(m), trader: Trader{ledger: ledger, skipsVolume: ledger == nil},
		held: make([]float64, size), wanted: make([]float64, size), growth: make([]float64, size),
	}
	a.held[size-1] = 1
	return a
}

// open moves on to period t, and to the terms that hold in it.
func (a *account) open(t int) {
	for a.terms.Later != nil && a.terms.LaterFrom <= t {
		a.terms = *a.terms.Later
	}
	a.status.Open(t)
}

// rebalance makes the trades before the open period, and pays its charge.
func (a *account) rebalance(target []float64) Cost {
	cost := a.trade(target)
	if a.terms.Charge != nil {
		kept := a.terms.Charge[a.status.Period]
		cost.Kept, a.logCharges = cost.Kept*kept, a.logCharges+math.Log(kept)
	}
	return cost
}

func (a *account) trade(target []float64) Cost {
	wanted := a.want(target)
	if a.terms.CompletesAfterHalt && a.rebalanceIsDue() {
		a.awaitHalted(wanted)
	}
	if wanted != nil {
		if cost, traded := a.trader.Trade(a.held, wanted, a.status.conditions(a.terms.Fee)); traded {
			return cost
		}
	}
	bought := a.tradeOnly(a.status.arriving)
	return bought.then(a.tradeOnly(a.status.leaving))
}

// awaitHalted notes the halted assets that a rebalance would trade. There are none if wanted is nil.
func (a *account) awaitHalted(wanted []float64) {
	a.awaited = a.awaited[:0]
	for _, i := range a.status.halted {
		if wanted != nil && wanted[i] != a.held[i] {
			a.awaited = append(a.awaited, i)
		}
	}
}

// tradeOnly buys newly listed assets with the cash that waited for them, or sells delisted ones
// into cash. They pay their own fee, and no other holding is touched. A short sale cannot, so cash pays for it.
func (a *account) tradeOnly(assets []int) Cost {
	if !a.holdsAnyOf(assets) {
		return noCost
	}
	conditions := a.status.conditions(a.terms.Fee)
	conditions.Frozen, conditions.KeepsShare = allBut(len(a.held), assets), true
	conditions.CashPays = slices.ContainsFunc(assets, func(i int) bool { return a.held[i] < 0 })
	cost, _ := a.trader.Trade(a.held, a.held, conditions)
	return cost
}

func (a *account) holdsAnyOf(assets []int) bool {
	return slices.ContainsFunc(assets, func(i int) bool { return a.held[i] != 0 })
}

// want returns the weights to trade to, or nil to let the holdings drift. They are valid
// until the next call.
func (a *account) want(target []float64) []float64 {
	if a.rebalanceIsDue() {
		wanted := a.holdable(target)
		if a.status.Period == 0 || !a.terms.Band.Contains(wanted, a.held) {
			if a.terms.HasSafe {
				a.acceptDeposit()
			}
			return wanted
		}
	}
	reinvestsDelisted := !a.terms.Waits && !a.terms.DelistedWaits
	if a.terms.HasSafe && a.status.ListingsChanged() {
		return a.wantAfterListings(reinvestsDelisted)
	}
	if !reinvestsDelisted || !a.holdsAnyOf(a.status.leaving) {
		return nil
	}
	copy(a.wanted, a.held)
	a.spreadAbsent(a.wanted)
	return a.wanted
}

func (a *account) rebalanceIsDue() bool {
	hasBought := a.terms.BuysOnce && a.status.Period > 0
	return a.terms.Due[a.status.Period] && !hasBought || a.awaitedHaltEnded()
}

func (a *account) awaitedHaltEnded() bool {
	return slices.ContainsFunc(a.awaited, func(i int) bool { return !slices.Contains(a.status.halted, i) })
}

// holdable is the target as it can be held in the open period.
func (a *account) holdable(target []float64) []float64 {
	a.wanted[len(a.wanted)-1] = 0
	floats.ScaleTo(a.wanted[:len(target)], 1/floats.Sum(target), target)
	if !a.terms.Waits {
		a.spreadAbsent(a.wanted)
	}
	if a.terms.HasSafe {
		a.moveCashToSafe(a.wanted)
	}
	return a.wanted
}

// spreadAbsent gives the weights of the assets that are not listed equally to those that are,
// cash apart. Under DelistedWaits, a delisted asset keeps its weight.
func (a *account) spreadAbsent(weights []float64) {
	m, absent := a.status.Market, a.status.absent
	if len(absent) == 0 {
		return
	}
	var receivers []int
	if a.terms.Among != nil {
		receivers = slices.DeleteFunc(slices.Clone(a.terms.Among), func(i int) bool {
			_, isAbsent := slices.BinarySearch(absent, i)
			return isAbsent
		})
		if len(receivers) == 0 {
			return
		}
	}
	sum := 0.0
	for _, i := range absent {
		if waits := a.terms.DelistedWaits && m.Listings[i].To <= a.status.Period; !waits {
			sum, weights[i] = sum+weights[i], 0
		}
	}
	if receivers != nil {
		for _, i := range receivers {
			weights[i] += sum / float64(len(receivers))
		}
		return
	}
	share := sum / float64(m.Priced()-len(absent))
	for i := range m.Priced() {
		if len(absent) > 0 && absent[0] == i {
			absent = absent[1:]
		} else {
			weights[i] += share
		}
	}
}

// entryGrowth returns what each asset's entry grows by in the open period, with the cost of a
// short sale, and what the cash entry becomes, with the cost of any debt.
func (a *account) entryGrowth() (relatives []float64, cash float64) {
	s, m := a.status, a.status.Market
	relatives, cashGrowth := s.Growth(a.growth)[:m.Priced()], m.CashGrowth(s.Period)
	cash = a.held[len(a.held)-1] * cashGrowth
	if !a.terms.Signed {
		return relatives, cash
	}
	cash += m.Borrowing.Interest(s.Period, s.cashBalance(a.held)*cashGrowth)
	if !m.Borrowing.Short.IsFree() {
		relatives = a.growth[:copy(a.growth, relatives)]
		for i := range relatives {
			if m.Listings[i].Listed(s.Period) {
				relatives[i] *= m.Borrowing.ShortGrowth(s.Period, a.held[i])
			}
		}
	}
	return relatives, cash
}

// earn keeps the holdings through the open period, lets them drift, and returns their growth.
// That is zero if all is lost.
func (a *account) earn() float64 {
	relatives, cash := a.entryGrowth()
	growth := kernel.Dot(relatives, a.held) + cash
	if growth < totalLoss || a.terms.Signed && growth < Rounding {
		return 0
	}
	inverse := 1 / growth
	for i, relative := range relatives {
		a.held[i] *= relative * inverse
	}
	a.held[len(a.held)-1] = cash * inverse
	return growth
}

// next works out the holdings for the open period, which is the one after the market's end.
func (a *account) next(target []float64) Next {
	drifting := !a.terms.Due[a.status.Period] && !a.awaitedHaltEnded()
	next := Next{Target: a.visibleTarget(target), Drifting: drifting}
	held := slices.Clone(a.held)
	if wanted := a.want(target); wanted != nil {
		new(Trader).Trade(held, wanted, a.status.conditions(0))
	} else {
		next.InBand = a.rebalanceIsDue()
	}
	next.Weights = make([]float64, len(a.status.Market.Assets))
	next.Waiting = a.status.visible(next.Weights, held)
	return next
}

// visibleTarget is a target as it can be held, with a weight for each of the market's assets.
func (a *account) visibleTarget(target []float64) []float64 {
	weights := make([]float64, len(a.status.Market.Assets))
	a.status.visible(weights, a.holdable(target))
	return weights
}
