package section

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/markup"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// results is the main table.
var results = Section{
	Text: resultsText,
	Part: Results, Cards: resultsCards,
	Charts: func(c figure.Run) []Chart {
		if len(c.Rows) <= figure.MostColoured {
			return nil
		}
		return []Chart{{Name: "ranking", Figure: rankingChart(c)}}
	},
	CSV: func(*view.Run) []CSV { return []CSV{{"summary.csv", record.Summary}} },
	Documents: func(v *view.Run) []Document {
		notes := slices.Concat([]string{v.Input, v.Terms, v.Verdict}, v.Notes)
		return []Document{{"results", markup.Document{Table: fullResults(v), Notes: notes}}}
	},
}

func resultsText(v *view.Run) (blocks []Block) {
	if v.Plan != nil {
		blocks = append(blocks, say("Without the payments, and from a start of 1:"))
	}
	if v.AnswersFirst() {
		blocks = append(blocks, say(v.Answer, v.Yardstick()))
	}
	metrics := []view.Metric{
		view.WealthMetric, v.ReturnMetric(), view.VolatilityMetric, view.SharpeMetric, view.DrawdownMetric,
		v.RegretMetric(),
	}
	optional := []view.Metric{view.TurnoverMetric}
	if v.ShowsBound() {
		optional = slices.Insert(optional, 0, v.BoundMetric())
	}
	brief := view.RunTable(v.Rows, append(metrics, optional...)...)
	return append(blocks, Block{Table: &brief, Optional: len(optional)}, say(append([]string{v.Key}, v.Notes...)...))
}

func resultsCards(v *view.Run) []Card {
	blocks := []Block{glossedTable(fullResults(v)), note(v.Notes...)}
	if v.Key != "" {
		blocks = append(blocks, note("The files and the command use short names. "+v.Key))
	}
	return []Card{{Blocks: blocks}}
}

func fullResults(v *view.Run) view.Table {
	growth := view.NewMetric("growth",
		"The growth rate: log wealth divided by the years. It is a little below the CAGR.",
		func(r *portfolio.Run) view.Cell {
			return view.Share(v.Backtest.AnnualGrowth(r.LogWealth, v.Market.Periods()-1), 1)
		})
	metrics := []view.Metric{
		view.WealthMetric, view.CAGRMetric, view.VolatilityMetric, view.SharpeMetric, view.DrawdownMetric, growth,
	}
	if v.Backtest.Benchmark != nil {
		metrics = append(metrics, view.LeadMetrics...)
	}
	metrics = append(metrics, v.RegretMetric(), v.BoundMetric())
	if !v.Best.Net && slices.ContainsFunc(v.Rows, func(r *view.Row) bool { return !math.IsNaN(r.TheoremBound) }) {
		metrics = append(metrics, theoremMetric)
	}
	return view.RunTable(v.Rows, metrics...).Titled()
}

var theoremMetric = view.NewMetric("theorem",
	"The most regret that the strategy can have on any market of this size, "+
		"by Theorem 4 of Barrier subgradient method.",
	func(r *portfolio.Run) view.Cell { return view.Plain(r.TheoremBound, 1) })

// rankingChart names every strategy, which the other charts cannot when they are many.
func rankingChart(c figure.Run) *chart.Figure {
	ranked := slices.Clone(c.Styled)
	slices.SortStableFunc(ranked, func(a, b figure.StyledRun) int { return cmp.Compare(a.LogWealth, b.LogWealth) })
	var names []string
	var bars chart.Boxes
	low, high := 0.0, 0.0
	for i, r := range ranked {
		names = append(names, text.Short(r.MarkedTitle(), 44)+"  "+figure.Wealth(r.LogWealth))
		if float.Finite(r.LogWealth) {
			key := chart.Bar("", cmp.Or(r.Color, chart.Pale), figure.Dash(r.Run))
			bars = append(bars, chart.Box{
				X0: min(0, r.LogWealth), X1: max(0, r.LogWealth), Y0: float64(i) - 0.36, Y1: float64(i) + 0.36,
				Style: key, Datum: chart.Datum{Series: r.LegendLabel(), X: "wealth", Y: math.Exp(r.LogWealth)},
			})
			low, high = min(low, r.LogWealth), max(high, r.LogWealth)
		}
	}
	x, y := figure.InWealth(chart.Around(low, high)), figure.Categories("", names)
	y.NeedsEveryName = true
	f := &chart.Figure{
		Title: "Final wealth", Note: c.Terms, Height: vg.Length(40 + min(11*len(ranked), 2000)),
		Panels: []chart.Panel{{X: x, Y: y, Layers: []plot.Plotter{bars}}},
	}
	for i, r := range ranked {
		f.Abbreviate(names[i], r.FieldName+"  "+figure.Wealth(r.LogWealth))
	}
	if slices.ContainsFunc(ranked, func(r figure.StyledRun) bool { return r.Hindsight }) {
		f.Note += " " + view.HindsightNote
	}
	return f
}
