package section

import (
	"slices"

	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// downside is the table of each row's risk of loss.
var downside = Section{
	Part:  Risk,
	Cards: func(v *view.Run) []Card { return []Card{{Blocks: []Block{glossedTable(downsideTable(v))}}} },
}

func downsideTable(v *view.Run) view.Table {
	when := func(column view.Column, otherwise string, period func(r *portfolio.Run) int) view.Metric {
		return view.Metric{Column: column, Cell: func(r *portfolio.Run) view.Cell {
			if r.Trough < 0 {
				return view.Word(view.Undefined)
			}
			return v.Moment(period(r), otherwise)
		}}
	}
	metrics := []view.Metric{
		view.NewMetric("Sortino", "Like the Sharpe ratio, but only returns below the risk-free rate count as risk.",
			func(r *portfolio.Run) view.Cell { return view.Plain(r.Sortino, 2) }),
		view.NewMetric("Calmar", "The CAGR divided by the deepest drawdown.",
			func(r *portfolio.Run) view.Cell { return view.Plain(r.Calmar, 2) }),
		view.DrawdownMetric,
		when(peakColumn, "start", func(r *portfolio.Run) int { return r.Peak }),
		when(troughColumn, view.Undefined, func(r *portfolio.Run) int { return r.Trough }),
		when(recoveryColumn, "not yet", func(r *portfolio.Run) int { return r.Recovery }),
	}
	if slices.ContainsFunc(v.Rows, func(r *view.Row) bool { return view.IsLevered(r.Run) }) {
		metrics = append(metrics, view.NewMetric("peak leverage",
			"The most that it held in assets, long and short together, as a multiple of its wealth.",
			func(r *portfolio.Run) view.Cell { return view.Plain(r.PeakLeverage, 2) }))
	}
	return view.RunTable(v.Rows, metrics...)
}
