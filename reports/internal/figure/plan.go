package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// dwarfs is how many times larger than the lead's a balance must be to need a log scale.
const dwarfs = 8

// Balance draws the balances in the money of each day.
func (c Run) Balance() *chart.Figure {
	label := "Balance"
	if c.Settings.Plan.Inflation != nil {
		label += " in the money of each day"
	}
	return c.balanceOver("Balance", label, c.Plan.Terms, slices.Repeat([]float64{1}, len(c.Times)))
}

// RealBalance draws them after inflation.
func (c Run) RealBalance() *chart.Figure {
	prices := []float64{1}
	for t, growth := range c.Settings.Plan.Inflation.Growth {
		prices = append(prices, prices[t]*growth)
	}
	return c.balanceOver("Real balance", "Real balance"+c.InStartMoney(), "The balance after inflation: what it could buy at the prices of the start.", prices)
}

// balanceOver draws the balances and the payments, divided by a price index that has a level for each time.
func (c Run) balanceOver(title, label, note string, prices []float64) *chart.Figure {
	start, money := c.Settings.Plan.Start, c.Lead.Money
	deflated := func(r *portfolio.Run) []float64 {
		return floats.DivTo(make([]float64, len(r.Path)), r.Money.Balances, prices[1:])
	}
	lines := c.Lines(c.Times, deflated)
	for _, l := range lines {
		l.Y[0] = start
	}
	total := func(label string, dash chart.Dash, sum float64, amount func(portfolio.Payment) float64) chart.Line {
		l := chart.Line{Label: label, X: []float64{c.Times[0]}, Y: []float64{sum}, Color: chart.Grey, Dash: dash}
		for _, paid := range money.Payments {
			before := sum
			sum += amount(paid) / prices[paid.Period]
			l.X, l.Y = append(l.X, c.Times[paid.Period], c.Times[paid.Period]), append(l.Y, before, sum)
		}
		l.X, l.Y = append(l.X, c.Times[len(c.Times)-1]), append(l.Y, sum)
		return l.Thinned()
	}
	paidIn := total("paid in", chart.Solid, start, func(p portfolio.Payment) float64 { return p.Deposit })
	lines = append(lines, paidIn)
	if money.Withdrawn > 0 {
		const label = "taken out, with "
		out := total(label+c.Lead.Title, chart.Dotted, 0, func(p portfolio.Payment) float64 { return p.Withdrawal })
		out.Short = label + c.StyledOf(c.Lead.Run).FieldName
		lines = append(lines, out)
	}
	allPaidIn := paidIn.Y[len(paidIn.Y)-1]
	y := moneyAxis(lines, label, min(max(allPaidIn, slices.Max(deflated(c.Lead.Run))), dwarfs*allPaidIn))
	return chart.Lines(title, note, c.X, y, lines)
}

// Spending draws a level for each whole year of withdrawals.
func (c Run) Spending() *chart.Figure {
	years := c.Lead.Money.Spending
	afterGap := func(k int) bool { return k > 0 && years[k].From > years[k-1].To }
	var x []float64
	for k, year := range years {
		if afterGap(k) {
			x = append(x, c.Times[year.From])
		}
		x = append(x, c.Times[year.From], c.Times[year.To])
	}
	lines := c.Lines(x, func(r *portfolio.Run) (y []float64) {
		for k, year := range r.Money.Spending {
			if afterGap(k) {
				y = append(y, math.NaN())
			}
			y = append(y, year.Amount, year.Amount)
		}
		return y
	})
	limit := func(label string, amount float64) {
		if amount > 0 {
			lines = append(lines, chart.Line{
				Label: label, X: []float64{c.X.Min, c.X.Max}, Y: []float64{amount, amount}, Color: chart.Grey,
				Dash: chart.Dotted,
			})
		}
	}
	limit("the floor", c.Settings.Plan.Floor)
	limit("the ceiling", c.Settings.Plan.Ceiling)
	y := moneyAxis(lines, "Spending"+c.InStartMoney(), max(c.Lead.Money.MedianSpending, years[0].Amount))
	return chart.Lines("Spending", "What was taken out in each whole year of withdrawals.", c.X, y, lines)
}

// moneyAxis starts from zero. If a usual amount would be too small to see on that, it turns
// the lines into logarithms.
func moneyAxis(lines []chart.Line, label string, usual float64) chart.Axis {
	y := ValueAxis(lines, label, chart.Number)
	y.Min, y.Ticks = 0, chart.Amounts
	if y.Max <= dwarfs*usual || !(usual > 0) {
		return y
	}
	for k, l := range lines {
		lines[k].Y = make([]float64, len(l.Y))
		for i, v := range l.Y {
			lines[k].Y[i] = math.Log(v)
		}
	}
	y = ValueAxis(lines, label+" (log scale)", chart.Logarithm)
	y.Min, y.Ticks = max(y.Min, math.Log(usual/1000)), chart.LogAmounts
	return y
}

// groupKeyWidth is that of the key to a group of starts. A hairline would not show its shade.
const groupKeyWidth = 4

// Starts draws the lead's replays over each other.
func (c Run) Starts() *chart.Figure {
	plan, all := c.Settings.Plan, c.Details.Replays[c.Lead.Run]
	line := func(p analysis.ReplayPath, label string, colour color.Color) chart.Line {
		return chart.Line{Label: label, X: p.Years, Y: p.Balances, Color: colour}
	}
	var lines []chart.Line
	addGroup := func(group analysis.ReplayGroup, outcome string, colour color.Color) {
		label := text.Count(group.Count, "start") + outcome
		for _, p := range group.Paths {
			l := line(p, label, colour)
			l.Name, l.Faint = "from "+c.StartOf(p.Replay), true
			lines, label = append(lines, l), ""
		}
	}
	if view.CanRunOut(plan) {
		addGroup(all.Lasted, " that lasted", chart.Pale)
	} else {
		addGroup(all.Lasted, "", chart.Pale)
	}
	addGroup(all.RanOut, " that ran out", chart.Orange)
	lines = append(lines,
		line(all.Median, "the median end, from "+c.StartOf(all.Median.Replay), chart.Blue),
		line(all.Worst, "the worst, from "+c.StartOf(all.Worst.Replay), chart.Black))

	y := moneyAxis(lines, "Balance"+c.InStartMoney(), max(plan.Start, slices.Max(all.Worst.Balances)))
	title := fmt.Sprintf("The plan with %s, from every start", c.Lead.Title)
	f := chart.Lines(title, c.Plan.Replays.Method, c.horizonAxis(), y, lines)
	for k := range f.Legend[:len(f.Legend)-2] {
		f.Legend[k].Line.Width = groupKeyWidth
	}
	return f
}

func (c Run) horizonAxis() chart.Axis {
	return chart.Axis{Label: "Years from the start", Max: float64(c.Settings.Plan.Horizon), Ticks: chart.Numbers}
}
