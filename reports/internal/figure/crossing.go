package figure

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// mostCrossing is how many lines that cross all the time can share a panel.
const mostCrossing = 2

// crossing is a chart whose lines cross all the time.
type crossing struct {
	name, title, note, label string
	unit                     chart.Unit
	lines                    []chart.Line
}

func (c runCharts) drawdown() crossing {
	lines := c.lines(c.times, func(r *portfolio.Run) []float64 { return r.Drawdowns() })
	return crossing{"drawdown", "Drawdown", "", "Fall from the highest wealth so far", chart.Percent, lines}
}

func (c runCharts) rolling() []crossing {
	note := "Over the last " + text.Count(c.Backtest.RollingWindow(), "period") + "."
	var ratios []chart.Line
	risks := c.lines(c.times[1:], func(r *portfolio.Run) []float64 {
		volatility, sharpe := c.Backtest.Rolling(r)
		ratios = append(ratios, through(c.times[1:], sharpe))
		return volatility
	})
	sharpes := slices.Clone(risks)
	for k, l := range sharpes {
		sharpes[k].X, sharpes[k].Y = ratios[l.Row-1].X, ratios[l.Row-1].Y
	}
	return []crossing{
		{"rolling-volatility", "Rolling volatility", note, "Volatility (a year)", chart.Percent, risks},
		{"rolling-sharpe", "Rolling Sharpe ratio", note, "Sharpe ratio (annualised)", chart.Number, sharpes},
	}
}

// apart leaves out the grey lines, and gives each of the others a panel if they would crowd.
func (c runCharts) apart(x crossing) Named {
	lines := slices.DeleteFunc(slices.Clone(x.lines), func(l chart.Line) bool { return l.Faint })
	if left := len(x.lines) - len(lines); left > 0 {
		x.note = strings.TrimSpace(x.note + " Not drawn: " + crowdLabel(left) + ".")
	}
	draw := chart.Lines
	if len(lines) > mostCrossing {
		draw = chart.Apart
	}
	return Named{x.name, draw(x.title, x.note, c.x, valueAxis(lines, x.label, x.unit), lines)}
}

// few has all the lines, but only those of the lead and the benchmark are on.
func (c runCharts) few(x crossing) Named {
	lines := slices.Clone(x.lines)
	for k, l := range lines {
		r := c.Rows[l.Row-1]
		lines[k].Off = len(lines) > mostCrossing && r != c.Lead && !r.IsBenchmark
	}
	return Named{x.name, chart.Lines(x.title, x.note, c.x, valueAxis(lines, x.label, x.unit), lines)}
}
