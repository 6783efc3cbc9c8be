package engine

import "gonum.org/v1/gonum/floats"

// MarginLeverage is the leverage past which a broker would call for more money, at the usual
// maintenance margin of 25%.
const MarginLeverage = 4

// Leverage is how far a simulation went beyond its own wealth.
type Leverage struct {
	// Peak is the largest Σ|holding in an asset| / wealth at a period's end, before any ruin.
	Peak float64
	// MarginCall is the first period that ended past [MarginLeverage], or −1.
	MarginCall int
	// Borrowed and SoldShort are set if it ever held a debt, and a short position.
	Borrowed, SoldShort bool
}

// addDebts notes what is owed as the holdings go into a period.
func (r *recorder) addDebts(a *account) {
	if !a.terms.Signed || r.ruined() {
		return
	}
	l := &r.result.Leverage
	l.Borrowed = l.Borrowed || a.status.cashBalance(a.held) < -Rounding
	l.SoldShort = l.SoldShort || floats.Min(a.held[:r.market.Priced()]) < -Rounding
}

// addLeverage takes in the holdings at a period's end.
func (r *recorder) addLeverage(a *account) {
	if r.ruined() {
		return
	}
	l, leverage := &r.result.Leverage, 0.0
	if a.terms.Signed {
		leverage = a.status.exposure(a.held)
	} else {
		leverage = 1 - a.status.cashBalance(a.held)
	}
	l.Peak = max(l.Peak, leverage)
	if leverage > MarginLeverage+1e-9 && l.MarginCall < 0 {
		l.MarginCall = a.status.Period
	}
}
