package analysis

import (
	"math"

	"github.com/bsm-backtest/backtest/portfolio"
)

// Replays are the balances of a run's replays, thinned for a chart.
type Replays struct {
	Lasted, RanOut ReplayGroup
	// Median is the one that ended nearest to the median.
	Median, Worst ReplayPath
}

// ReplayGroup is some paths, and the number of replays that they stand for.
type ReplayGroup struct {
	Count int
	Paths []ReplayPath
}

// ReplayPath is a replay's balance, in the money of its start, after each of some numbers of years.
type ReplayPath struct {
	portfolio.Replay
	Years, Balances []float64
}

// traceReplays is nil if the run has none.
func traceReplays(b *portfolio.Backtest, run *portfolio.Run, plan *portfolio.Plan, mostPaths int) *Replays {
	const points = 40
	all := run.Replays
	if all == nil || plan == nil || len(all.Starts) == 0 {
		return nil
	}
	trace := func(start portfolio.Replay, most int) ReplayPath {
		balances := b.ReplayBalances(run, start)
		p, steps := ReplayPath{start, []float64{0}, []float64{plan.Start}}, min(most, len(balances))
		for k := 1; k <= steps; k++ {
			t := k * len(balances) / steps
			p.Years = append(p.Years, float64(plan.Horizon*t)/float64(len(balances)))
			p.Balances = append(p.Balances, balances[t-1])
		}
		return p
	}
	traced, median := &Replays{}, all.Starts[0]
	for _, start := range all.Starts {
		group := &traced.RanOut
		if start.Lasted {
			group = &traced.Lasted
		}
		if group.Count%(1+all.Count/mostPaths) == 0 {
			group.Paths = append(group.Paths, trace(start, points))
		}
		group.Count++
		if math.Abs(start.Worth()-all.MedianFinal) < math.Abs(median.Worth()-all.MedianFinal) {
			median = start
		}
	}
	traced.Median, traced.Worst = trace(median, 10*points), trace(all.Worst, 10*points)
	return traced
}
