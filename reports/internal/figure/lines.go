// Package figure draws the charts of each view.
package figure

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// Named is a figure and the stem of its files.
type Named struct {
	Name string
	*chart.Figure
}

// Charts are those of a run.
type Charts struct {
	Files []Named
	// Screen has the page's own form of some of them. Each is of one panel.
	Screen []Named
	// Weights has the page's chart of each row's weights.
	Weights []*chart.Figure
	// Times are the start, and then the end of each period.
	Times []float64
}

// OnScreen is the page's form of a chart, or nil if there is no such chart.
func (c Charts) OnScreen(name string) *chart.Figure {
	for _, named := range slices.Concat(c.Screen, c.Files) {
		if named.Name == name {
			return named.Figure
		}
	}
	return nil
}

// runCharts draws the charts of a run.
type runCharts struct {
	*view.Run
	styled []styledRun
	times  []float64 // the start, then the end of each period
	x      chart.Axis
}

// Run draws the charts of the main report.
func Run(v *view.Run) Charts {
	c := runCharts{Run: v, styled: style(v.Rows, v.Lead)}
	c.times, c.x = timeline(v.Market)
	var weights []*chart.Figure
	for _, r := range c.Rows {
		weights = append(weights, c.weights(r))
	}
	lead := weights[slices.Index(c.Rows, c.Lead)]
	all := Charts{Times: c.times, Weights: weights, Files: append(c.planCharts(), Named{"wealth", c.wealth()})}
	if c.Curve() != nil {
		all.Files = append(all.Files, Named{"growth-rate", c.growthRate()}, Named{"regret", c.regret()})
	}
	if c.Frontier != nil {
		all.Files = append(all.Files, Named{"frontier", c.frontier()})
	}
	all.Files = append(all.Files, Named{"weights", lead}, Named{"yearly-returns", c.yearly()}, Named{"monthly-returns", c.monthly()}, Named{"fees", c.fees()})
	for _, crossing := range append(c.rolling(), c.drawdown()) {
		all.Files, all.Screen = append(all.Files, c.apart(crossing)), append(all.Screen, c.few(crossing))
	}
	if len(c.Rows) > mostColoured {
		all.Files = append(all.Files, Named{"ranking", c.ranking()})
	}
	for _, named := range all.Files {
		titled(c.Market, named.Figure)
	}
	return all
}

// through is the line of some values. If there is one x more, it starts from zero.
func through(x, y []float64) chart.Line {
	l := chart.Line{X: x[len(x)-len(y):], Y: y}.Thinned()
	if len(x) > len(y) {
		l.X, l.Y = slices.Concat(x[:1], l.X), slices.Concat([]float64{0}, l.Y)
	}
	return l
}

// lines gives each run a line [through] x, and the grey ones one key between them.
func (c runCharts) lines(x []float64, y func(r *portfolio.Run) []float64) []chart.Line {
	var lines, crowd []chart.Line
	for k, r := range c.styled {
		l := through(x, y(r.Run))
		l.Name, l.Row = r.label(), k+1
		if r.color == nil {
			l.Color, l.Faint = chart.Pale, true
			crowd = append(crowd, l)
		} else {
			l.Label, l.Color, l.Dash = r.label(), r.color, dash(r.Run)
			lines = append(lines, l)
		}
	}
	if len(crowd) > 0 {
		crowd[0].Label = crowdLabel(len(crowd))
	}
	return append(lines, crowd...)
}

// curveTimes are the ends of the prefixes that were solved.
func (c runCharts) curveTimes() (times []float64) {
	for _, t := range c.Curve().Periods {
		times = append(times, c.times[t+1])
	}
	return times
}

func (c runCharts) wealth() *chart.Figure {
	lines := c.lines(c.times, func(r *portfolio.Run) []float64 { return r.Path })
	return chart.Lines("Wealth", c.Terms, c.x, wealthAxis(lines), lines)
}

func (c runCharts) growthRate() *chart.Figure {
	lines := c.lines(c.times[1:], func(r *portfolio.Run) []float64 {
		rates := make([]float64, len(r.Path))
		for t, logWealth := range r.Path {
			rates[t] = c.Backtest.AnnualGrowth(logWealth, t)
		}
		return rates
	})
	best := chart.Line{Label: "best fixed portfolio to date (hindsight)", X: c.curveTimes(), Color: chart.Grey, Dash: chart.Dashed}
	for p, t := range c.Curve().Periods {
		best.Y = append(best.Y, c.Backtest.AnnualGrowth(c.Curve().LogWealth[p], t))
	}

	// A rate over a few periods is noise, and the best to date starts far above the rest.
	periods, note := len(c.times)-1, "Log wealth so far, divided by the years so far."
	for k := range lines {
		lines[k].Settles = &c.times[periods/10]
	}
	best.Settles = &c.times[periods/3]
	lines = append(lines, best)
	if periods >= 100 {
		lines = chart.From(lines, c.times[periods/40+1])
		note += " The first " + text.Count(periods/40, "period") + " are not drawn, and early swings may leave the axis."
	}
	y := valueAxis(lines, "Growth rate (log wealth a year)", chart.Percent)
	return chart.Lines("Running growth rate", note, c.x, y, lines)
}

func (c runCharts) regret() *chart.Figure {
	times := slices.Concat(c.times[:1], c.curveTimes())
	lines := c.lines(times, func(r *portfolio.Run) []float64 { return c.Curve().Regret(r) })
	at := slices.IndexFunc(c.Rows, func(r *view.Row) bool { return kind.Of(r) == kind.Barrier })
	if at < 0 {
		at = slices.Index(c.Rows, c.Lead)
	}
	r, terms := c.styled[at], ""
	bound := through(c.times, r.Bounds)
	if c.Best.Net {
		bound, terms = through(times, c.Backtest.NetBounds(r.Run, c.Net.Periods)), ", on the same terms"
	}
	bound.Label, bound.Color, bound.Dash = "bound for "+r.Title, r.color, chart.Dotted
	if !math.IsNaN(bound.Y[len(bound.Y)-1]) {
		lines = append(lines, bound)
	}
	note := "How far each strategy is behind the best fixed portfolio up to that date" + terms + ". Below zero it is ahead."
	return chart.Lines("Regret", note, c.x, valueAxis(lines, "Regret (log wealth)", chart.Number), lines)
}

func (c runCharts) fees() *chart.Figure {
	const points, basisPoint = 20, 1e-4
	highest := min(max(0.01, 2*c.Settings.Fee), portfolio.MaxBreakEvenFee)
	var x []float64
	for p := range points + 1 {
		x = append(x, highest/basisPoint*float64(p)/points)
	}
	lines := c.lines(x, func(r *portfolio.Run) (y []float64) {
		for _, at := range x {
			y = append(y, r.LogWealthAt(min(at*basisPoint, highest)))
		}
		return y
	})
	note := "What each strategy would have made at another fee."
	if paid := c.Settings.Fee; paid > 0 {
		note += " This run paid " + view.Fee(paid) + "."
	}
	axis := chart.Axis{Label: "Fee (basis points of each trade)", Max: x[points], Ticks: chart.Numbers}
	return chart.Lines("Final wealth against the fee", note, axis, wealthAxis(lines), lines)
}
