package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// ChartWeights is how many rows of weights the chart draws.
const ChartWeights = 256

var assetColours = []color.Color{chart.Blue, chart.Orange, chart.Green, chart.Purple, chart.Sky, chart.Vermilion, chart.Indigo, chart.Olive}

// weights stacks the lead's weights over time beside the optimum's. The assets that
// weigh most in either have a colour, and the others share one band.
func (c runCharts) weights() *chart.Figure {
	m, lead, best := c.Backtest.Market, c.Lead, c.Best.Weights
	rows := coarsen(lead.Weights, ChartWeights)
	importance := slices.Clone(best)
	for _, row := range rows {
		floats.AddScaled(importance, float64(row.To-row.From)/float64(m.Periods()), row.Weights)
	}
	named := indices(len(m.Assets))
	slices.SortStableFunc(named, func(a, b int) int { return cmp.Compare(importance[b], importance[a]) })
	named = named[:min(len(named), len(assetColours))]
	for len(named) > 1 && len(named) < len(m.Assets) && importance[named[len(named)-1]] < 0.01 {
		named = named[:len(named)-1] // too thin to see
	}

	f := &chart.Figure{Title: "Weights of " + text.Short(lead.Label, 40) + ", beside the best fixed portfolio"}
	colours := slices.Clone(assetColours[:len(named)])
	for k, i := range named {
		f.Legend = append(f.Legend, chart.Key{Label: m.Assets[i], Fallback: fmt.Sprintf("asset %d", i+1), Fill: colours[k]})
	}
	if rest := len(m.Assets) - len(named); rest > 0 {
		colours = append(colours, chart.Pale)
		f.Legend = append(f.Legend, chart.Key{Label: "other (" + text.Count(rest, "asset") + ")", Fill: chart.Pale})
	}

	if view.Waits(lead.Run) {
		f.Legend = append(f.Legend, chart.Blank(view.WaitingLabel))
	}

	var overTime plot.Plotter = chart.Message("The weights were not kept")
	if len(rows) > 0 {
		overTime = stack(rows, c.times, named, colours)
		if length := rows[0].To - rows[0].From; length > 1 {
			f.Note = "The weights held, averaged over each " + text.Count(length, "period") + "."
		}
	}
	y := chart.Axis{Label: "Share of wealth", Max: 1, Ticks: chart.Percents}
	f.Panels = []chart.Panel{
		{X: c.x, Y: y, Layers: []plot.Plotter{overTime}},
		{
			X: chart.Axis{Label: "hindsight", Max: 1}, Y: y, Width: 50,
			Layers: []plot.Plotter{stack([]portfolio.Allocation{{To: 1, Weights: best}}, []float64{0.2, 0.8}, named, colours)},
		},
	}
	return f
}

// stack has a band for each named asset and, if there is a colour for it, one for the rest.
// Cash that waits is the space above them.
func stack(rows []portfolio.Allocation, times []float64, named []int, colours []color.Color) chart.Stack {
	s := chart.Stack{Edges: []float64{times[0]}, Values: make([][]float64, len(colours)), Colors: colours}
	for _, row := range rows {
		s.Edges = append(s.Edges, times[row.To])
		rest := 1 - row.Waiting
		for band := range s.Values {
			weight := max(0, rest)
			if band < len(named) {
				weight = row.Weights[named[band]]
			}
			s.Values[band], rest = append(s.Values[band], weight), rest-weight
		}
	}
	return s
}

// coarsen averages rows into at most that many.
func coarsen(rows []portfolio.Allocation, most int) (coarse []portfolio.Allocation) {
	for group := range slices.Chunk(rows, len(rows)/(most+1)+1) {
		mean := portfolio.Allocation{From: group[0].From, To: group[len(group)-1].To, Weights: make([]float64, len(group[0].Weights))}
		for _, row := range group {
			floats.AddScaled(mean.Weights, float64(row.To-row.From)/float64(mean.To-mean.From), row.Weights)
			mean.Waiting += float64(row.To-row.From) / float64(mean.To-mean.From) * row.Waiting
		}
		coarse = append(coarse, mean)
	}
	return coarse
}
