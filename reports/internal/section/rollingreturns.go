package section

import (
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// rollingReturns are the CAGRs over every window of some years.
var rollingReturns = Section{Part: Returns, Cards: rollingReturnCards}

func rollingReturnCards(v *view.Run) []Card {
	var metrics []view.Metric
	for k, span := range v.Figures(v.Lead.Run).Rolling {
		meaning := "The worst, median and best CAGR of " + text.Count(span.Windows, "window") + "."
		metrics = append(metrics,
			view.NewMetric(text.Count(span.Years, "year"), meaning, func(r *portfolio.Run) view.Cell {
				w := v.Figures(r).Rolling[k]
				all := view.Percent(w.Worst, 1) + " / " + view.Percent(w.Median, 1) + " / " + view.Percent(w.Best, 1)
				return view.Cell{Text: all, Value: w.Median}
			}))
	}
	if metrics == nil {
		return nil
	}
	return []Card{{
		Title: "From every start",
		Subtitle: "The worst, median and best return a year. These years are counted in periods, " +
			"and not by the calendar.",
		Blocks: []Block{
			table(view.RunTable(v.Rows, metrics...)),
			note("Each figure comes from a part of this one run. " +
				"So a part begins with the weights as they then stood, and not with a fresh purchase."),
		},
	}}
}
