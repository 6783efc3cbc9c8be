package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/bootstrap"
)

// Settings are the terms on which strategies trade and are measured. The zero value
// works: no fee, and a rebalance every period.
type Settings struct {
	// Fee is the share of each purchase and sale that is lost, from 0 to below 1.
	Fee       float64
	Rebalance Schedule
	// Band lets a rebalance pass while the weights are near their targets. It does not apply
	// to the [FixedOptimum].
	Band Band
	// Delay trades on the target that was made that many periods earlier, and on the first
	// until there is one. It does not apply in hindsight, or to what is bought once.
	Delay int
	// RiskFree is the annual rate that Sharpe, Sortino and alpha are measured over.
	RiskFree float64
	// RiskFreeSeries, if set, replaces RiskFree.
	RiskFreeSeries *data.Series
	// Seed is that of the bootstrap, and is passed to strategies that draw random numbers.
	Seed   uint64
	Solver Solver
	Limits Limits
	// Benchmark, if it has a name, is what alpha, beta, the information ratio and the
	// break-even fee are measured against.
	Benchmark Entry
	// BenchmarkSeries, if set, replaces Benchmark. It is never bought, and pays no fee.
	BenchmarkSeries *data.Series
	// Plan, if set, is followed in each run. It changes no other figure.
	Plan *Plan
	// Progress, if set, is told of periods as they are simulated. It is called from
	// several goroutines.
	Progress func(periods int)
}

// SettingError is a setting, or a strategy's parameter, that does not suit the market.
type SettingError struct{ Problem string }

func (e *SettingError) Error() string { return e.Problem }

// Backtest is a market with its optimum, ready to run strategies. Several goroutines
// may use it, each with a strategy of its own.
type Backtest struct {
	Market   *data.Market
	Settings Settings
	Optimum  Optimum
	// BestFixed is the optimum on the backtest's own terms. It is nil under [data.Spread]
	// if some asset is absent and there is a fee or a schedule.
	BestFixed *FixedOptimum
	// Benchmark is the run of Settings.Benchmark or Settings.BenchmarkSeries, or nil.
	Benchmark *Run

	due     []bool // the periods in which the target is bought
	changes []bool // the periods in which an asset is listed or delisted
	// riskFree is the risk-free return of one period.
	riskFree  float64
	stretches func() *stretches
	planner   *planner
	resamples func() *bootstrap.Plan
	usualDays func() float64
}

// Run is how one entry did.
type Run struct {
	Name string
	// Hindsight is set for a benchmark that saw the future.
	Hindsight bool
	// Terms are those on which it traded.
	Terms Terms
	// Targets are those of a [Scripted] strategy, or nil.
	Targets *data.Targets
	// LogWealth is the logarithm of final wealth, after fees.
	LogWealth float64
	// Regret is the optimum's log wealth less LogWealth.
	Regret float64
	// RegretBound is max_i Σ_t (c_ti/⟨c_t, h_t⟩ − 1) for the weights h held, plus
	// FeeDrag. Regret cannot exceed it, and it needs no optimum.
	RegretBound float64
	// TheoremBound is the bound of a [Guaranteed] strategy, plus FeeDrag. It is NaN for
	// any other, and if a schedule, a band, a delay or a halt keeps a target from being bought.
	TheoremBound float64
	// NetRegret is the [FixedOptimum]'s log wealth less LogWealth, and NetRegretBound is
	// that of [Backtest.NetBounds]. They are NaN if there is no such optimum.
	NetRegret, NetRegretBound float64
	Metrics
	Lead Lead
	// Delayed is the log wealth if each trade had come one period later. It is NaN unless the
	// entry asked for it, and for what is in hindsight or bought once.
	Delayed float64
	// Money is how Settings.Plan went, and Replays how it went from every start. Each is nil
	// if it was not asked for.
	Money   *Money
	Replays *Replays

	// For each period: the log wealth at its end, its simple return after fees, and
	// the regret bound up to it.
	Path, Returns, Bounds []float64
	// Weights are the weights held, if the entry asked for them.
	Weights []Allocation
	// Next is the weights for the period after the last. If Drifting, the schedule has
	// no rebalance then, and if InBand, the band lets it pass: either way they are the
	// holdings as they stand.
	Next             []float64
	Drifting, InBand bool
	// Waiting is the share that Next leaves in cash, in a market with no asset for it.
	Waiting float64

	gross  float64   // log wealth before fees
	aim    []float64 // Next, then Waiting, as they would be if nothing were halted
	ledger ledger
	// charged is the fee on money that enters or leaves before each period, or nil for none.
	charged []float64
	sample  *bootstrap.Sample // of its lead
}

// Allocation is the mean of the weights held in the periods From ≤ t < To.
type Allocation struct {
	From, To int
	Weights  []float64
	// Waiting is the share held in cash, in a market with no asset for it.
	Waiting float64
}

// New checks the settings, finds the optima and runs the benchmark.
func New(ctx context.Context, m *data.Market, settings Settings) (*Backtest, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if err := checkSeries(m, settings.RiskFreeSeries, settings.BenchmarkSeries); err != nil {
		return nil, err
	}
	if !(settings.RiskFree > -1) || math.IsInf(settings.RiskFree, 0) {
		return nil, &SettingError{fmt.Sprintf("the risk-free rate %v is not above -1", settings.RiskFree)}
	}
	b := &Backtest{Market: m, Settings: settings, changes: changesOf(m)}
	b.stretches = sync.OnceValue(func() *stretches { return newStretches(b) })
	b.resamples = sync.OnceValue(func() *bootstrap.Plan { return bootstrap.NewPlan(m.Periods(), settings.Seed) })
	b.usualDays = sync.OnceValue(func() float64 { return usualDays(m) })
	b.riskFree = math.Pow(1+settings.RiskFree, 1/m.PeriodsPerYear) - 1
	err := b.setTerms(settings.Terms())
	if err != nil {
		return nil, err
	}
	if b.planner, err = newPlanner(m, settings.Plan); err != nil {
		return nil, err
	}
	if err := b.checkLimits(); err != nil {
		return nil, err
	}
	if b.Optimum, err = best(ctx, m, settings.Solver); err != nil {
		return nil, err
	}
	if err := b.checkRoom(); err != nil {
		return nil, err
	}
	if err := b.findBestFixed(ctx); err != nil {
		return nil, err
	}
	if settings.BenchmarkSeries != nil {
		b.Benchmark = b.follow(settings.BenchmarkSeries)
		b.judge(b.Benchmark)
	} else if settings.Benchmark.Name != "" {
		if b.Benchmark, err = b.Run(ctx, settings.Benchmark); err != nil {
			return nil, err
		}
		b.compare(b.Benchmark)
	}
	if b.BestFixed != nil && b.BestFixed.Run != nil {
		b.judge(b.BestFixed.Run)
	}
	return b, nil
}

// checkSeries returns an error if a series, which may be nil, is not of the market.
func checkSeries(m *data.Market, all ...*data.Series) error {
	for _, s := range all {
		if s != nil && (len(s.Growth) != m.Periods() || slices.ContainsFunc(s.Growth, float.NotAmount)) {
			return &SettingError{fmt.Sprintf("the series %q needs a growth of zero or more for each of the %d periods", s.Name, m.Periods())}
		}
	}
	return nil
}

// changesOf marks the periods in which an asset is listed or delisted. The end of the data
// delists nothing.
func changesOf(m *data.Market) []bool {
	changes := make([]bool, m.Periods()+1)
	for _, l := range m.Listings {
		changes[l.From], changes[l.To] = true, true
	}
	changes[0], changes[m.Periods()] = true, false
	return changes
}

// Run simulates an entry and measures it.
func (b *Backtest) Run(ctx context.Context, entry Entry) (*Run, error) {
	if b.hasRun(entry) {
		same := *b.Benchmark
		return &same, nil
	}
	strategy := entry.Strategy
	switch {
	case entry.Hindsight == BCRP:
		strategy = constant{b.Optimum.Weights, Chooses}
	case entry.Hindsight == BestStock:
		strategy = constant{b.bestStock(), Holds}
	case entry.Hindsight == BestFixed && b.BestFixed == nil:
		return nil, &SettingError{entry.Name + " is not defined under `Missing` spread with a fee or a schedule; use `Missing` wait"}
	case entry.Hindsight == BestFixed && entry.Terms != nil:
		return nil, &SettingError{entry.Name + ": the best fixed weights are found on the terms of the whole run, so they cannot have their own"}
	case entry.Hindsight == BestFixed:
		strategy = constant{b.BestFixed.Weights, Names}
	case strategy == nil:
		return nil, fmt.Errorf("portfolio: entry %q has no strategy", entry.Name)
	}
	r, err := b.simulate(ctx, entry, strategy)
	if err != nil {
		return nil, err
	}
	b.judge(r)
	return r, nil
}

// hasRun reports whether the benchmark's run is all that an entry asks for.
func (b *Backtest) hasRun(entry Entry) bool {
	benchmark := b.Settings.Benchmark
	ran := b.Benchmark != nil && b.Settings.BenchmarkSeries == nil
	asksMore := entry.KeepWeights > benchmark.KeepWeights
	return ran && entry.Name == benchmark.Name && entry.Terms == benchmark.Terms && !asksMore
}

// judge fills in all that is measured on a finished run.
func (b *Backtest) judge(r *Run) {
	r.Regret = b.Optimum.LogWealth - r.LogWealth
	b.measureNet(r)
	b.measure(r)
	b.compare(r)
	if b.planner != nil {
		r.Money, r.Replays = b.planner.money(r), b.planner.replays(r)
	}
}

// RunAll runs the entries on all cores, and returns their runs in the same order.
func (b *Backtest) RunAll(ctx context.Context, entries []Entry) ([]*Run, error) {
	runs := make([]*Run, len(entries))
	err := parallel.For(len(entries), func(i int) (err error) {
		runs[i], err = b.Run(ctx, entries[i])
		return err
	})
	if err != nil {
		return nil, err
	}
	return runs, nil
}
