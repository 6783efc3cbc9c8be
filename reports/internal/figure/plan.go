package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// dwarfs is how many times larger than the lead's a balance must be to need a log scale.
const dwarfs = 8

// planCharts are those of an investor's plan, if there is one.
func (c runCharts) planCharts() []Named {
	if c.Plan == nil {
		return nil
	}
	charts := []Named{{"balance", c.balance()}}
	if c.Plan.AfterInflation != nil {
		charts = append(charts, Named{"real-balance", c.realBalance()})
	}
	if c.Plan.Spending != nil {
		charts = append(charts, Named{"spending", c.spending()})
	}
	if c.Plan.Replays != nil {
		charts = append(charts, Named{"starts", c.starts()})
	}
	if c.Plan.Futures != nil {
		charts = append(charts, Named{"futures", c.futures()}, Named{"futures-lasted", c.futuresLasted()})
	}
	return charts
}

func (c runCharts) balance() *chart.Figure {
	label := "Balance"
	if c.Settings.Plan.Inflation != nil {
		label += " in the money of each day"
	}
	return c.balanceOver("Balance", label, c.Plan.Terms, slices.Repeat([]float64{1}, len(c.times)))
}

func (c runCharts) realBalance() *chart.Figure {
	prices := []float64{1}
	for t, growth := range c.Settings.Plan.Inflation.Growth {
		prices = append(prices, prices[t]*growth)
	}
	return c.balanceOver("Real balance", "Real balance"+c.InStartMoney(), "The balance after inflation: what it could buy at the prices of the start.", prices)
}

// balanceOver draws the balances and the payments, divided by a price index that has a level for each time.
func (c runCharts) balanceOver(title, label, note string, prices []float64) *chart.Figure {
	start, money := c.Settings.Plan.Start, c.Lead.Money
	deflated := func(r *portfolio.Run) []float64 {
		return floats.DivTo(make([]float64, len(r.Path)), r.Money.Balances, prices[1:])
	}
	lines := c.lines(c.times, deflated)
	for _, l := range lines {
		l.Y[0] = start
	}
	total := func(label string, dash chart.Dash, sum float64, amount func(portfolio.Payment) float64) chart.Line {
		l := chart.Line{Label: label, X: []float64{c.times[0]}, Y: []float64{sum}, Color: chart.Grey, Dash: dash}
		for _, paid := range money.Payments {
			before := sum
			sum += amount(paid) / prices[paid.Period]
			l.X, l.Y = append(l.X, c.times[paid.Period], c.times[paid.Period]), append(l.Y, before, sum)
		}
		l.X, l.Y = append(l.X, c.times[len(c.times)-1]), append(l.Y, sum)
		return l.Thinned()
	}
	paidIn := total("paid in", chart.Solid, start, func(p portfolio.Payment) float64 { return p.Deposit })
	lines = append(lines, paidIn)
	if money.Withdrawn > 0 {
		lines = append(lines, total("taken out, with "+c.Lead.Title, chart.Dotted, 0, func(p portfolio.Payment) float64 { return p.Withdrawal }))
	}
	allPaidIn := paidIn.Y[len(paidIn.Y)-1]
	y := moneyAxis(lines, label, min(max(allPaidIn, slices.Max(deflated(c.Lead.Run))), dwarfs*allPaidIn))
	return chart.Lines(title, note, c.x, y, lines)
}

// spending draws a level for each whole year of withdrawals.
func (c runCharts) spending() *chart.Figure {
	years := c.Lead.Money.Spending
	afterGap := func(k int) bool { return k > 0 && years[k].From > years[k-1].To }
	var x []float64
	for k, year := range years {
		if afterGap(k) {
			x = append(x, c.times[year.From])
		}
		x = append(x, c.times[year.From], c.times[year.To])
	}
	lines := c.lines(x, func(r *portfolio.Run) (y []float64) {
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
			lines = append(lines, chart.Line{Label: label, X: []float64{c.x.Min, c.x.Max}, Y: []float64{amount, amount}, Color: chart.Grey, Dash: chart.Dotted})
		}
	}
	limit("the floor", c.Settings.Plan.Floor)
	limit("the ceiling", c.Settings.Plan.Ceiling)
	y := moneyAxis(lines, "Spending"+c.InStartMoney(), max(c.Lead.Money.MedianSpending, years[0].Amount))
	return chart.Lines("Spending", "What was taken out in each whole year of withdrawals.", c.x, y, lines)
}

// moneyAxis starts from zero. If a usual amount would be too small to see on that, it turns
// the lines into logarithms.
func moneyAxis(lines []chart.Line, label string, usual float64) chart.Axis {
	y := valueAxis(lines, label, chart.Number)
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
	y = valueAxis(lines, label+" (log scale)", chart.Logarithm)
	y.Min, y.Ticks = max(y.Min, math.Log(usual/1000)), chart.LogAmounts
	return y
}

// starts draws the lead's replays over each other.
func (c runCharts) starts() *chart.Figure {
	const points, mostLines = 40, 1200
	plan, all := c.Settings.Plan, c.Lead.Replays
	path := func(start portfolio.Replay, most int) chart.Line {
		balances := c.Backtest.ReplayBalances(c.Lead.Run, start)
		l, steps := chart.Line{X: []float64{0}, Y: []float64{plan.Start}}, min(most, len(balances))
		for k := 1; k <= steps; k++ {
			t := k * len(balances) / steps
			l.X, l.Y = append(l.X, float64(plan.Horizon*t)/float64(len(balances))), append(l.Y, balances[t-1])
		}
		return l
	}
	var lines []chart.Line
	for _, lasted := range []bool{true, false} {
		group := slices.DeleteFunc(slices.Clone(all.Starts), func(r portfolio.Replay) bool { return r.Lasted != lasted })
		for k := 0; k < len(group); k += 1 + all.Count/mostLines {
			l := path(group[k], points)
			l.Color, l.Faint = chart.Pale, true
			if !lasted {
				l.Color = chart.Orange
			}
			if k == 0 && lasted {
				l.Label = text.Count(len(group), "start")
			} else if k == 0 {
				l.Label = text.Count(len(group), "start") + " that ran out"
			}
			lines = append(lines, l)
		}
	}
	if all.Lasted > 0 && view.CanRunOut(plan) {
		lines[0].Label += " that lasted"
	}
	median := all.Starts[0]
	for _, start := range all.Starts {
		if math.Abs(start.Worth()-all.MedianFinal) < math.Abs(median.Worth()-all.MedianFinal) {
			median = start
		}
	}
	middle, worst := path(median, 10*points), path(all.Worst, 10*points)
	middle.Label, middle.Color = "the median end, from "+c.StartOf(median), chart.Blue
	worst.Label, worst.Color = "the worst, from "+c.StartOf(all.Worst), chart.Vermilion
	lines = append(lines, middle, worst)

	y := moneyAxis(lines, "Balance"+c.InStartMoney(), max(plan.Start, slices.Max(worst.Y)))
	return chart.Lines(fmt.Sprintf("The plan with %s, from every start", c.Lead.Title), c.Plan.Replays.Method, c.horizonAxis(), y, lines)
}

func (c runCharts) horizonAxis() chart.Axis {
	return chart.Axis{Label: "Years from the start", Max: float64(c.Settings.Plan.Horizon), Ticks: chart.Numbers}
}
