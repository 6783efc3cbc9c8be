package portfolio

import (
	"math"
	"sort"
	"time"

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
		return nil, &SettingError{"`Paths`: the data hold less than a whole year, which is too little to draw futures from; give a longer history"}
	}
	f.draws = bootstrap.Series{Periods: len(f.steps), MeanBlock: meanBlockYears * f.stepsPerYear, Seed: seed}
	for year := range p.Horizon {
		f.yearEnds = append(f.yearEnds, countBefore(float64(year+1), f.stepsPerYear))
	}
	months := evenMonths(f.yearEnds[p.Horizon-1], f.stepsPerYear)
	f.timetable = cashflow.NewTimetable(p.rules.Flows, p.windows(months, nil), months, func(k, step int) int {
		if p.flows[k].Once {
			return 1
		}
		// All the payments of a step are made as it opens.
		opening, closing := float64(step)/f.stepsPerYear, min(float64(step+1)/f.stepsPerYear, float64(p.Horizon))
		return countBefore(closing, p.rules.Flows[k].PerYear) - countBefore(opening, p.rules.Flows[k].PerYear)
	})
	return f, nil
}

// countBefore counts the events before some years are over, if the first comes at once.
func countBefore(years, perYear float64) int { return int(math.Ceil(years*perYear - 1e-6)) }

// wholeSteps leaves out a first or last step that the data cut short.
func (p *planner) wholeSteps() (steps []cashflow.Span, perYear float64) {
	m := p.market
	for from := p.firstWholeMonth(); from < m.Periods(); {
		to := sort.SearchInts(p.months, p.months[from]+1)
		if to <= m.Periods() && !p.isCutShort(from) {
			steps = append(steps, cashflow.Span{From: from, To: to})
		}
		from = to
	}
	if longerThanMonths := p.usualDays > 35 || m.Dates == nil && m.PeriodsPerYear < 12; longerThanMonths {
		return steps, m.PeriodsPerYear
	}
	return steps, 12
}

// isCutShort reports whether a first or last period, of a month or more, is known to be short, or
// lacks over a quarter of the usual days.
func (p *planner) isCutShort(t int) bool {
	m := p.market
	var start time.Time
	switch {
	case m.Dates == nil || p.hasShortPeriods():
		return false
	case t == m.Periods()-1 && m.LastFraction > 0:
		return true
	case t == 0:
		start = m.Start
	case t == m.Periods()-1:
		start = m.Dates[t-1]
	}
	return !start.IsZero() && m.Dates[t].Sub(start).Hours()/24 < 0.75*p.usualDays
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
