package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// simulator runs strategies through the engine, on one market and by default on one set of terms.
type simulator struct {
	market *engine.Market
	terms  Terms
	due    engine.Rebalances // of terms.Rebalance
	// usual are the terms of an entry that has none of its own.
	usual Terms
	// among are the assets that a blend leaves to its members. It is nil for all.
	among  []int
	limits Limits
	seed   uint64
	// inSteps, if set, gives a schedule in the steps of a drawn future.
	inSteps func(Schedule) Schedule
	// hasPlan is set if a plan will be laid over the runs.
	hasPlan  bool
	progress func(periods int)
}

// on returns the simulator on other terms, if those suit the market.
func (s simulator) on(terms Terms) (simulator, error) {
	if err := terms.check(); err != nil {
		return s, err
	}
	if s.due == nil || terms.Rebalance != s.terms.Rebalance {
		schedule := terms.Rebalance
		if s.inSteps != nil {
			schedule = s.inSteps(schedule)
		}
		due, err := schedule.rebalances(s.market.Time)
		if err != nil {
			return s, err
		}
		s.due = due
	}
	s.terms = terms
	return s, nil
}

// buysEveryTarget reports whether neither the schedule nor a halt keeps a target from being bought.
func (s simulator) buysEveryTarget() bool { return !s.due.Skips() && !s.due.MeetsHalt(s.market) }

// run simulates an entry's strategy on the entry's terms. The run is not yet measured.
func (s simulator) run(ctx context.Context, entry Entry) (*Run, error) {
	s.usual = s.terms
	own, err := s.on(entry.terms(s.usual))
	if err != nil {
		return nil, inEntry(entry, err)
	}
	r, err := own.simulate(ctx, entry)
	if err = cmp.Or(err, entry.close()); err != nil {
		return nil, inEntry(entry, cmp.Or(ctx.Err(), err))
	}
	r.restart, r.hasScript = s.restartOf(entry, r), entry.hasScript()
	return r, nil
}

func (s simulator) simulate(ctx context.Context, entry Entry) (*Run, error) {
	m, periods := s.market, s.market.Periods()
	if err := memory.Check((min(entry.KeepWeights, periods) + min(s.terms.Delay, periods)) * len(m.Assets)); err != nil {
		return nil, fmt.Errorf("its weights: %w", err)
	}
	t, err := s.trading(ctx, entry)
	if err != nil {
		return nil, err
	}
	terms, given := t.terms, t.given
	s.due = terms.Due

	extras := engine.Extras{WeightRows: entry.KeepWeights, Exposure: s.hasPlan && s.terms.Fee > 0, Progress: s.progress}
	extras.PeakWeight = s.limits.MaxWeight > 0
	extras.FirstTarget = entry.style() == Holds || s.terms.Rebalance.Never() && given == nil
	if entry.TryDelay && entry.followsSignals() {
		extras.LateDue = onePeriodLater(s.due, given != nil)
	}
	result, err := engine.Simulate(ctx, m, terms, t.targets, extras)
	if err != nil {
		return nil, err
	}
	r := newRun(entry.Name, m, result)
	r.Title, r.boughtOnce = cmp.Or(entry.Title, entry.Name), extras.FirstTarget
	r.Role, r.strategyKind = entry.role(), entry.kind()
	r.strategyTraits = kind.Declare(entry.traits())
	r.Hindsight, r.Terms, r.Targets, r.signed = entry.Hindsight != 0, s.terms, given, terms.Signed
	if windowed, ok := entry.Strategy.(Windowed); ok {
		r.Window = s.windowAsTraded(windowed.Window())
	}
	t.volatility.warn(&r.Window)
	if entry.isPlain() {
		r.TheoremBound = s.theoremBound(entry.Strategy) + r.FeeDrag
	}
	return r, nil
}

// windowAsTraded moves the end of a window's filling to the first rebalance that has its benefit.
func (s simulator) windowAsTraded(w Window) Window {
	if w.Filling == 0 {
		return w
	}
	w.Filling = min(w.Filling+min(s.terms.Delay, len(s.due)), len(s.due))
	for w.Filling < len(s.due) && !s.due[w.Filling] {
		w.Filling++
	}
	return w
}

// theoremBound is a strategy's own bound before fees, or NaN if it has none on these terms.
func (s simulator) theoremBound(strategy Strategy) float64 {
	guaranteed, ok := strategy.(Guaranteed)
	tradesAtOnce := s.terms.Band == Band{} && s.terms.Delay == 0
	if !ok || !tradesAtOnce || !s.buysEveryTarget() {
		return math.NaN()
	}
	return guaranteed.TheoremBound(s.market.Periods(), s.assetsOf(strategy))
}

// onePeriodLater moves each rebalance to the next period. A strategy's first purchase waits
// for no signal, so it stays; a script's moves too.
func onePeriodLater(due engine.Rebalances, scripted bool) engine.Rebalances {
	late := slices.Concat(due[:1], due[:len(due)-1])
	if scripted {
		late[0] = false
	} else if due.Skips() {
		late[1] = false
	}
	return late
}
