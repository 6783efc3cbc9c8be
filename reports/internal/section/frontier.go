package section

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// frontier asks whether fixed weights could have done better at each row's risk.
var frontier = Section{
	Part:  Holdings,
	Cards: func(*view.Run) []Card { return []Card{chartCard("frontier")} },
	Charts: func(c figure.Run) []Chart {
		if c.Result.Curves.Frontier == nil {
			return nil
		}
		return []Chart{{Name: "frontier", Figure: frontierChart(c)}}
	},
	CSV: func(v *view.Run) []CSV {
		if v.Result.Curves.Frontier == nil {
			return nil
		}
		return []CSV{{"frontier.csv", writeFrontier}}
	},
}

// writeFrontier writes a line for each portfolio on the frontier, from the calmest up.
func writeFrontier(w io.Writer, v *view.Run) error {
	lines := [][]string{{"volatility", "log_wealth"}}
	for _, o := range v.Result.Curves.Frontier.Best {
		lines = append(lines, []string{record.Number(o.Volatility), record.Number(o.LogWealth)})
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// frontierChart sets each strategy and asset against the best growth at its volatility.
func frontierChart(c figure.Run) *chart.Figure {
	growth := func(logWealth float64) float64 { return c.Backtest.AnnualGrowth(logWealth, c.Market.Periods()-1) }
	defined := func(o portfolio.Outcome) bool { return float.Finite(o.Volatility + o.LogWealth) }
	best := chart.Line{Label: "best fixed portfolio at each volatility (hindsight)", Color: chart.Black}
	best.Short = "BCRP at each volatility"
	for _, o := range c.Result.Curves.Frontier.Best {
		if defined(o) {
			best.X, best.Y = append(best.X, o.Volatility), append(best.Y, growth(o.LogWealth))
		}
	}

	var assets, strategies chart.Points
	for i, o := range c.Result.Curves.Frontier.Assets {
		if defined(o) {
			assets = append(assets, chart.Point{
				X: o.Volatility, Y: growth(o.LogWealth), Label: c.Market.Assets[i], Color: chart.Pale, Small: true,
			})
		}
	}
	// Labels go to the best first.
	slices.SortStableFunc(assets, func(a, b chart.Point) int { return cmp.Compare(b.Y, a.Y) })
	for _, r := range c.Styled {
		if defined(portfolio.Outcome{Volatility: r.Volatility, LogWealth: r.LogWealth}) {
			strategies = append(strategies, chart.Point{
				X: r.Volatility, Y: growth(r.LogWealth), Label: r.Caption(), Color: cmp.Or(r.Color, chart.Grey),
				Hollow: r.Hindsight, Marker: r.Marker,
			})
		}
	}
	points := slices.Concat(strategies, assets)
	for k, p := range points {
		points[k].Hint = fmt.Sprintf("%s: growth %s, volatility %s", p.Label, view.Percent(p.Y, 1),
			view.Percent(p.X, 1))
	}
	x, y := points.Range(best)
	x, y = x.In(chart.Percent, "Volatility (a year)"), y.In(chart.Percent, "Growth rate (log wealth a year)")
	x.Short, y.Short = "Volatility", "Annual growth rate"

	lines := []chart.Line{best}
	if last := len(best.X) - 1; last >= 0 { // more risk buys no more growth
		lines = append(lines, chart.Line{
			X: []float64{best.X[last], x.Max}, Y: []float64{best.Y[last], best.Y[last]}, Color: chart.Grey, Faint: true,
		})
	}
	y.Max += 0.05 * (y.Max - y.Min)
	note := "Could fixed weights have done better at the same risk? The line is the best that was found"
	if c.Best.Net {
		note += " on this run's terms"
	} else if !c.Backtest.Ideal {
		note += " when rebalanced every period, without fees or limits"
	}
	if limit := c.Settings.Limits.MaxWeight; limit > 0 && c.Best.Net {
		note += fmt.Sprintf(", with at most %.4g%% in an asset", 100*limit)
	}
	if c.Settings.Limits.Groups != nil && c.Best.Net {
		note += ", within the limits on assets and groups"
	}
	f := chart.Lines("Growth against risk", note+".", x, y, lines)
	if len(points) > 0 {
		f.Mark(y, points, lines)
		f.Legend = append(f.Legend, chart.Dot("strategy", chart.Grey, false),
			chart.Dot("in hindsight", chart.Grey, true), chart.Dot("asset alone", chart.Pale, false))
	}
	return f
}
