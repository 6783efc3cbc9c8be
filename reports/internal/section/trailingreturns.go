package section

import (
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// trailingReturns are those of the last months and years that the market holds.
var trailingReturns = Section{Part: Returns, Cards: trailingCards}

func trailingCards(v *view.Run) []Card {
	var metrics []view.Metric
	for k, span := range v.Figures(v.Lead.Run).Trailing {
		length, figure := text.Count(span.Months, "month"), "return"
		if span.Months > 12 {
			length, figure = text.Count(span.Months/12, "year"), "CAGR"
		}
		metrics = append(metrics, view.NewMetric(length, "The "+figure+" over the last "+length+" of the data.",
			func(r *portfolio.Run) view.Cell { return view.Share(v.Figures(r).Trailing[k].Return, 1) }))
	}
	if metrics == nil {
		return nil
	}
	return []Card{{
		Title: "The latest returns", Subtitle: "For more than 12 months, the return a year",
		Blocks: []Block{table(view.RunTable(v.Rows, metrics...))},
	}}
}
