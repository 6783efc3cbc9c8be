package portfolio

import (
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/bootstrap"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
)

// meanBlockYears is the mean length of the stretches of history that a future is made of.
const meanBlockYears = 2

// futures draws futures from a market's steps. A step is a whole month, or a period if that is longer.
type futures struct {
	rules cashflow.Plan
	paths int
	// steps has the periods of each of the market's.
	steps        []cashflow.Span
	stepsPerYear float64
	draws        bootstrap.Series
	// yearEnds counts a future's steps up to the end of each year.
	yearEnds  []int
	timetable *cashflow.Timetable
}

func (p *planner) newFutures(seed uint64) (*futures, error) {
	f := &futures{rules: p.rules, paths: p.Paths}
	f.steps, f.stepsPerYear = p.wholeSteps()
	if float64(len(f.steps)) < f.stepsPerYear {
		return nil, unsuited(setting("Paths").Errorf(
			"the data hold less than a whole year, which is too little to draw futures from; give a longer history"))
	}
	f.draws = bootstrap.Series{Periods: len(f.steps), MeanBlock: meanBlockYears * f.stepsPerYear, Seed: seed}
	for year := range p.Horizon {
		f.yearEnds = append(f.yearEnds, timeline.Even(float64(year+1), f.stepsPerYear).Periods)
	}
	f.timetable = p.futureTimetable(f.stepsPerYear)
	return f, nil
}

// wholeSteps leaves out a first or last step that the data cut short.
func (p *planner) wholeSteps() (steps []cashflow.Span, perYear float64) {
	firsts := p.time.WholeMonths()
	for k := 1; k < len(firsts); k++ {
		if !p.time.IsCutShort(firsts[k-1]) {
			steps = append(steps, cashflow.Span{From: firsts[k-1], To: firsts[k]})
		}
	}
	if longerThanMonths := p.time.UsualDays() > 35 || !p.time.Dated() && p.time.PerYear < 12; longerThanMonths {
		return steps, p.time.PerYear
	}
	return steps, 12
}

// historyStep is what one step of a run does to money and to prices.
type historyStep struct {
	growth, inflation float64
	kept              cashflow.Kept
}

// history compounds a run's path into steps.
func (f *futures) history(path cashflow.Path) []historyStep {
	history := make([]historyStep, len(f.steps))
	for k, s := range f.steps {
		history[k] = historyStep{growth: 1, inflation: path.Prices[s.To] / path.Prices[s.From], kept: cashflow.Kept{Deposit: 1, Sale: 1}}
		for _, growth := range path.Growth[s.From:s.To] {
			history[k].growth *= growth
		}
		if path.Kept != nil {
			history[k].kept = path.Kept[s.From]
		}
	}
	return history
}

// future is room for one drawn path.
type future struct {
	// steps are those of the history that were drawn.
	steps []int
	cashflow.Path
}

func (f *futures) newFuture() *future {
	length := f.yearEnds[len(f.yearEnds)-1]
	return &future{
		steps: make([]int, length),
		Path:  cashflow.Path{Growth: make([]float64, length), Prices: make([]float64, length+1), Kept: make([]cashflow.Kept, length)},
	}
}

// fill makes the path of the steps that were drawn.
func (f *future) fill(history []historyStep) {
	prices := 1.0
	f.Prices[0] = prices
	for t, k := range f.steps {
		step := &history[k]
		prices *= step.inflation
		f.Growth[t], f.Prices[t+1], f.Kept[t] = step.growth, prices, step.kept
	}
}
