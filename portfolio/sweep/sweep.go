// Package sweep runs a strategy over a grid of parameters, and says how much of the
// best result is luck. Picking the best of many is how backtests lie, so beside the
// ranking it tests the best against the benchmark, and gives a walk-forward test, the deflated
// Sharpe ratio and the probability of backtest overfitting. Results do not depend on the number of cores.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio"
)

// DefaultFolds is the default number of walk-forward folds.
const DefaultFolds = 5

// Result is a finished sweep.
type Result struct {
	Grid Grid
	// Trials are the settings, from the highest final wealth down.
	Trials []Trial
	// WalkForward holds equal weights until the first fold, then trades in each fold the
	// setting that had made most before it, on that setting's terms, and pays for each switch.
	WalkForward *portfolio.Run
	Folds       []Fold
	// Luck is the verdict: whether the best setting beat the benchmark by more than chance.
	Luck portfolio.Luck
	// DeflatedSharpe is the probability that the winner's true Sharpe ratio is above
	// what the best of that many settings would show by luck (Bailey and López de Prado
	// 2014). It ignores the benchmark, so a rising market alone can make it high.
	DeflatedSharpe float64
	// PBO is the probability of backtest overfitting: how often the best setting on half
	// the data is no better than the median on the other half (Bailey, Borwein, López de
	// Prado and Zhu 2017). It is about the choice of a setting: where all have the
	// same edge, or none has any, it is about 0.5.
	PBO float64
}

// Trial is one setting's result. To bound the memory, its run has only the totals and
// metrics, not the series, and cannot be repriced.
type Trial struct {
	*portfolio.Run
	// Values has the setting's value on each axis of the grid.
	Values []string
	// Yearly is the return in each year.
	Yearly []portfolio.CalendarReturn
	// Rolling sums up the returns over every window of some years.
	Rolling []portfolio.RollingReturn

	atFolds, blocks []float64 // log wealth before each fold, and in each block
	skew, kurtosis  float64
}

// Run sweeps the grid. Folds is the number of walk-forward folds, or 0 for the default;
// a short market has fewer.
func Run(ctx context.Context, b *portfolio.Backtest, grid Grid, folds int) (*Result, error) {
	if err := b.Validate(); err != nil {
		return nil, err
	}
	if grid.Strategy == "" {
		return nil, errors.New("sweep: the grid has no strategy; make one with ParseGrid")
	}
	r := &Result{Grid: grid, Trials: make([]Trial, grid.Size())}
	r.Folds = divide(b.Market.Periods(), cmp.Or(max(0, folds), DefaultFolds))
	luck := b.NewLuckTest()
	err := parallel.For(len(r.Trials), func(i int) error {
		values := grid.values(i)
		entry, err := grid.entry(values)
		if err != nil {
			return err
		}
		run, err := b.Run(ctx, entry)
		if err != nil {
			return err
		}
		luck.Add(run)
		r.Trials[i] = summarise(b, run, r.Folds)
		r.Trials[i].Values = values
		return nil
	})
	if err != nil {
		return nil, err
	}

	// These two come before the ranking, whose order knows the future and must not break ties.
	r.WalkForward, err = walkForward(ctx, b, grid, r.Trials, r.Folds)
	if err != nil {
		return nil, err
	}
	r.PBO = overfitting(r.Trials)
	slices.SortStableFunc(r.Trials, func(a, b Trial) int { return cmp.Compare(b.LogWealth, a.LogWealth) })
	r.DeflatedSharpe = deflateWinner(r.Trials, b.Market.Periods(), b.Market.PeriodsPerYear)
	r.Luck = luck.Result()
	return r, tryDelay(ctx, b, grid, r.Trials[0])
}

// tryDelay runs the winner again, to fill in its Delayed.
func tryDelay(ctx context.Context, b *portfolio.Backtest, grid Grid, winner Trial) error {
	entry, err := grid.entry(winner.Values)
	if err != nil {
		return err
	}
	entry.TryDelay = true
	again, err := b.Run(ctx, entry)
	if err == nil {
		winner.Delayed = again.Delayed
	}
	return err
}

func summarise(b *portfolio.Backtest, run *portfolio.Run, folds []Fold) Trial {
	t := Trial{
		Run: &portfolio.Run{
			Name: run.Name, Title: run.Title, Window: run.Window, IsBenchmark: run.IsBenchmark, LogWealth: run.LogWealth, Regret: run.Regret,
			RegretBound: run.RegretBound, TheoremBound: run.TheoremBound, Metrics: run.Metrics,
			NetRegret: run.NetRegret, NetRegretBound: run.NetRegretBound, Terms: run.Terms, Lead: run.Lead, Delayed: run.Delayed,
		},
		Yearly: b.Yearly(run), Rolling: b.RollingReturns(run), blocks: blockGrowth(run.Path),
	}
	kind.Pass(t.Run, run)
	if run.Money != nil {
		t.Money = new(*run.Money)
		t.Money.Balances, t.Money.Payments, t.Money.Spending = nil, nil, nil
	}
	if run.Replays != nil {
		t.Replays = new(*run.Replays)
		t.Replays.Starts = nil
	}
	t.skew, t.kurtosis = shape(b.Excess(run))
	for _, fold := range folds {
		t.atFolds = append(t.atFolds, run.Path[fold.From-1])
	}
	return t
}
