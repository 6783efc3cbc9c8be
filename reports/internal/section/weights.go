package section

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/chart"
	"github.com/bsm-backtest/backtest/reports/internal/figure"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// weights are what each row held over time.
var weights = Section{
	Part:  Holdings,
	Cards: func(*view.Run) []Card { return []Card{chartCard("weights")} },
	Charts: func(c figure.Run) []Chart {
		var ofRows []*chart.Figure
		for _, r := range c.Rows {
			ofRows = append(ofRows, c.OwnWeights(r))
		}
		onPage := ofRows[slices.Index(c.Rows, c.Lead)]
		return []Chart{{Name: "weights", Figure: c.Weights(c.Lead), OnPage: onPage, OfRows: ofRows, Live: true}}
	},
	CSV: func(v *view.Run) []CSV {
		if !v.Request.Weights {
			return nil
		}
		return []CSV{{"weights.csv", record.Weights}}
	},
}
