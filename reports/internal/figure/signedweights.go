package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// signedWeights finishes a chart of weights that go below zero, and so cannot be stacked. Each
// band of a stack becomes a line, and the best fixed portfolio is bars from zero.
func (c Run) signedWeights(f *chart.Figure, rows []portfolio.Allocation, named []int,
	colours []color.Color) *chart.Figure {
	ends := make([]float64, len(rows))
	for k, row := range rows {
		ends[k] = c.Times[row.To]
	}
	var lines []chart.Line
	var bars chart.Boxes
	low, high := 0.0, 1.0
	for band, colour := range colours {
		line := chart.Line{Name: f.Legend[band].Label, X: ends, Color: colour}
		for _, row := range rows {
			line.Y = append(line.Y, bandWeight(row.Weights, named, band))
		}
		best, width := bandWeight(c.Best.Weights, named, band), 0.9/float64(len(colours))
		left := -0.45 + float64(band)*width
		bars = append(bars, chart.Box{
			X0: left, X1: left + width, Y0: min(0, best), Y1: max(0, best),
			Style: chart.Key{Label: line.Name, Fill: colour},
		})
		lines, low, high = append(lines, line), min(low, best), max(high, best)
	}
	if slices.ContainsFunc(rows, func(row portfolio.Allocation) bool { return row.Waiting != 0 }) {
		cash := chart.Line{Name: "cash", X: ends, Color: chart.Black}
		for _, row := range rows {
			cash.Y = append(cash.Y, row.Waiting)
		}
		lines, f.Legend = append(lines, cash), append(f.Legend, chart.Key{Label: "cash", Fill: chart.Black})
	}

	f.Note = "Below zero, an asset is sold short, and cash is a debt."
	if len(rows) > 0 && rows[0].To > 1 {
		f.Note += " The weights are averaged over each " + text.Count(rows[0].To, "period") + "."
	}
	span := chart.Line{X: []float64{c.X.Min, c.X.Max}, Y: []float64{low, high}}
	y := ValueAxis([]chart.Line{span}, "Share of wealth", chart.Percent)
	overTime := chart.Panel{X: c.X, Y: y, Layers: []plot.Plotter{chart.Message(weightsNotKept)}}
	if len(rows) > 0 {
		overTime = c.weightLines(f, lines, append(slices.Clip(lines), span))
	}
	f.Panels = []chart.Panel{overTime, bestFixedPanel(overTime.Y, bars)}
	return f
}

// bandWeight is the weight of a named asset, or past those the sum of all the others.
func bandWeight(weights []float64, named []int, band int) float64 {
	if band < len(named) {
		return weights[named[band]]
	}
	rest := floats.Sum(weights)
	for _, i := range named {
		rest -= weights[i]
	}
	return rest
}
