package figure

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Bracket draws a bracket closing on the optimum of some value.
func Bracket(title, value string, brackets []bsm.Bracket) *chart.Figure {
	lower := chart.Line{Label: "lower bound", Color: chart.Blue}
	upper := chart.Line{Label: "upper bound", Color: chart.Vermilion}
	for _, b := range brackets {
		lower.X = append(lower.X, math.Log(float64(max(1, b.Steps))))
		lower.Y, upper.Y = append(lower.Y, math.Log(b.Lower)), append(upper.Y, math.Log(b.Upper))
	}
	upper.X = slices.Clone(lower.X)
	lines, last := []chart.Line{lower, upper}, brackets[len(brackets)-1]
	x := chart.Axis{Label: "Steps (log scale)", Max: math.Log(max(10, 1.1*float64(last.Steps))), Ticks: chart.Logarithms}
	note := "After " + text.Count(last.Steps, "step") + " the upper bound is " + view.Percent(last.Upper/last.Lower-1, 2) + " above the lower."
	return chart.Lines(title, note, x, valueAxis(lines, value+" (log scale)", chart.Logarithm), lines)
}
