package section

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// trading is each row's costs, and its figures against the benchmark.
var trading = Section{
	Part: Trading,
	Cards: func(v *view.Run) []Card {
		costs := glossedTable(view.RunTable(v.Rows, tradingMetrics...))
		return []Card{chartCard("fees"), {Blocks: []Block{costs}, Width: Half}}
	},
	Charts: func(c figure.Run) []Chart { return []Chart{{Name: "fees", Figure: feesChart(c)}} },
}

var tradingMetrics = []view.Metric{
	view.TurnoverMetric,
	view.NewMetric("fees paid", "The sum of the fees, for a starting wealth of 1.",
		func(r *portfolio.Run) view.Cell { return view.Plain(r.FeesPaid, 4) }),
	view.NewMetric("break-even fee", "The fee at which its lead over the benchmark is gone, when both pay that fee. "+
		"A row that is not ahead without fees has none.",
		func(r *portfolio.Run) view.Cell {
			return view.Cell{Text: view.Fee(r.BreakEvenFee), Value: r.BreakEvenFee}
		}),
	view.NewMetric("alpha", "The return a year beyond what its beta to the benchmark explains.",
		func(r *portfolio.Run) view.Cell { return view.Share(r.Alpha, 1) }),
	view.NewMetric("beta", "How many percent it tends to move when the benchmark moves by one percent.",
		func(r *portfolio.Run) view.Cell { return view.Plain(r.Beta, 2) }),
	view.NewMetric("information ratio",
		"The mean return above the benchmark's, divided by the volatility of that difference.",
		func(r *portfolio.Run) view.Cell { return view.Plain(r.InformationRatio, 2) }),
}

func feesChart(c figure.Run) *chart.Figure {
	const basisPoint = 1e-4
	var x []float64
	for _, fee := range c.Details.Fees {
		x = append(x, fee/basisPoint)
	}
	lines := c.Lines(x, func(r *portfolio.Run) []float64 { return c.Details.Series[r].LogWealthAtFees })
	note := "What each strategy would have made at another fee."
	if slices.ContainsFunc(c.Rows, func(r *view.Row) bool { return kind.TraitsOf(r.Run).IsProgram }) {
		note += " A program is not run again: its trades are only repriced."
	}
	if paid := c.Settings.Fee; paid > 0 {
		note += " This run paid " + view.Fee(paid) + "."
	}
	axis := figure.FeeAxis(0, x[len(x)-1])
	return chart.Lines("Final wealth against the fee", note, axis, figure.WealthAxis(lines), lines)
}
