package portfolio

import (
	"cmp"
	"context"
	"io"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// trading is an entry as the engine takes it: its targets, with every modifier, and its terms.
type trading struct {
	terms   engine.Terms
	targets engine.Targets
	// given are those of a [Scripted] strategy, or nil.
	given *data.Targets
	// volatility is nil unless the entry aims at one.
	volatility *volatilityTargets
}

// trading starts an entry's strategy, on the simulator's terms.
func (s simulator) trading(ctx context.Context, entry Entry) (t trading, err error) {
	if sequence, ok := entry.Strategy.(staged); ok {
		return s.stagedTrading(ctx, sequence)
	}
	t.terms = engine.Terms{Fee: s.terms.Fee, Due: s.due, Band: engine.Band(s.terms.Band)}
	if style := entry.style(); s.market.Missing != data.Spread {
		t.terms.Waits, t.terms.DelistedWaits = style == Names || style == Holds, style == Picks
		t.terms.BuysOnce = style == Holds
	}
	t.terms.Signed = entry.isLevered() || IsSigned(entry.Strategy) || s.limits.levered()
	if t.terms.Charge, err = s.charges(entry); err != nil {
		return t, err
	}
	if err := s.setSafe(&t.terms, entry); err != nil {
		return t, err
	}
	if t.terms.Among, err = s.seenAssets(entry, t.terms); err != nil {
		return t, err
	}
	if err := s.setTargets(ctx, &t, entry); err != nil {
		return t, err
	}
	if entry.modifiers().Volatility == 0 {
		t.targets, err = entry.withLeverage(t.targets, s.market)
		return t, err
	}
	t.volatility, err = s.newVolatilityTargets(t, entry)
	t.targets = t.volatility
	return t, err
}

// setTargets gives the strategy's own targets, among the assets that it sees.
func (s simulator) setTargets(ctx context.Context, t *trading, entry Entry) (err error) {
	switch strategy := entry.Strategy.(type) {
	case blended:
		return s.setBlendTargets(ctx, t, strategy)
	case Scripted:
		if t.given, err = s.scriptOf(ctx, strategy); err != nil {
			return err
		}
		if t.targets, t.terms.Due, err = newScriptedTargets(t.given, s, IsSigned(entry.Strategy)); err != nil {
			return err
		}
		t.terms.CompletesAfterHalt = true
		return s.checkScriptAmong(t.given, t.terms.Among)
	}
	t.targets, err = newOnlineTargets(narrow(entry.Strategy, t.terms), s, t.terms.Waits)
	return err
}

// partTrading starts an entry that is part of another, on the terms that it would have alone. A delay that
// is not nil replaces its own.
func (s simulator) partTrading(ctx context.Context, part Entry, delay *int) (t trading, isBoughtOnce bool, _ error) {
	terms := part.terms(s.usual)
	if delay != nil && part.followsSignals() {
		terms.Delay = *delay
	}
	own, err := s.on(terms)
	if err == nil {
		t, err = own.trading(ctx, part)
	}
	if err != nil {
		return t, false, inEntry(part, err)
	}
	return t, part.style() == Holds || terms.Rebalance.Never() && t.given == nil, nil
}

// style is that of the entry's strategy. A volatility can be aimed at only by trading.
func (e Entry) style() Style {
	style := StyleOf(e.Strategy)
	if style == Holds && e.modifiers().Volatility != 0 {
		return Names
	}
	return style
}

// parts are the entries that a blend, or a sequence of stages, is made of.
func (e Entry) parts() (parts []Entry) {
	switch whole := e.Strategy.(type) {
	case blended:
		parts, _ = whole.Members()
	case staged:
		parts, _ = whole.Stages()
	}
	return parts
}

// close ends a run of the entry's strategy, and of its parts.
func (e Entry) close() (err error) {
	for _, part := range e.parts() {
		err = cmp.Or(err, part.close())
	}
	if _, informed := e.Strategy.(Informed); informed {
		if closer, ok := e.Strategy.(io.Closer); ok {
			return closer.Close()
		}
	}
	return err
}
