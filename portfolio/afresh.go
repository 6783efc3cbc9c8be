package portfolio

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// mostKeptGrowths bounds the memory of the replays that start afresh. Past it, one is simulated again
// when its balances are asked for.
const mostKeptGrowths = 1 << 23

// restart is a row that each replay must start afresh, since a slice of its finished run would not be what
// someone who started then had: its weights depend on the plan's age, or it was ruined.
type restart struct {
	simulator simulator // on the usual terms
	entry     Entry

	// inUse is held while the entry's strategy runs.
	inUse sync.Mutex
	kept  map[cashflow.Span]growths
	size  int
	// byAge has the targets of the longest replay so far, if those of every replay are the same.
	byAge targetTable
}

// growths are what [engine.Growths] gives.
type growths struct{ growth, exposure []float64 }

// restartOf is nil if slices of the entry's run will do, or if there is no plan.
func (s simulator) restartOf(entry Entry, r *Run) *restart {
	if !s.hasPlan || !kind.TraitsOf(entry.Strategy).Ages && r.Ruined < 0 {
		return nil
	}
	s.progress = nil
	return &restart{simulator: s, entry: entry, kept: map[cashflow.Span]growths{}}
}

// canStart is false for stages, which were chosen for their own periods of the history.
func (r *restart) canStart() bool {
	_, isStaged := r.entry.Strategy.(staged)
	return !isStaged
}

// path is what the row does to money in a span, if it starts from cash then.
func (r *restart) path(ctx context.Context, s cashflow.Span, prices []float64) (cashflow.Path, error) {
	r.inUse.Lock()
	defer r.inUse.Unlock()
	terms := r.entry.terms(r.simulator.usual)
	g, found := r.kept[s]
	if !found {
		g = newGrowths(s.To-s.From, terms.Fee)
		if err := cmp.Or(ctx.Err(), r.simulate(ctx, s, terms, g), r.entry.close()); err != nil {
			return cashflow.Path{}, inEntry(r.entry, err)
		}
		if r.size += len(g.growth) + len(g.exposure); r.size <= mostKeptGrowths {
			r.kept[s] = g
		}
	}
	path := cashflow.Path{Growth: g.growth, Prices: prices[s.From : s.To+1], StartsInCash: true}
	path.Kept = g.appendKept(nil, terms.Fee)
	return path, nil
}

func (r *restart) simulate(ctx context.Context, span cashflow.Span, terms Terms, into growths) error {
	s := r.simulator
	s.market, s.due = s.market.Slice(span.From, span.To), nil
	s, err := s.on(terms)
	if err != nil {
		return err
	}
	t, err := s.trading(ctx, r.entry)
	if err != nil {
		return err
	}
	goesByAgeAlone := kind.TraitsOf(r.entry.Strategy).Ages && r.entry.parts() == nil && t.volatility == nil
	if goesByAgeAlone && len(r.byAge) < s.market.Periods() {
		if r.byAge, err = tabulate(s.market, t.targets); err != nil {
			return err
		}
	}
	if goesByAgeAlone {
		t.targets = r.byAge
	}
	return engine.Growths(s.market, t.terms, t.targets, into.growth, into.exposure)
}

// newGrowths has no exposure if payments cost no fee.
func newGrowths(periods int, fee float64) growths {
	g := growths{growth: make([]float64, periods)}
	if fee > 0 {
		g.exposure = make([]float64, periods)
	}
	return g
}

// appendKept adds what the fee leaves of a payment before each period.
func (g growths) appendKept(kept []cashflow.Kept, fee float64) []cashflow.Kept {
	kept = slices.Grow(kept, len(g.exposure))
	for _, exposure := range g.exposure {
		deposit, sale := engine.Purchase(exposure).Kept(fee), engine.Sale(exposure).Kept(fee)
		kept = append(kept, cashflow.Kept{Deposit: deposit, Sale: sale})
	}
	return kept
}

// scriptOf gives a script's targets. In a slice of a market, the one that then stands is bought at once.
func (s simulator) scriptOf(ctx context.Context, script Scripted) (*data.Targets, error) {
	m := s.market
	if m.Whole == nil {
		return script.Targets(ctx, m.Market)
	}
	whole, err := script.Targets(ctx, m.Whole.Market)
	if err != nil || whole == nil {
		return nil, err
	}
	part := &data.Targets{}
	for _, row := range whole.Rows {
		if row.Period = max(0, row.Period-m.Offset); row.Period == 0 {
			part.Rows = part.Rows[:0]
		}
		part.Rows = append(part.Rows, row)
	}
	return part, nil
}

// hasScript reports whether the entry, or a part of it, has targets that are tied to dates.
func (e Entry) hasScript() bool {
	_, isScripted := e.Strategy.(Scripted)
	return isScripted || slices.ContainsFunc(e.parts(), Entry.hasScript)
}
