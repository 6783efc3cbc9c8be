package figure

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/chart"
)

// mostCrossing is how many lines that cross all the time can share a panel.
const mostCrossing = 2

// Crossing is a chart whose lines cross all the time.
type Crossing struct {
	Title, Note, Label string
	// Short is the Label for a paper.
	Short string
	Unit  chart.Unit
	Lines []chart.Line
}

// Apart leaves out the grey lines, and gives each of the others a panel if they would crowd.
func (c Run) Apart(x Crossing) *chart.Figure {
	lines := slices.DeleteFunc(slices.Clone(x.Lines), func(l chart.Line) bool { return l.Faint })
	if left := len(x.Lines) - len(lines); left > 0 {
		x.Note = strings.TrimSpace(x.Note + " Not drawn: " + crowdLabel(left) + ".")
	}
	draw := chart.Lines
	if len(lines) > mostCrossing {
		draw = chart.Apart
	}
	return draw(x.Title, x.Note, c.X, x.axis(lines), lines)
}

func (x Crossing) axis(lines []chart.Line) chart.Axis {
	y := ValueAxis(lines, x.Label, x.Unit)
	y.Short = x.Short
	return y
}

// Few has all the lines, but only those of the lead and the benchmark are on.
func (c Run) Few(x Crossing) *chart.Figure {
	lines := slices.Clone(x.Lines)
	for k, l := range lines {
		r := c.Rows[l.Row-1]
		lines[k].Off = len(lines) > mostCrossing && r != c.Lead && !r.IsBenchmark
	}
	return chart.Lines(x.Title, x.Note, c.X, x.axis(lines), lines)
}
