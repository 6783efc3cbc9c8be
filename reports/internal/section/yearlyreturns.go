package section

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// yearlyReturns are each row's, by the calendar.
var yearlyReturns = Section{
	Part:   Returns,
	Cards:  func(*view.Run) []Card { return []Card{chartCard("yearly-returns")} },
	Charts: func(c figure.Run) []Chart { return []Chart{{Name: "yearly-returns", Figure: yearlyChart(c)}} },
}

// mostBars is how many bars stay legible across a chart.
const mostBars = 120

func yearlyChart(c figure.Run) *chart.Figure {
	years := c.Figures(c.Lead.Run).Yearly
	shown := slices.DeleteFunc(slices.Clone(c.Styled), func(r figure.StyledRun) bool { return r.Color == nil })
	f := &chart.Figure{Title: "Yearly returns", Note: "The first and the last year may be part years."}
	if room := max(1, mostBars/len(years)); len(shown) > room {
		if slices.ContainsFunc(shown[room:], func(r figure.StyledRun) bool { return r.Role == portfolio.OwnRole }) {
			return yearlyLines(c, f, years)
		}
		at := slices.IndexFunc(shown, func(r figure.StyledRun) bool { return r.Row == c.Lead })
		shown[min(at, room-1)] = shown[at]
		shown = shown[:room]
	}
	if len(shown) < len(c.Rows) {
		f.Note += fmt.Sprintf(" There is room for %d of the %d strategies; result.json has all.", len(shown),
			len(c.Rows))
	}

	var bars chart.Boxes
	low, high, width := 0.0, 0.0, 0.8/float64(len(shown))
	for k, r := range shown {
		key := chart.Bar(r.LegendLabel(), r.Color, figure.Dash(r.Run)).InGroup(k, len(shown))
		f.Legend = append(f.Legend, key)
		for _, year := range c.Figures(r.Run).Yearly {
			if left := float64(year.Year) - 0.4 + float64(k)*width; math.Abs(year.Return) < 1e300 {
				hint := fmt.Sprintf("%s in %d: %s", r.Caption(), year.Year, view.Percent(year.Return, 1))
				bars = append(bars, chart.Box{
					X0: left, X1: left + width, Y0: min(0, year.Return), Y1: max(0, year.Return), Style: key,
					Hint: hint, Datum: chart.Datum{Series: key.Label, X: strconv.Itoa(year.Year), Y: year.Return},
				})
				low, high = min(low, year.Return), max(high, year.Return)
			}
		}
	}
	x, y := yearlyAxes(years, chart.Around(low, high))
	f.Panels = []chart.Panel{{X: x, Y: y, Layers: []plot.Plotter{bars}}}
	return f
}

func yearlyAxes(years []portfolio.CalendarReturn, returns chart.Axis) (x, y chart.Axis) {
	x = chart.Axis{
		Label: "Year", Min: float64(years[0].Year) - 0.6, Max: float64(years[len(years)-1].Year) + 0.6,
		Ticks: chart.Years,
	}
	returns.Short = "Annual return"
	return x, returns.In(chart.Percent, "Return in the year")
}

// yearlyLines takes the place of bars that would have no room for a row that the user named.
func yearlyLines(c figure.Run, bars *chart.Figure, years []portfolio.CalendarReturn) *chart.Figure {
	var numbers []float64
	for _, year := range years {
		numbers = append(numbers, float64(year.Year))
	}
	lines := c.Lines(numbers, func(r *portfolio.Run) (returns []float64) {
		for _, year := range c.Figures(r).Yearly {
			returns = append(returns, year.Return)
		}
		return returns
	})
	x, y := yearlyAxes(years, chart.Range(lines))
	return chart.Lines(bars.Title, bars.Note, x, y, lines)
}
