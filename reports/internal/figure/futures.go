package figure

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// byYear is a line from the start through the end of each year of a projection.
func byYear(p *portfolio.Projection, start float64, value func(portfolio.ProjectedYear) float64) chart.Line {
	l := chart.Line{X: []float64{0}, Y: []float64{start}}
	for k, year := range p.Years {
		l.X, l.Y = append(l.X, float64(k+1)), append(l.Y, value(year))
	}
	return l
}

// Futures draws the fan of the lead's balances.
func (c Run) Futures() *chart.Figure {
	p, start := c.Plan.Futures.Of.Money.Projection, c.Settings.Plan.Start
	lines := []chart.Line{
		byYear(p, start, func(y portfolio.ProjectedYear) float64 { return y.Balance.P10 }),
		byYear(p, start, func(y portfolio.ProjectedYear) float64 { return y.Balance.P25 }),
		byYear(p, start, func(y portfolio.ProjectedYear) float64 { return y.Balance.P50 }),
		byYear(p, start, func(y portfolio.ProjectedYear) float64 { return y.Balance.P75 }),
		byYear(p, start, func(y portfolio.ProjectedYear) float64 { return y.Balance.P90 }),
	}
	y := moneyAxis(lines, "Balance"+c.InStartMoney(), slices.Max(lines[2].Y))
	p10, p25, median, p75, p90 := lines[0], lines[1], lines[2], lines[3], lines[4]
	median.Label, median.Color = "the median", chart.Indigo
	median.Short = "the median, with " + c.StyledOf(c.Plan.Futures.Of.Run).FieldName // a paper's has no title
	title := fmt.Sprintf("The plan with %s, in %s", c.Plan.Futures.Of.Title, text.Count(p.Paths, "drawn future"))
	f := chart.Lines(title, c.Plan.Futures.Method, c.horizonAxis(), y, []chart.Line{median})
	ribbons := []plot.Plotter{
		chart.Ribbon{X: median.X, Low: p10.Y, High: p90.Y, Color: chart.Pale, Name: "eight in ten"},
		chart.Ribbon{X: median.X, Low: p25.Y, High: p75.Y, Color: chart.Sky, Name: "the middle half"},
	}
	f.Panels[0].Layers = append(ribbons, f.Panels[0].Layers...)
	f.Legend = append(f.Legend, chart.Key{Label: "the middle half", Fill: chart.Sky}, chart.Key{Label: "eight in ten", Fill: chart.Pale})
	return f
}

// FuturesLasted draws the share of each row's futures that have not run out.
func (c Run) FuturesLasted() *chart.Figure {
	c.Styled = slices.DeleteFunc(slices.Clone(c.Styled), func(r StyledRun) bool { return r.Money.Projection == nil })
	lasted := func(p *portfolio.Projection) chart.Line {
		return byYear(p, 1, func(y portfolio.ProjectedYear) float64 { return y.Lasted })
	}
	lines := c.Lines(lasted(c.Plan.Futures.Of.Money.Projection).X,
		func(r *portfolio.Run) []float64 { return lasted(r.Money.Projection).Y })
	y := ValueAxis(lines, "Share of the futures", chart.Percent)
	y.Min = max(0, min(y.Min, 0.9))
	y.Max = 1 + 0.04*(1-y.Min)
	note := "The share of the drawn futures that have paid every withdrawal so far."
	if !view.CanRunOut(c.Settings.Plan) {
		note = "This plan never asks for more than there is, so it only runs out if all is lost."
	}
	return chart.Lines("How long the money lasts", note, c.horizonAxis(), y, lines)
}
