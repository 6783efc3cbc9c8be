package figure

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Through is the line of some values. If there is one x more, it starts from zero.
func Through(x, y []float64) chart.Line {
	l := chart.Line{X: x[len(x)-len(y):], Y: y}.Thinned()
	if len(x) > len(y) {
		l.X, l.Y = slices.Concat(x[:1], l.X), slices.Concat([]float64{0}, l.Y)
	}
	return l
}

// Lines gives each run a line [Through] x, and the grey ones one key between them.
func (c Run) Lines(x []float64, y func(r *portfolio.Run) []float64) []chart.Line {
	return linesOf(c.Styled, func(k int) chart.Line { return Through(x, y(c.Styled[k].Run)) })
}

// linesOf gives the line of each row that row's look.
func linesOf(rows []StyledRun, line func(row int) chart.Line) []chart.Line {
	var lines, crowd []chart.Line
	for k, r := range rows {
		l := line(k)
		l.Name, l.Row = r.LegendLabel(), k+1
		if r.Color == nil {
			l.Color, l.Faint = chart.Pale, true
			crowd = append(crowd, l)
		} else {
			l.Label, l.Color, l.Dash, l.Marker = r.LegendLabel(), r.Color, Dash(r.Run), r.Marker
			lines = append(lines, l)
		}
	}
	if len(crowd) > 0 {
		crowd[0].Label = crowdLabel(len(crowd))
	}
	return append(lines, crowd...)
}
