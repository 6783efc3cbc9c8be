package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
)

const (
	// mostTraced is how many futures keep their balance for each year, which bounds the memory.
	mostTraced = 10_000
	// pathsInBatch is how many futures a core takes at a time.
	pathsInBatch = 500
)

// Projection is how a [Plan] went in futures that were drawn from the run's own returns, by the
// stationary bootstrap of Politis and Romano (1994). A future is made of blocks of whole months,
// 24 on average, each with its inflation; longer periods are drawn as they are. Flows fall as in
// [Replays]. All runs of a backtest share the draws. Amounts are in the money of the start.
//
// A glide path starts again in each future: the assets' returns are drawn, and its weights are laid over them.
type Projection struct {
	Paths int
	// History is the years that the futures were drawn from. They only reshuffle those.
	History float64
	// Lasted is the share of the futures in which the money never ran out.
	Lasted float64
	// Final is the last balance, and LeastSpending is as in [Money].
	Final, LeastSpending Percentiles
	// SafeRate is the largest rate, as in [Replay], that lasted in 95% of the futures.
	SafeRate float64
	// Years has the end of each year of the horizon.
	Years []ProjectedYear
}

// ProjectedYear is where the futures stand at the end of a year.
type ProjectedYear struct {
	// Lasted is the share of them that have not run out.
	Lasted float64
	// Balance is that of the first 10,000 futures, and in the last year of all.
	Balance Percentiles
}

// Percentiles sum up some values. One in ten is below P10, and P50 is the median.
type Percentiles struct{ P10, P25, P50, P75, P90 float64 }

// percentilesOf sorts the values, and interpolates between neighbours.
func percentilesOf(values []float64) Percentiles {
	slices.Sort(values)
	at := func(share float64) float64 {
		whole, part := math.Modf(share * float64(len(values)-1))
		low := values[int(whole)]
		if part == 0 || low == values[int(whole)+1] {
			return low
		}
		return low + part*(values[int(whole)+1]-low)
	}
	return Percentiles{at(0.1), at(0.25), at(0.5), at(0.75), at(0.9)}
}

// futureResults has a value for each future.
type futureResults struct {
	finals, leastSpending, safeRates []float64
	depleted                         []int
	// balances has, for each year, those of the futures that are traced.
	balances [][]float64
}

// project follows the plan through the futures that are drawn from a run's path. Unless aged is nil, that
// gives their growth.
func (f *futures) project(ctx context.Context, path cashflow.Path, aged *agedFutures) (*Projection, error) {
	history := f.history(path)
	results := &futureResults{
		finals: make([]float64, f.paths), leastSpending: make([]float64, f.paths), safeRates: make([]float64, f.paths), depleted: make([]int, f.paths),
	}
	for range f.yearEnds {
		results.balances = append(results.balances, make([]float64, min(f.paths, mostTraced)))
	}
	err := parallel.For((f.paths+pathsInBatch-1)/pathsInBatch, func(batch int) error {
		f.followBatch(results, history, aged, batch*pathsInBatch, min(f.paths, (batch+1)*pathsInBatch))
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	return f.summarise(results), nil
}

// followBatch fills in the results of the futures from ≤ number < to.
func (f *futures) followBatch(results *futureResults, history []historyStep, aged *agedFutures, from, to int) {
	future, trade := f.newFuture(), func(*future) {}
	if aged != nil {
		trade = aged.newTrader()
	}
	account := cashflow.Account{Plan: f.rules, Balances: make([]float64, len(future.Growth))}
	for number := from; number < to; number++ {
		f.draws.Draw(future.steps, number)
		future.fill(history)
		trade(future)
		outcome := account.Follow(f.timetable, future.Path)
		results.finals[number], results.depleted[number] = outcome.RealFinal, outcome.Depleted
		results.leastSpending[number], results.safeRates[number] = outcome.LeastSpending, outcome.SafeRate
		if number < mostTraced {
			for year, end := range f.yearEnds {
				results.balances[year][number] = account.Balances[end-1] / future.Prices[end]
			}
		}
	}
}

func (f *futures) summarise(results *futureResults) *Projection {
	slices.Sort(results.safeRates)
	out := &Projection{
		Paths: f.paths, History: float64(len(f.steps)) / f.stepsPerYear, SafeRate: results.safeRates[f.paths/20],
		Final: percentilesOf(results.finals), LeastSpending: percentilesOf(results.leastSpending), Years: make([]ProjectedYear, len(f.yearEnds)),
	}
	ranOut := slices.DeleteFunc(results.depleted, func(step int) bool { return step < 0 })
	slices.Sort(ranOut)
	parallel.Each(len(out.Years), func(year int) {
		failed, _ := slices.BinarySearch(ranOut, f.yearEnds[year])
		out.Years[year] = ProjectedYear{Lasted: float64(f.paths-failed) / float64(f.paths), Balance: percentilesOf(results.balances[year])}
	})
	last := &out.Years[len(out.Years)-1]
	out.Lasted, last.Balance = last.Lasted, out.Final
	return out
}
