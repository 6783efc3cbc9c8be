package figure

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/chart"
)

// dwarfs is how many times larger than the lead's a balance must be to need a log scale.
const dwarfs = 8

// planCharts are those of an investor's plan, if there is one.
func (c runCharts) planCharts() (charts []Named) {
	if c.Plan != nil {
		charts = append(charts, Named{"balance", c.balance()})
	}
	if c.Plan != nil && c.Lead.Replays != nil {
		charts = append(charts, Named{"starts", c.starts()})
	}
	return charts
}

func (c runCharts) balance() *chart.Figure {
	plan, money := c.Settings.Plan, c.Lead.Money
	lines := c.lines(c.times, func(r *portfolio.Run) []float64 { return r.Money.Balances })
	for _, l := range lines {
		l.Y[0] = plan.Start
	}
	total := func(label string, dash chart.Dash, sum float64, amount func(portfolio.Payment) float64) chart.Line {
		l := chart.Line{Label: label, X: []float64{c.times[0]}, Y: []float64{sum}, Color: chart.Grey, Dash: dash}
		for _, paid := range money.Payments {
			l.X, l.Y = append(l.X, c.times[paid.Period], c.times[paid.Period]), append(l.Y, sum, sum+amount(paid))
			sum += amount(paid)
		}
		l.X, l.Y = append(l.X, c.times[len(c.times)-1]), append(l.Y, sum)
		return l.Thinned()
	}
	lines = append(lines, total("paid in", chart.Solid, plan.Start, func(p portfolio.Payment) float64 { return p.Deposit }))
	if money.Withdrawn > 0 {
		lines = append(lines, total("taken out of "+c.Lead.Label, chart.Dotted, 0, func(p portfolio.Payment) float64 { return p.Withdrawal }))
	}
	y := moneyAxis(lines, "Balance", min(max(plan.Start+money.Deposited, slices.Max(money.Balances)), dwarfs*(plan.Start+money.Deposited)))
	return chart.Lines("Balance", c.Plan.Terms, c.x, y, lines)
}

// moneyAxis starts from zero. If a usual amount would be too small to see on that, it turns
// the lines into logarithms.
func moneyAxis(lines []chart.Line, label string, usual float64) chart.Axis {
	y := valueAxis(lines, label, chart.Number)
	if y.Min = 0; y.Max <= dwarfs*usual || !(usual > 0) {
		return y
	}
	for k, l := range lines {
		lines[k].Y = make([]float64, len(l.Y))
		for i, v := range l.Y {
			lines[k].Y[i] = math.Log(v)
		}
	}
	y = valueAxis(lines, label+" (log scale)", chart.Logarithm)
	y.Min = max(y.Min, math.Log(usual/1000))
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
			if l.Color, l.Faint = chart.Pale, true; !lasted {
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
	if all.Lasted > 0 && plan.Withdrawal.Amount > 0 {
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

	label := "Balance"
	if plan.Inflation != nil {
		label += " at the prices of the start"
	}
	y := moneyAxis(lines, label, max(plan.Start, slices.Max(worst.Y)))
	x := chart.Axis{Label: "Years from the start", Max: float64(plan.Horizon), Ticks: chart.Numbers}
	return chart.Lines(fmt.Sprintf("The plan with %s, from every start", text.Short(c.Lead.Label, 40)), c.Plan.Heading, x, y, lines)
}
