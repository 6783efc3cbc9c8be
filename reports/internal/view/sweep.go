package view

import (
	"fmt"
	"math"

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
	Result         *sweep.Result
	Heading        string
	Ranking, Folds Table
	// Verdicts answer the question, and Details are about the search.
	Verdicts, Details []string
	// Plan is nil without one.
	Plan *Plan
}

// NewSweep shows a finished sweep.
func NewSweep(b *portfolio.Backtest, r *sweep.Result) *Sweep {
	v := &Sweep{Head: newHead(b), Result: r, Folds: newTable("best before the fold", "from", "to", "return")}
	var runs []*portfolio.Run
	for _, trial := range r.Trials[:min(shownTrials, len(r.Trials))] {
		runs = append(runs, trial.Run)
	}
	v.Heading = fmt.Sprintf("The best %d of %s, ranked in hindsight, then the walk-forward test and the benchmark:", len(runs), text.Count(len(r.Trials), "setting"))
	runs = append(runs, r.WalkForward)
	if b.Benchmark != nil {
		runs = append(runs, b.Benchmark)
	}
	rows := newRows(runs)
	v.Plan = v.newPlan(rows, rows[0])
	v.Ranking = runTable(rows, wealthFigure, cagrFigure, volatilityFigure, sharpeFigure, drawdownFigure, v.regretFigure(), turnoverFigure)
	for _, f := range r.Folds {
		v.Folds.add(word(f.Setting), v.moment(f.From, ""), v.moment(f.To-1, ""), share(math.Expm1(f.LogGrowth), 1))
	}
	v.Verdicts = []string{v.luckVerdict(r.Luck, r.Luck.Clearest, "settings"), v.delayNote(rows[:1])}
	if float.Finite(r.DeflatedSharpe) {
		v.Details = append(v.Details, fmt.Sprintf("Deflated Sharpe ratio: %s. That is the chance that the winner beats cash, allowing for the search. "+
			"A rising market alone can make it high.", Fixed(r.DeflatedSharpe, 3)))
	}
	if float.Finite(r.PBO) {
		v.Details = append(v.Details, fmt.Sprintf("Probability of backtest overfitting: %s. That is how often the best setting on half the data "+
			"trails the median setting on the rest. Near 0.5 the choice of setting tells nothing, whether or not all have an edge.", Fixed(r.PBO, 3)))
	}
	return v
}
