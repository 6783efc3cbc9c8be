package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// ChartWeights is how many rows of weights the chart draws.
const ChartWeights = 256

var assetColours = []color.Color{chart.Blue, chart.Orange, chart.Green, chart.Purple, chart.Sky, chart.Vermilion, chart.Indigo, chart.Olive}

// slight is a range of weights too narrow to see in a stack.
const slight = 0.04

// Weights stacks a row's weights over time beside the optimum's. The assets that weigh most in
// either have a colour, and the others share one band. Weights that move only slightly are lines.
func (c Run) Weights(lead *view.Row) *chart.Figure {
	rows := coarsen(lead.Weights, ChartWeights)
	named, _ := c.weightiest(rows, c.Best.Weights)
	return c.weights(lead, rows, named, assetColours[:len(named)], true)
}

// OwnWeights is [Run.Weights] for the page, which shows its first panel alone. It has only what the row held. An
// asset has the colour of its place in the market, or else the next that is free, as on the cards of serve.
func (c Run) OwnWeights(row *view.Row) *chart.Figure {
	rows := coarsen(row.Weights, ChartWeights)
	named, importance := c.weightiest(rows, make([]float64, len(c.Best.Weights)))
	if importance[named[0]] > 0 {
		named = slices.DeleteFunc(named, func(i int) bool { return importance[i] == 0 })
	}
	colours := make([]color.Color, len(named))
	for _, i := range slices.Sorted(slices.Values(named)) {
		place := i
		for slices.Contains(colours, assetColours[place%len(assetColours)]) {
			place++
		}
		colours[slices.Index(named, i)] = assetColours[place%len(assetColours)]
	}
	holdsOthers := floats.Count(func(weight float64) bool { return weight > 0 }, importance) > len(named)
	return c.weights(row, rows, named, colours, holdsOthers)
}

// weightiest are the assets that weigh most in some rows and in one more set of weights, and how much each does.
func (c Run) weightiest(rows []portfolio.Allocation, beside []float64) (named []int, importance []float64) {
	m := c.Market
	importance = make([]float64, len(beside))
	for i, weight := range beside {
		importance[i] = math.Abs(weight)
		for _, row := range rows {
			importance[i] += float64(row.To-row.From) / float64(m.Periods()) * math.Abs(row.Weights[i])
		}
	}
	named = indices.Sorted(len(m.Assets), func(a, b int) int { return cmp.Compare(importance[b], importance[a]) })
	named = named[:min(len(named), len(assetColours))]
	for len(named) > 1 && len(named) < len(m.Assets) && importance[named[len(named)-1]] < 0.01 {
		named = named[:len(named)-1] // too thin to see
	}
	return named, importance
}

const weightsNotKept = "The weights were not kept"

// whyNoWeights stands in the panel of a row that has none.
func whyNoWeights(row *view.Row) plot.Plotter {
	if row.Account != nil {
		return chart.Message("An account's record has no weights")
	}
	return chart.Message(weightsNotKept)
}

// weights draws some assets in their colours, and if that is wanted the rest in one band.
func (c Run) weights(
	lead *view.Row, rows []portfolio.Allocation, named []int, colours []color.Color, withRest bool,
) *chart.Figure {
	m, best := c.Market, c.Best.Weights
	f := &chart.Figure{Title: "Weights of " + lead.Title + ", beside the best fixed portfolio"}
	for k, i := range named {
		f.Legend = append(f.Legend, chart.BandKey(m.Assets[i], colours[k], k))
		f.Legend[k].Fallback = fmt.Sprintf("asset %d", i+1)
	}
	if rest := len(m.Assets) - len(named); rest > 0 && withRest {
		colours = append(slices.Clip(colours), chart.Pale)
		f.Legend = append(f.Legend, chart.BandKey("other ("+text.Count(rest, "asset")+")", chart.Pale, len(named)))
	}
	if lead.Borrowed || lead.SoldShort || floats.Min(best) < 0 {
		return c.signedWeights(f, rows, named, colours)
	}
	if view.Waits(lead.Run) {
		f.Legend = append(f.Legend, chart.Blank(view.WaitingLabel))
	}

	y := chart.Axis{Max: 1}.In(chart.Percent, "Share of wealth")
	y.Short = shortWeightLabel
	overTime := chart.Panel{X: c.X, Y: y, Layers: []plot.Plotter{whyNoWeights(lead)}}
	if len(rows) == 0 {
		f.Note = "It has no weights to show."
	} else {
		bands := stack(rows, c.Times, named, colours, f.Legend)
		f.Stacked, overTime.Layers = true, []plot.Plotter{bands}
		for k, values := range bands.Values {
			f.Series = append(f.Series, chart.Line{Name: f.Legend[k].Label, X: bands.Edges[1:], Y: values, Color: colours[k]})
		}
		if length := rows[0].To - rows[0].From; length > 1 {
			f.Note = "The weights held, averaged over each " + text.Count(length, "period") + "."
		}
	}
	if movesSlightly(rows) {
		lines := slices.Concat(f.Series[:len(named)], envelope(rows, named, f.Series[0].X))
		overTime = c.weightLines(f, lines, lines)
		f.Note = strings.TrimSpace(f.Note + " They all stay near one level, so the axis shows only that part.")
		if len(lines) > len(named) && withRest {
			f.Legend[len(named)].Label += ": the highest and the lowest"
		}
	}
	optimum := stack([]portfolio.Allocation{{To: 1, Weights: best}}, []float64{-0.3, 0.3}, named, colours, f.Legend)
	f.Panels = []chart.Panel{overTime, bestFixedPanel(y, optimum)}
	return f
}

// shortWeightLabel is that of an axis of weights, for a paper.
const shortWeightLabel = "Portfolio weight"

// bestFixedPanel stands beside the weights over time. Its horizontal axis is from −0.5 to 0.5.
func bestFixedPanel(y chart.Axis, layer plot.Plotter) chart.Panel {
	x := Categories("best fixed", []string{"best fixed"})
	x.Short = "BCRP"
	return chart.Panel{X: x, Y: y, Width: 50, Layers: []plot.Plotter{layer}}
}

// weightLines is a panel of lines, on an axis that encloses some. The figure's first keys become theirs.
func (c Run) weightLines(f *chart.Figure, lines, enclosed []chart.Line) chart.Panel {
	y := ValueAxis(enclosed, "Share of wealth", chart.Percent)
	y.Short = shortWeightLabel
	drawn := chart.Lines("", "", c.X, y, lines)
	f.Series, f.Stacked = drawn.Series, false
	for k, key := range f.Legend[:min(len(f.Legend), len(lines))] {
		if key.Fill == lines[k].Color {
			f.Legend[k] = f.Series[k].Key(key.Label)
			f.Legend[k].Fallback = key.Fallback
		}
	}
	return drawn.Panels[0]
}

// movesSlightly reports whether all weights stay in one narrow range, but do move.
func movesSlightly(rows []portfolio.Allocation) bool {
	low, high := 1.0, 0.0
	for _, row := range rows {
		low, high = min(low, floats.Min(row.Weights)), max(high, floats.Max(row.Weights))
	}
	return high-low > 1e-6 && high-low < slight && floats.Distance(rows[0].Weights, rows[len(rows)-1].Weights, 1) > 1e-6
}

// envelope is the highest and the lowest weight of the assets that are not named, if there are any.
func envelope(rows []portfolio.Allocation, named []int, x []float64) []chart.Line {
	othersMarker := chart.Marker(len(named) + 1)
	high := chart.Line{Name: "the highest of the others", X: x, Color: chart.Pale, Marker: othersMarker}
	low := chart.Line{Name: "the lowest of the others", X: x, Color: chart.Pale, Marker: othersMarker}
	for _, row := range rows {
		least, most := 1.0, -1.0
		for i, weight := range row.Weights {
			if !slices.Contains(named, i) {
				least, most = min(least, weight), max(most, weight)
			}
		}
		if most < least {
			return nil
		}
		high.Y, low.Y = append(high.Y, most), append(low.Y, least)
	}
	return []chart.Line{high, low}
}

// stack has a band for each named asset and, if there is a colour for it, one for the rest.
// Cash that waits is the space above them.
func stack(rows []portfolio.Allocation, times []float64, named []int, colours []color.Color,
	keys []chart.Key) chart.Stack {
	s := chart.Stack{Edges: []float64{times[0]}, Values: make([][]float64, len(colours)), Colors: colours}
	for _, key := range keys[:len(colours)] {
		s.Names = append(s.Names, key.Label)
	}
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
