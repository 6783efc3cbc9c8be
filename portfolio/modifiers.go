package portfolio

// Modifiers change what any strategy sees, holds and pays. The zero value changes nothing. They apply
// in this order: Assets, the strategy, Volatility or the entry's Leverage, Safe.
type Modifiers struct {
	// Assets, if there are any, are all that the strategy sees and holds, as if the market had no others.
	Assets []string
	// Safe names an asset that is held in place of cash, while it is listed. A debt stays in cash.
	// A strategy that chooses its assets does not see that one, unless Assets names it.
	Safe string
	// Volatility is a yearly one to aim at. At each rebalance the weights in the assets are multiplied
	// by Volatility over what theirs was in a window, and the rest is cash. The entry's Leverage is then
	// the most that they are multiplied by, and that is 1 without it.
	Volatility float64
	// That window is WindowMonths long, and at least WindowPeriods. If both are zero, it is three
	// months and at least 12 periods.
	WindowMonths, WindowPeriods int
	// Charge is a yearly share of the wealth that is paid, such as to an adviser. It counts among the fees.
	Charge float64

	// Each of these, if it is set, replaces one of the entry's [Terms].
	Fee       *float64
	Rebalance *Schedule
	Band      *Band
	Delay     *int
}

// modifiers are the entry's, or the zero value.
func (e Entry) modifiers() Modifiers {
	if e.Modifiers == nil {
		return Modifiers{}
	}
	return *e.Modifiers
}

// over returns some terms, with those that the modifiers replace.
func (m Modifiers) over(t Terms) Terms {
	if m.Fee != nil {
		t.Fee = *m.Fee
	}
	if m.Rebalance != nil {
		t.Rebalance = *m.Rebalance
	}
	if m.Band != nil {
		t.Band = *m.Band
	}
	if m.Delay != nil {
		t.Delay = *m.Delay
	}
	return t
}

// hasOwnTerms reports whether the entry replaces any of the backtest's terms.
func (e Entry) hasOwnTerms() bool {
	m := e.modifiers()
	return e.Terms != nil || m.Fee != nil || m.Rebalance != nil || m.Band != nil || m.Delay != nil
}

// isPlain reports whether the entry holds what its strategy says, and pays only for trading.
func (e Entry) isPlain() bool {
	m := e.modifiers()
	return !e.isLevered() && len(m.Assets) == 0 && m.Safe == "" && m.Volatility == 0 && m.Charge == 0
}
