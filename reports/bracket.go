package reports

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/atomicdir"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
)

// Convergence is a chart of a bracket closing on an optimum.
type Convergence struct {
	Title string
	// Value is what is bracketed, for the axis.
	Value string
	// Brackets are what [bsm.Settings].Progress was told; at least one.
	Brackets []bsm.Bracket
}

// Save draws the chart into a file that is not one of the inputs.
func (c Convergence) Save(ctx context.Context, path string, format Format, inputs ...string) error {
	lower := chart.Line{Label: "lower bound", Color: chart.Blue}
	upper := chart.Line{Label: "upper bound", Color: chart.Vermilion}
	for _, b := range c.Brackets {
		lower.X = append(lower.X, math.Log(float64(max(1, b.Steps))))
		lower.Y, upper.Y = append(lower.Y, math.Log(b.Lower)), append(upper.Y, math.Log(b.Upper))
	}
	upper.X = slices.Clone(lower.X)
	lines, last := []chart.Line{lower, upper}, c.Brackets[len(c.Brackets)-1]
	x := chart.Axis{Label: "Steps (log scale)", Max: math.Log(max(10, 1.1*float64(last.Steps))), Ticks: chart.Logarithms}
	note := "After " + text.Count(last.Steps, "step") + " the upper bound is " + percent(last.Upper/last.Lower-1, 2) + " above the lower."
	figure := namedChart{Figure: chart.Lines(c.Title, note, x, valueAxis(lines, c.Value+" (log scale)", chart.Logarithms), lines)}
	return atomicdir.WriteFile(ctx, path, func(w io.Writer) error { return figure.write(w, format) }, inputs)
}
