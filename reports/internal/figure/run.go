// Package figure has what the sections' charts share: each row's look, the axis of time, and lines.
// It also draws the charts that take more than a function: the weights, the plan's and a sweep's.
package figure

import (
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Run is a view, with what its charts are drawn on.
type Run struct {
	*view.Run
	// Styled has the look of each row.
	Styled []StyledRun
	// Times are the start, and then the end of each period. X is their axis.
	Times []float64
	X     chart.Axis
}

// NewRun needs a view that has its Details.
func NewRun(v *view.Run) Run {
	c := Run{Run: v, Styled: style(v.Head, v.Rows, v.Lead), Times: timesOf(v.Timeline)}
	c.X = chart.Axis{Label: "Period", Ticks: chart.Integers}
	if v.Timeline.Dated() {
		c.X = chart.Axis{}.In(chart.Time, "")
	}
	c.X.Min, c.X.Max = c.Times[0], c.Times[len(c.Times)-1]
	for _, end := range view.BackfillEnds(v.Market) {
		c.X.Events = append(c.X.Events, chart.Event{At: c.Times[end.Period], Label: end.Label})
	}
	return c
}

// timesOf gives the real start of the first period and the real end of each, or without dates their numbers.
func timesOf(l *timeline.Timeline) []float64 {
	times := make([]float64, l.Periods+1)
	if !l.Dated() {
		for t := range times {
			times[t] = float64(l.Number(t - 1))
		}
		return times
	}
	times[0] = chart.Seconds(l.Period(0).Start)
	for t := range l.Periods {
		times[t+1] = chart.Seconds(l.Period(t).End)
	}
	if startIsUnknown := l.Start.IsZero() && l.Unit() == timeline.None; startIsUnknown && len(times) > 2 {
		times[0] = 2*times[1] - times[2]
	}
	return times
}
