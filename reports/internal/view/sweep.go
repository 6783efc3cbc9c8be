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
	Verdicts       []string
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
	if runs = append(runs, r.WalkForward); b.Benchmark != nil {
		runs = append(runs, b.Benchmark)
	}
	rows := newRows(runs)
	v.Plan = v.newPlan(rows, rows[0])
	v.Ranking = runTable(rows, wealthFigure, cagrFigure, volatilityFigure, sharpeFigure, drawdownFigure, v.regretFigure(), turnoverFigure)
	for _, f := range r.Folds {
		v.Folds.add(word(f.Setting), v.moment(f.From, ""), v.moment(f.To-1, ""), share(math.Expm1(f.LogGrowth), 1))
	}
	v.Verdicts = v.verdicts()
	return v
}

func (v *Sweep) verdicts() []string {
	deflated, pbo := v.Result.DeflatedSharpe, v.Result.PBO
	significance := "The winner's Sharpe ratio is not significant: that takes 0.95."
	if deflated >= 0.95 {
		significance = "The winner's Sharpe ratio is above zero by more than the search explains."
	} else if !float.Finite(deflated) {
		significance = "The winner has no Sharpe ratio."
	}
	meaning := "That is how often the best setting on half the data is no better than the median on the rest; a random choice gives 0.5."
	if !float.Finite(pbo) {
		meaning = "It takes two settings and four periods."
	}
	return []string{
		fmt.Sprintf("Deflated Sharpe ratio: %s. %s", Fixed(deflated, 3), significance),
		fmt.Sprintf("Probability of backtest overfitting: %s. %s", Fixed(pbo, 3), meaning),
	}
}
