package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// mostBars is how many bars stay legible across a chart.
const mostBars = 120

func (c runCharts) yearly() *chart.Figure {
	years := c.History(c.Lead.Run).Yearly
	shown := slices.DeleteFunc(slices.Clone(c.styled), func(r styledRun) bool { return r.color == nil })
	f := &chart.Figure{Title: "Yearly returns", Note: "The first and the last year may be part years."}
	if room := max(1, mostBars/len(years)); len(shown) > room {
		at := slices.IndexFunc(shown, func(r styledRun) bool { return r.Row == c.Lead })
		shown[min(at, room-1)] = shown[at]
		shown = shown[:room]
	}
	if len(shown) < len(c.Rows) {
		f.Note += fmt.Sprintf(" There is room for %d of the %d strategies; result.json has all.", len(shown), len(c.Rows))
	}

	var bars chart.Boxes
	low, high, width := 0.0, 0.0, 0.8/float64(len(shown))
	for k, r := range shown {
		key := chart.Bar(r.label(), r.color, dash(r.Run))
		f.Legend = append(f.Legend, key)
		for _, year := range c.History(r.Run).Yearly {
			if left := float64(year.Year) - 0.4 + float64(k)*width; math.Abs(year.Return) < 1e300 {
				hint := fmt.Sprintf("%s in %d: %s", r.Caption(), year.Year, view.Percent(year.Return, 1))
				bars = append(bars, chart.Box{X0: left, X1: left + width, Y0: min(0, year.Return), Y1: max(0, year.Return), Style: key, Hint: hint})
				low, high = min(low, year.Return), max(high, year.Return)
			}
		}
	}
	x := chart.Axis{Label: "Year", Min: float64(years[0].Year) - 0.6, Max: float64(years[len(years)-1].Year) + 0.6, Ticks: chart.Years}
	y := chart.Around(low, high).In(chart.Percent, "Return in the year")
	f.Panels = []chart.Panel{{X: x, Y: y, Layers: []plot.Plotter{bars}}}
	return f
}

func (c runCharts) monthly() *chart.Figure {
	months := c.Backtest.Monthly(c.Lead.Run)
	last := months[len(months)-1].Year
	var rows, columns []string
	for year := last; year >= months[0].Year; year-- {
		rows = append(rows, strconv.Itoa(year))
	}
	for month := time.January; month <= time.December; month++ {
		columns = append(columns, month.String()[:3])
		if c.Market.Dates == nil {
			columns[month-1] = strconv.Itoa(int(month))
		}
	}

	// A few extreme months must not bleach the others.
	sizes := []float64{1e-6}
	for _, month := range months {
		if float.Finite(month.Return) {
			sizes = append(sizes, math.Abs(month.Return))
		}
	}
	slices.Sort(sizes)
	full := max(1e-3, sizes[len(sizes)*19/20])
	unit := math.Pow(10, math.Floor(math.Log10(full)))
	full = math.Ceil(full/unit) * unit
	var cells chart.Boxes
	for _, month := range months {
		if float.Finite(month.Return) {
			cells = append(cells, cell(month.Month-1, last-month.Year, month.Return/full, view.Fixed(100*month.Return, 1)))
		}
	}
	f := &chart.Figure{
		Title:  "Monthly returns of " + c.Lead.Title + ", in percent",
		Height: vg.Length(36 + min(12*len(rows)+8, 440)),
		Panels: []chart.Panel{{X: categories("Month", columns), Y: categories("Year", rows), Layers: []plot.Plotter{cells}}},
	}
	for shade := -1.0; shade <= 1; shade += 0.5 {
		f.Legend = append(f.Legend, chart.Key{Label: strings.Replace(fmt.Sprintf("%.3g%%", 100*shade*full), "-", "−", 1), Fill: chart.Diverging(shade)})
	}
	return f
}

// ranking names every strategy, which the other charts cannot when they are many.
func (c runCharts) ranking() *chart.Figure {
	ranked := slices.Clone(c.styled)
	slices.SortStableFunc(ranked, func(a, b styledRun) int { return cmp.Compare(a.LogWealth, b.LogWealth) })
	var names []string
	var bars chart.Boxes
	low, high := 0.0, 0.0
	for i, r := range ranked {
		names = append(names, text.Short(r.MarkedTitle(), 44)+"  "+wealth(r.LogWealth))
		if float.Finite(r.LogWealth) {
			key := chart.Bar("", cmp.Or(r.color, chart.Pale), dash(r.Run))
			bars = append(bars, chart.Box{X0: min(0, r.LogWealth), X1: max(0, r.LogWealth), Y0: float64(i) - 0.36, Y1: float64(i) + 0.36, Style: key})
			low, high = min(low, r.LogWealth), max(high, r.LogWealth)
		}
	}
	x := chart.Around(low, high)
	x.Label, x.Ticks = "What 1 became (log scale)", chart.Logarithms
	f := &chart.Figure{
		Title: "Final wealth", Note: c.Terms, Height: vg.Length(40 + min(11*len(ranked), 2000)),
		Panels: []chart.Panel{{X: x, Y: categories("", names), Layers: []plot.Plotter{bars}}},
	}
	if slices.ContainsFunc(ranked, func(r styledRun) bool { return r.Hindsight }) {
		f.Note += " " + view.HindsightNote
	}
	return f
}
