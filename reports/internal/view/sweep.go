package view

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
)

// shownTrials is how many of a sweep's best settings people get.
const shownTrials = 10

// Sweep is a grid of settings, and how much of its best result is luck.
type Sweep struct {
	Head
	Result *sweep.Result
	// WalkForward is the history of that run.
	WalkForward analysis.History
	// Ruin is as in [Run].
	Ruin, Heading  string
	Ranking, Folds Table
	// Verdicts answer the question, and Details are about the search.
	Verdicts, Details []string
	// Plan is nil without one.
	Plan *Plan
}

// NewSweep shows a finished sweep.
func NewSweep(b *analysis.Backtest, r *sweep.Result) *Sweep {
	v := &Sweep{Head: newHead(b), Result: r, Folds: NewTable("best before the fold", "from", "to", "return")}
	var runs []*portfolio.Run
	for _, trial := range r.Trials[:min(shownTrials, len(r.Trials))] {
		runs = append(runs, trial.Run)
	}
	v.Heading = fmt.Sprintf("These are the best %d of %s, ranked in hindsight. Below them are the walk-forward test, which chooses from the past alone, and the benchmark.", len(runs), text.Count(len(r.Trials), "setting"))
	runs = append(runs, r.WalkForward)
	if b.Benchmark != nil {
		runs = append(runs, b.Benchmark)
	}
	rows := newRows(runs)
	v.warnOfLeverage(v.withOptimum(slices.Concat(trialRows(r), newRows([]*portfolio.Run{r.WalkForward}))))
	v.warnOfWindows(runs)
	v.warnOfDatedWeights(runs)
	v.Ruin = v.ruinNotice(trialRows(r))
	v.Plan = v.newPlan(rows, rows[0], nil)
	v.Ranking = RunTable(rows, WealthMetric, v.ReturnMetric(), VolatilityMetric, SharpeMetric, DrawdownMetric,
		v.RegretMetric(), v.lastMetric())
	for _, f := range r.Folds {
		v.Folds.Add(Word(f.Setting), v.Moment(f.From, ""), v.Moment(f.To-1, ""), Share(math.Expm1(f.LogGrowth), 1))
	}
	verdict, _ := v.verdict(r.Luck, trialRows(r), "settings")
	v.Verdicts = []string{verdict, v.DividendCaution(), v.delayNote(rows[:1])}
	if best := v.bestForPlan(); best != "" {
		v.Verdicts = append(v.Verdicts, best)
	}
	if float.Finite(r.DeflatedSharpe) {
		v.Details = append(v.Details, fmt.Sprintf("The chance that the best setting truly beats cash is %s, allowing for the search. "+
			"A rising market alone can make that high. It is called the deflated Sharpe ratio.", Percent(r.DeflatedSharpe, 1)))
	}
	if float.Finite(r.PBO) {
		v.Details = append(v.Details, fmt.Sprintf("The best setting on half of the data trails the median setting on the other half %s of the time. "+
			"Near 50%%, choosing a setting gains nothing. It is called the probability of backtest overfitting.", Percent(r.PBO, 1)))
	}
	return v
}

func trialRows(r *sweep.Result) []*Row {
	runs := make([]*portfolio.Run, len(r.Trials))
	for k, trial := range r.Trials {
		runs[k] = trial.Run
	}
	return newRows(runs)
}
