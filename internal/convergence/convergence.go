// Package convergence draws a bracket closing on an optimum. It knows nothing of finance, so that the
// command bsm need not link the reports.
package convergence

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/outdir"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Chart is of the brackets on the optimum of some value. It needs at least one.
type Chart struct {
	Title, Value string
	Brackets     []bsm.Bracket
}

// Save draws the chart into a file that is not one of the inputs.
func (c Chart) Save(ctx context.Context, path, format string, inputs ...string) error {
	if len(c.Brackets) == 0 {
		return errors.New("a chart of convergence needs at least one bracket")
	}
	f := c.figure()
	return outdir.WriteFile(ctx, path, func(w io.Writer) error { return f.Write(w, format) }, inputs)
}

func (c Chart) figure() *chart.Figure {
	lower := chart.Line{Label: "lower bound", Color: chart.Blue}
	upper := chart.Line{Label: "upper bound", Color: chart.Vermilion}
	for _, b := range c.Brackets {
		lower.X = append(lower.X, math.Log(float64(max(1, b.Steps))))
		lower.Y, upper.Y = append(lower.Y, math.Log(b.Lower)), append(upper.Y, math.Log(b.Upper))
	}
	upper.X = slices.Clone(lower.X)
	lines, last := []chart.Line{lower, upper}, c.Brackets[len(c.Brackets)-1]
	x := chart.Axis{Max: math.Log(max(10, 1.1*float64(last.Steps)))}.In(chart.Logarithm, "Steps (log scale)")
	note := "After " + text.Count(last.Steps, "step") + " the upper bound is " + describeGap(last) + " the lower."
	return chart.Lines(c.Title, note, x, chart.Range(lines).In(chart.Logarithm, c.Value+" (log scale)"), lines)
}

func describeGap(b bsm.Bracket) string {
	if ratio := b.Upper / b.Lower; ratio < 1000 {
		return fmt.Sprintf("%.2f%% above", 100*max(0, ratio-1))
	}
	return "far above"
}
