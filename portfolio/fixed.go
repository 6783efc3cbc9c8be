package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestfixed"
)

// BestFixedName is the name of the run of a [FixedOptimum].
const BestFixedName = "best-fixed"

// fixedWeightRows is how many rows of weights its run keeps: enough for a chart.
const fixedWeightRows = 256

// Limits restrict the weights of the [FixedOptimum]. A zero is no limit.
type Limits struct {
	// MaxWeight caps each asset but cash.
	MaxWeight float64
	// MaxVolatility limits √(P·xᵀΣx), with Σ the sample covariance of the periods' returns
	// and P the periods a year.
	MaxVolatility float64
}

// FixedOptimum is the best fixed weights on a backtest's own terms: its schedule, fee,
// cash, listings and limits. Run as a strategy that names its assets, they reach LogWealth,
// and no others within the limits end above LogWealth + Gap.
//
// With a fee γ and K rebalances, Gap is at most about Kγ²/2 more than the tolerance, plus
// the fees of listings and delistings. It is NaN if a halt falls on a rebalance: nothing is
// proved then. Converged says that the bound was made as tight as it can be.
type FixedOptimum struct {
	Optimum
	// Run is how the weights did. It is nil on the paper's terms, where they are those of
	// [Backtest].Optimum.
	Run *Run
}

// Ideal reports whether the terms are the paper's: no fee, no limit, no share that waits,
// and every period's target bought.
func (b *Backtest) Ideal() bool {
	waits := b.hasAbsent() && b.Market.Missing != data.Spread
	return b.Settings.Fee == 0 && b.Settings.Limits == Limits{} && !waits && b.tradesFreely()
}

// spreadsAtACost reports whether absent assets' weights are spread, under a fee or a
// schedule. The wealth of fixed weights is then no function that can be bounded here.
func (b *Backtest) spreadsAtACost() bool {
	costly := b.Settings.Fee > 0 || b.Scheduled()
	return b.Market.Missing == data.Spread && b.hasAbsent() && costly
}

func (b *Backtest) checkLimits() error {
	l := b.Settings.Limits
	if !(l.MaxWeight >= 0 && l.MaxWeight <= 1 && l.MaxVolatility >= 0) {
		return &SettingError{fmt.Sprintf("the limits %v on weight and %v on volatility are out of range", l.MaxWeight, l.MaxVolatility)}
	}
	if n := float64(b.priced()); l.MaxWeight > 0 && !b.Market.Cash && n*l.MaxWeight < 1-1e-12 {
		return &SettingError{fmt.Sprintf("`MaxWeight`: %v assets cannot sum to 100%% at %.4g%% each; the least that works is %s, or add `Cash`",
			n, 100*l.MaxWeight, percentAtLeast(1/n))}
	}
	return nil
}

// percentAtLeast writes a share with four digits, rounded up.
func percentAtLeast(share float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(share))-3)
	return fmt.Sprintf("%.4g%%", 100*math.Ceil(share/unit-1e-9)*unit)
}

func (b *Backtest) fixedSolver() *bestfixed.Solver {
	m, s, limits := b.Market, b.stretches(), b.Settings.Limits
	terms := bestfixed.Terms{
		Fee: b.Settings.Fee, MaxVolatility: limits.MaxVolatility, PerYear: m.PeriodsPerYear, Returns: s.returns,
		Charged: make([]bestfixed.Span, s.assets), Bought: make([]float64, s.assets), Caps: slices.Repeat([]float64{1}, s.assets),
	}
	for i, l := range m.Listings[:b.priced()] {
		// A rebalance charges an asset that is listed on both sides of it.
		terms.Charged[i], terms.Caps[i] = bestfixed.Span{From: s.of(l.From), To: s.of(l.To - 1)}, cmp.Or(limits.MaxWeight, 1)
		if l.From == 0 {
			terms.Bought[i] = 1
		}
	}
	solver := b.Settings.Solver
	return &bestfixed.Solver{Terms: terms, Tol: cmp.Or(solver.Tol, bestcrp.DefaultTol), MaxSteps: cmp.Or(solver.MaxIter, bestcrp.DefaultMaxSteps)}
}

// history is the market up to period t, and the log wealth that its scaling hides.
func (b *Backtest) history(t int) (h bestfixed.History, hidden float64) {
	h, hidden = b.stretches().upTo(t)
	h.Tolls = make([]float64, len(h.Open))
	for i, l := range b.Market.Listings {
		if l.From > 0 && l.From <= t {
			h.Tolls[i] += math.Log1p(b.Settings.Fee)
		}
		if l.To <= t {
			h.Tolls[i] -= math.Log1p(-b.Settings.Fee)
		}
	}
	return h, hidden
}

// findBestFixed sets BestFixed, whose Run is not yet measured.
func (b *Backtest) findBestFixed(ctx context.Context) error {
	if b.Ideal() {
		b.BestFixed = &FixedOptimum{Optimum: b.Optimum}
		return nil
	} else if b.spreadsAtACost() {
		return nil
	}
	start, solver := time.Now(), b.fixedSolver()
	solver.Newton, solver.Progress = b.Settings.Solver.Newton, b.Settings.Solver.Progress
	history, hidden := b.history(b.Market.Periods() - 1)
	found, err := solver.Solve(ctx, history)
	if tooVolatile, ok := errors.AsType[bestfixed.TooVolatile](err); ok {
		return &SettingError{fmt.Sprintf("`MaxVolatility`: no weights within the limits have a volatility of %.4g%%; the least that works is %s, or add `Cash`",
			100*solver.MaxVolatility, percentAtLeast(tooVolatile.Least*(1+1e-8)))}
	} else if err != nil {
		return err
	}

	best := &FixedOptimum{Optimum: Optimum{Converged: found.Converged, Iterations: found.Steps, NewtonSteps: found.NewtonSteps}}
	candidates := [][]float64{found.Weights}
	if b.Settings.Limits == (Limits{}) && (b.Settings.Fee > 0 || b.haltedAtRebalance()) {
		// Where the climb may end on a lesser peak, it must not lose to the plain answers.
		candidates = append(candidates, b.bestStock(), b.Optimum.Weights)
	}
	for _, weights := range candidates {
		weights = floats.ScaleTo(make([]float64, len(weights)), 1/floats.Sum(weights), weights)
		run, err := b.simulate(ctx, Entry{Name: BestFixedName, Hindsight: BestFixed, KeepWeights: fixedWeightRows}, constant{weights, Names})
		if err != nil {
			return err
		}
		if best.Run == nil || run.LogWealth > best.LogWealth+1e-12 {
			best.Run, best.Weights, best.LogWealth = run, weights, run.LogWealth
		}
	}
	switch upper := found.Upper + hidden; {
	case b.haltedAtRebalance():
		best.Gap = math.NaN()
	case upper > best.LogWealth:
		best.Gap = upper - best.LogWealth
	}
	best.Elapsed, b.BestFixed = time.Since(start), best
	return nil
}

// runFixed simulates fixed weights over the first periods, on a market of only their assets.
func (b *Backtest) runFixed(ctx context.Context, weights []float64, periods int) (*Run, error) {
	m := b.Market
	part := &data.Market{PeriodsPerYear: m.PeriodsPerYear, Cash: m.Cash}
	var columns []int
	var held []float64
	for i, weight := range weights {
		// Under Spread a weight can go to any asset, and with cash that sets the rate.
		if weight > 0 || m.Missing == data.Spread || i == b.priced() {
			l := m.Listings[i]
			l.From, l.To = min(l.From, periods), min(l.To, periods)
			columns, held = append(columns, i), append(held, weight)
			part.Assets, part.Listings = append(part.Assets, m.Assets[i]), append(part.Listings, l)
		}
	}
	part.Missing, part.Relatives = m.Missing, make([]float64, 0, periods*len(columns))
	for t := range periods {
		for _, i := range columns {
			part.Relatives = append(part.Relatives, m.Row(t)[i])
		}
	}
	for _, halt := range m.Halts {
		if at, found := slices.BinarySearch(columns, halt.Asset); found {
			halt.Asset = at
			part.Halts = append(part.Halts, halt)
		}
	}
	settings := Settings{Fee: b.Settings.Fee, RiskFreeSeries: b.Settings.RiskFreeSeries}
	small := &Backtest{Market: part, Settings: settings, due: b.due[:periods+1], changes: changesOf(part), riskFree: b.riskFree}
	return small.simulate(ctx, Entry{}, constant{held, Names})
}
