package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/bootstrap"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Backtest is a market with its optimum, ready to run strategies. Make one with [New].
// Several goroutines may use it, each with a strategy of its own.
//
// A method that takes a [Run] needs the run's series, on this market. Given any other, such
// as a sweep's trial, it returns nil or NaN.
type Backtest struct {
	// Market must not be changed while the backtest is in use.
	Market *data.Market
	// Settings is a copy of those that New was given. Of later changes, only one to Progress
	// has any effect: for other settings, call New again.
	Settings Settings
	Optimum  Optimum
	// BestFixed is the optimum on the backtest's own terms. It is nil under [data.Spread]
	// if some asset is absent and there is a fee or a schedule.
	BestFixed *FixedOptimum
	// Benchmark is the run of Settings.Benchmark or Settings.BenchmarkSeries. It is nil under
	// Settings.NoBenchmark.
	Benchmark *Run

	used      Settings
	market    *engine.Market
	simulator simulator
	fixed     *fixedProblem
	planner   *planner // nil without a plan
	compared  span
	resamples func() *bootstrap.Plan // of the compared periods
	// feeReaders is held while a strategy that reads the fee is run, if it may be the benchmark's own.
	feeReaders *sync.Mutex
	// messages has the values behind the plan's warnings.
	messages
}

var errNotFromNew = errors.New("portfolio: the backtest was not made by New")

// New checks the settings and takes a copy of them, finds the optima, and runs the benchmark.
func New(ctx context.Context, m *data.Market, settings Settings) (*Backtest, error) {
	b, err := assemble(m, settings)
	if err != nil {
		return nil, err
	}
	b.Optimum, err = best(ctx, m, settings.Solver)
	if err != nil {
		return nil, err
	}
	b.BestFixed, err = b.fixed.solve(ctx, b.Optimum)
	if err != nil {
		return nil, err
	}
	b.Benchmark, err = b.runBenchmark(ctx)
	if err != nil {
		return nil, err
	}
	if b.Benchmark != nil {
		err = b.measure(ctx, b.Benchmark)
	}
	if err == nil && b.BestFixed != nil && b.BestFixed.Run != nil {
		err = b.measure(ctx, b.BestFixed.Run)
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

// assemble checks the market and the settings, and makes the backtest's parts.
func assemble(m *data.Market, settings Settings) (*Backtest, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	used := settings.clone()
	if err := checkSeries(m.Periods(), used.RiskFreeSeries, used.BenchmarkSeries); err != nil {
		return nil, err
	}
	market := engine.NewMarket(m, engine.Rate{})
	riskFree, err := used.riskFree(m, market.Time.Dates)
	if err != nil {
		return nil, err
	}
	market.RiskFree = riskFree
	b := &Backtest{Market: m, Settings: settings, used: used, market: market, compared: used.comparedOn(m)}
	b.resamples = sync.OnceValue(func() *bootstrap.Plan {
		return bootstrap.NewPlan(b.compared.to-b.compared.from, used.Seed)
	})
	if dependsOnFee(used.Benchmark) {
		b.feeReaders = new(sync.Mutex)
	}
	b.market.Borrowing, err = used.borrowingCosts(b.market.Time.Dates)
	if err != nil {
		return nil, err
	}
	b.simulator, err = simulator{market: b.market, limits: used.Limits, seed: used.Seed, hasPlan: used.Plan != nil}.on(used.Terms())
	if err != nil {
		return nil, err
	}
	b.planner, err = newPlanner(b.market, used)
	if err != nil {
		return nil, err
	}
	for _, warning := range b.planner.warnings() {
		message.Keep(b, warning)
	}
	b.fixed, err = newFixedProblem(b.simulator, used.Solver)
	return b, err
}

// Validate returns an error unless [New] made the backtest.
func (b *Backtest) Validate() error {
	if b == nil || b.market == nil {
		return errNotFromNew
	}
	return nil
}

// covers reports whether a run has the series of the backtest's market.
func (b *Backtest) covers(r *Run) bool {
	return b.Validate() == nil && r != nil && len(r.Path) == b.market.Periods() && len(r.Returns) == len(r.Path)
}

// SettingsUsed returns the settings as [New] took them, which are those of every result.
func (b *Backtest) SettingsUsed() Settings { return b.used.clone() }

// runBenchmark is nil if there is to be none. The run is not yet measured.
func (b *Backtest) runBenchmark(ctx context.Context) (*Run, error) {
	switch series := b.used.BenchmarkSeries; {
	case b.used.NoBenchmark:
		return nil, nil
	case series != nil:
		r := newRun(series.Name+" (benchmark)", b.market, engine.Follow(b.market, series.Growth))
		r.Role = BenchmarkRole
		return r, nil
	}
	entry := b.used.Benchmark
	if entry.Name == "" && entry.Strategy == nil && entry.Hindsight == 0 {
		entry = Entry{Name: "bah", Title: "buy and hold", Strategy: buyAndHold{kind.BuyAndHold}}
	}
	entry.Role = BenchmarkRole
	return b.simulate(ctx, entry)
}

// Run simulates an entry and measures it.
func (b *Backtest) Run(ctx context.Context, entry Entry) (*Run, error) {
	if err := b.Validate(); err != nil {
		return nil, err
	}
	r, err := b.simulate(ctx, entry)
	if err != nil {
		return nil, err
	}
	if err := b.measure(ctx, r); err != nil {
		return nil, err
	}
	return r, nil
}

// RunAll runs the entries on all cores, and returns their runs in the same order.
func (b *Backtest) RunAll(ctx context.Context, entries []Entry) ([]*Run, error) {
	runs := make([]*Run, len(entries))
	err := parallel.For(len(entries), func(i int) (err error) {
		runs[i], err = b.Run(ctx, entries[i])
		if named, ok := err.(*message.Message); ok { //nolint:errorlint // other types of error must stay outermost
			return named.At(message.Place{Row: i + 1})
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return runs, nil
}

// simulate runs an entry's strategy, or for one in hindsight the weights that it stands for.
func (b *Backtest) simulate(ctx context.Context, entry Entry) (*Run, error) {
	switch {
	case entry.Hindsight == BCRP:
		entry.Strategy = constant{b.Optimum.Weights, Chooses}
	case entry.Hindsight == BestStock:
		entry.Strategy = constant{bestStock(b.market), Holds}
	case entry.Hindsight == BestFixed && b.BestFixed == nil:
		return nil, unsuitedf("%s is not defined under %s with a fee or a schedule; use %s",
			entry.Name, setting("Missing").To(data.Spread), setting("Missing").To(data.Wait))
	case entry.Hindsight == BestFixed && entry.hasOwnTerms():
		const ownTerms = "the best fixed weights are found on the terms of the whole run, so they cannot have their own"
		return nil, unsuited(inEntry(entry, errors.New(ownTerms)))
	case entry.Hindsight == BestFixed:
		entry.Strategy = constant{b.BestFixed.Weights, Names}
	case entry.Strategy == nil:
		return nil, fmt.Errorf("portfolio: entry %q has no strategy", entry.Name)
	}
	watched := b.simulator
	watched.progress = b.Settings.Progress
	if recorded, ok := entry.Strategy.(Recorded); ok {
		return watched.followAccount(ctx, entry, recorded)
	}
	if dependsOnFee(entry) {
		return watched.runAtAnyFee(ctx, entry, cmp.Or(b.feeReaders, new(sync.Mutex)))
	}
	return watched.run(ctx, entry)
}

// measure fills in all that is worked out from a finished simulation.
func (b *Backtest) measure(ctx context.Context, r *Run) error {
	r.Regret, r.NetRegret, r.NetRegretBound = b.Optimum.LogWealth-r.LogWealth, math.NaN(), math.NaN()
	if b.BestFixed != nil {
		r.NetRegret, r.NetRegretBound = b.BestFixed.LogWealth-r.LogWealth, b.NetBounds(r, []int{len(r.Path) - 1})[0]
	}
	r.measureAlone(b.market)
	r.measureAgainst(b.Benchmark, b.market, b.compared)
	r.measureLead(b.Benchmark, b.market, b.compared, b.resamples)
	if r.Account != nil {
		b.measureAccount(r)
	}
	if b.planner == nil {
		return nil
	}
	return b.planner.follow(ctx, r)
}

// Scheduled reports whether the schedule skips some period.
func (b *Backtest) Scheduled() bool { return b.Validate() == nil && b.simulator.due.Skips() }

// Rebalances counts the periods in which an entry's schedule has a rebalance.
func (b *Backtest) Rebalances(entry Entry) int {
	if b.Validate() != nil || !entry.hasOwnTerms() {
		return b.simulator.due.Count()
	}
	due, _ := entry.terms(b.simulator.terms).Rebalance.rebalances(b.market.Time) // none, if it does not suit
	return due.Count()
}
