package figure

import (
	"math"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/portfolio/sweep"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// SweepPlan draws a figure of the plan for each of a sweep's settings, as [Sweep] does their wealth.
func SweepPlan(v *view.Sweep, figure *view.PlanFigure) *chart.Figure {
	const note = "The peak is known only in hindsight."
	s, title := sweepChart{v}, figure.Name+" of "+v.Result.Grid.Strategy+" for each setting"
	value := func(t sweep.Trial) float64 { return figure.Cell(t.Run).Value }
	axes := s.varyingAxes()
	if len(axes) > 1 {
		label := view.Sum
		if figure.IsRate {
			label = func(rate float64) string { return view.Percent(math.Floor(1e4*rate+1e-7)/1e4, 2) }
		}
		plain := func(v float64) float64 { return v }
		return MarkSynthetic(v.Market, s.heatMap(title, note, axes, shading{value, label, plain}))
	}
	settings, x := s.settingsLine(axes[0], value)
	lines := []chart.Line{settings}
	y := ValueAxis(lines, figure.Name, chart.Percent)
	if !figure.IsRate {
		y = ValueAxis(lines, figure.Name, chart.Number)
		y.Ticks = chart.Amounts
	}
	return MarkSynthetic(v.Market, chart.Lines(title, note, x, y, lines))
}
