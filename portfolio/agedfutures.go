package portfolio

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// agedFutures are those of a row whose weights depend on the plan's age, and on nothing else. The assets'
// steps are drawn, and the row trades through them on its own terms, but at most once a step.
type agedFutures struct {
	market *engine.Market
	time   *timeline.Timeline // of a future
	// assets are those that the row holds, and cash.
	assets []string
	// history has their relatives in each of the market's steps, and targets their weights in each of a future's.
	history [][]float64
	targets targetTable
	terms   engine.Terms
}

// whyNoFutures is empty if futures can be drawn for a run that would have to start afresh in each.
func (r *restart) whyNoFutures(run *Run) string {
	reader, found := r.simulator.priceReader(r.entry, false)
	switch {
	case run.Ruined >= 0:
		return "it lost everything in this history, so its later returns are not known"
	case !r.canStart():
		return "its glide paths were chosen for their own years of this history"
	case found && reader.Name == r.entry.Name:
		return "its weights depend both on the plan's age and on past prices, which drawn months do not have"
	case found:
		return "its glide path must start again in each, and " + reader.Name +
			" beside it goes by prices or dates, which drawn months do not have"
	}
	return ""
}

// priceReader finds an entry, or a member of it, whose weights cannot be told from the plan's age alone.
func (s simulator) priceReader(e Entry, isMember bool) (_ Entry, found bool) {
	own, hasAbsent := e.modifiers(), s.market.HasAbsent()
	isOneAsset := e.style() == Holds && !e.isLevered()
	drifts := !isOneAsset && (e.style() == Holds || e.terms(s.usual).Rebalance.Never())
	if own.Volatility != 0 || isMember && (drifts || own.Safe != "" && hasAbsent) {
		return e, true
	}
	for _, member := range e.parts() {
		if reader, found := s.priceReader(member, true); found {
			return reader, true
		}
	}
	isEqual := kind.Of(e.Strategy) == kind.EqualWeights && !hasAbsent
	return e, e.parts() == nil && kind.TraitsOf(e.Strategy).Typed == nil && !isEqual
}

func (r *restart) agedFutures(ctx context.Context, f *futures) (*agedFutures, error) {
	r.inUse.Lock()
	defer r.inUse.Unlock()
	m := r.simulator.market
	a := &agedFutures{market: m, time: timeline.Even(float64(len(f.yearEnds)), f.stepsPerYear)}
	if err := memory.Check(2 * a.time.Periods * (len(m.Assets) + 1)); err != nil {
		return nil, inEntry(r.entry, err)
	}
	targets, terms, err := r.targetsByAge(ctx, a.time)
	if err != nil {
		return nil, inEntry(r.entry, err)
	}
	var held []int
	for i := range m.Priced() {
		hasWeight := slices.ContainsFunc(targets, func(x []float64) bool { return x[i] != 0 })
		if hasWeight || terms.HasSafe && i == terms.Safe {
			held = append(held, i)
		}
	}
	a.history = stepRelatives(m, f, terms, held)
	a.terms, a.assets = terms, append(pick(nil, m.Assets, held), "cash")
	a.terms.Among, a.terms.Safe = nil, slices.Index(held, terms.Safe)
	for _, target := range targets {
		a.targets = append(a.targets, append(pick(nil, target, held), floats.Sum(target[m.Priced():])))
	}
	return a, nil
}

// targetsByAge are the row's targets in each step of a future, and its terms in steps.
func (r *restart) targetsByAge(ctx context.Context, future *timeline.Timeline) (targetTable, engine.Terms, error) {
	s, history := r.simulator, r.simulator.market
	s.market, s.due = history.Blank(s.setupFor(history.Priced()+1).Assets, future), nil
	s.inSteps = func(schedule Schedule) Schedule {
		if schedule.Never() {
			return schedule
		}
		steps := math.Round(future.PerYear / history.Time.PerYearOf(schedule.every))
		return Schedule{timeline.Every{Periods: int(min(max(1, steps), never))}}
	}
	terms := r.entry.terms(s.usual)
	terms.Delay = int(math.Round(min(float64(terms.Delay)*future.PerYear/history.PeriodsPerYear, never)))
	s, err := s.on(terms)
	if err != nil {
		return nil, engine.Terms{}, err
	}
	t, err := s.trading(ctx, r.entry)
	if err != nil {
		return nil, engine.Terms{}, err
	}
	table, err := tabulate(s.market, t.targets)
	return table, t.terms, err
}

// stepRelatives compounds the relatives of some assets, and of cash, into the market's steps. An asset that
// is not listed has the relative of what the terms hold in its place.
func stepRelatives(m *engine.Market, f *futures, terms engine.Terms, assets []int) (steps [][]float64) {
	for _, span := range f.steps {
		step := slices.Repeat([]float64{1}, len(assets)+1)
		for t := span.From; t < span.To; t++ {
			for k, i := range assets {
				step[k] *= relativeAsHeld(m, terms, t, i)
			}
			step[len(assets)] *= m.CashGrowth(t)
		}
		steps = append(steps, step)
	}
	return steps
}

func relativeAsHeld(m *engine.Market, terms engine.Terms, t, asset int) float64 {
	isSafe := terms.HasSafe && asset == terms.Safe
	switch {
	case m.Listings[asset].Listed(t), !terms.Waits && !isSafe && terms.Among == nil:
		return m.Row(t)[asset]
	case !terms.Waits && !isSafe:
		listed := listedIn(m.Market, t, make([]bool, m.Priced()))
		among := Period{Relatives: pick(nil, m.Row(t), terms.Among), Listed: pick(nil, listed, terms.Among)}
		among.CashGrowth = m.CashGrowth(t)
		fillUnlisted(among, false)
		return among.Relatives[slices.Index(terms.Among, asset)]
	case terms.HasSafe && m.Listings[terms.Safe].Listed(t):
		return m.Row(t)[terms.Safe]
	}
	return m.CashGrowth(t)
}

// newTrader returns a function that gives a future the row's own growth in the steps that were drawn. One
// goroutine may use it.
func (a *agedFutures) newTrader() func(*future) {
	m, g := a.market.Blank(a.assets, a.time), newGrowths(a.time.Periods, a.terms.Fee)
	var kept []cashflow.Kept
	return func(f *future) {
		for t, k := range f.steps {
			copy(m.Row(t), a.history[k])
		}
		_ = engine.Growths(m, a.terms, a.targets, f.Growth, g.exposure) // a table never fails
		kept = g.appendKept(kept[:0], a.terms.Fee)
		copy(f.Kept, kept)
		f.StartsInCash = true
	}
}

// targetTable has a target for each period.
type targetTable [][]float64

// tabulate keeps some targets for each period of a market.
func tabulate(m *engine.Market, targets engine.Targets) (table targetTable, err error) {
	status := engine.NewStatus(m)
	for t := 0; t < m.Periods() && err == nil; t++ {
		table = append(table, slices.Clone(targets.Target(t)))
		status.Open(t)
		err = targets.Observe(status)
	}
	return table, err
}

func (table targetTable) Target(t int) []float64 { return table[t] }

func (targetTable) Observe(*engine.Status) error { return nil }
