package engine

import (
	"math"
	"slices"
)

// safeDeposit records whose cash is in the safe asset, so that the share of an asset that is yet to list
// can buy that asset when it does.
type safeDeposit struct {
	// shares has, for each entry of the holdings, what went from it into the safe asset.
	shares []float64
	// total is what the safe asset's entry then came to.
	total float64
}

// moveCashToSafe puts any cash in some weights into the safe asset, if that is listed. A debt stays.
// The move is noted in a.wantedDeposit.
func (a *account) moveCashToSafe(weights []float64) {
	safe, cash, deposit := a.terms.Safe, len(weights)-1, &a.wantedDeposit
	deposit.shares = append(deposit.shares[:0], make([]float64, len(weights))...)
	balance := a.status.cashBalance(weights)
	if balance <= 0 || slices.Contains(a.status.absent, safe) {
		return
	}
	for _, i := range a.status.absent {
		deposit.shares[i], weights[i] = weights[i], 0
	}
	deposit.shares[cash], weights[cash] = weights[cash], 0
	weights[safe] += balance
	deposit.total = weights[safe]
}

// acceptDeposit is called when the wanted weights are to be bought.
func (a *account) acceptDeposit() { a.deposit, a.wantedDeposit = a.wantedDeposit, a.deposit }

// wantAfterListings is the holdings after a listing or a delisting between rebalances. A new asset is
// bought from the safe one, and what an old one leaves goes there.
func (a *account) wantAfterListings(reinvestsDelisted bool) []float64 {
	copy(a.wanted, a.held)
	safe, growth := a.terms.Safe, 1.0
	if math.Abs(a.deposit.total) > Rounding {
		growth = a.held[safe] / a.deposit.total
	}
	for i, share := range a.deposit.shares {
		a.wanted[i] += growth * share
		a.wanted[safe] -= growth * share
	}
	if math.Abs(a.wanted[safe]) < Rounding {
		a.wanted[safe] = 0
	}
	if reinvestsDelisted {
		a.spreadAbsent(a.wanted)
	}
	a.moveCashToSafe(a.wanted)
	a.acceptDeposit()
	return a.wanted
}
