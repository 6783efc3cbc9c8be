package portfolio

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio/internal/bootstrap"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// MaxBreakEvenFee is the highest fee for which a run can be repriced.
const MaxBreakEvenFee = engine.MaxRepricedFee

// Run is how one entry did.
type Run struct {
	// Name and Title are the entry's. Title is Name if the entry has none.
	Name, Title string
	// Role is the entry's, or [HindsightRole], or for the backtest's benchmark [BenchmarkRole].
	Role Role
	// Hindsight is set for a benchmark that saw the future.
	Hindsight bool
	// IsBenchmark is set for the benchmark's run, and for any with both its name and its returns.
	IsBenchmark bool
	// Terms are those on which it traded.
	Terms Terms
	// Targets are those of a [Scripted] strategy, or nil.
	Targets *data.Targets
	// Account is that of a [Recorded] strategy, or nil.
	Account *Account
	// Waited counts the periods in which a share stood in cash, because its asset was not listed.
	Waited int
	// PeakWeight is the largest target that it traded to in one asset, long or short. It is measured only
	// under [Limits].MaxWeight.
	PeakWeight float64
	// Window is that of a [Windowed] strategy. Its Filling lasts until the first rebalance on a full one.
	Window Window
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
	// Target is the strategy's own weights for that period, before any drift, halt or band. For one
	// that is bought once, they are its first. What they fall short of 1 is cash.
	Target []float64

	strategyKind
	strategyTraits
	ledger *engine.Ledger
	// rerun gives the log wealth at another fee. It is nil unless the targets depend on the fee.
	rerun func(fee float64) float64
	// restart is nil unless the plan's replays must start the row afresh.
	restart *restart
	// hasScript is set if some of its targets are tied to dates.
	hasScript bool
	// signed is set if it was allowed to borrow and to sell short.
	signed bool
	// boughtOnce is set if the strategy's style is [Holds].
	boughtOnce bool
	// contributions is nil unless the weights were kept.
	contributions  []engine.Contribution
	periodsPerYear float64
	// exposure is as in [engine.Result]. It is nil if payments cost no fee.
	exposure []float64
	sample   *bootstrap.Sample // of its lead
}

// Allocation is the mean of the weights held in the periods From ≤ t < To.
type Allocation struct {
	From, To int
	Weights  []float64
	// Waiting is the share held in cash, in a market with no asset for it.
	Waiting float64
}

// newRun holds a finished simulation, which is not yet measured.
func newRun(name string, m *engine.Market, result *engine.Result) *Run {
	last, next := m.Periods()-1, result.Next
	r := &Run{
		Name: name, Title: name, LogWealth: result.Path[last], RegretBound: result.Bounds[last], TheoremBound: math.NaN(), Delayed: result.LateLogWealth,
		Path: result.Path, Returns: result.Returns, Bounds: result.Bounds,
		Next: next.Weights, Waiting: next.Waiting, Target: next.Target[:len(next.Weights)], Drifting: next.Drifting, InBand: next.InBand,
		ledger: result.Ledger, exposure: result.Exposure, contributions: result.Contributions, periodsPerYear: m.PeriodsPerYear,
	}
	r.FeesPaid, r.FeeDrag, r.Waited = result.FeesPaid, result.FeeDrag, result.Waited
	r.PeakWeight = result.PeakWeight
	r.PeakLeverage, r.MarginCall = result.Leverage.Peak, result.Leverage.MarginCall
	r.Borrowed, r.SoldShort, r.Ruined = result.Leverage.Borrowed, result.Leverage.SoldShort, slices.Index(r.Path, math.Inf(-1))
	r.Turnover = result.Traded / 2 / m.Time.Years(0, m.Periods())
	for _, row := range result.Weights {
		r.Weights = append(r.Weights, Allocation(row))
	}
	return r
}

// LogWealthAt is the log wealth that the run's targets would have reached under
// another fee, up to [MaxBreakEvenFee]. Only a strategy whose targets depend on the fee, such as tco,
// is run again for it, and must not be in use elsewhere then. For any other it is exact,
// unless a rebalanced portfolio meets a halt or, between rebalances, a listing: the fee then
// comes out of part of the holdings, and their weights are taken to be the run's own.
// It is NaN for a run that has not kept its trades, such as a sweep's trial.
func (r *Run) LogWealthAt(fee float64) float64 {
	if r.ledger == nil || !(fee >= 0 && fee <= MaxBreakEvenFee) {
		return math.NaN()
	}
	if r.rerun != nil {
		return r.rerun(fee)
	}
	return r.ledger.LogWealthAt(fee)
}

// logGrowth is the log wealth gained in the periods from ≤ t < to. It is −Inf once all is lost.
func (r *Run) logGrowth(from, to int) float64 {
	if end := r.Path[to-1]; from == 0 || math.IsInf(end, -1) {
		return end
	}
	return r.Path[to-1] - r.Path[from-1]
}
