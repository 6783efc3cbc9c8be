package section

import (
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// weightsWithRanges is the table of the best fixed portfolio's largest weights. Where they are known,
// it has the range of each among the portfolios that come near the best.
func weightsWithRanges(h view.Head, near *portfolio.NearBest, most int) view.Table {
	t := view.WeightTable(h.Market, h.Best.Weights, most)
	if near == nil {
		return t
	}
	within := view.Percent(near.Within, 2) + " a year"
	t.Columns = append(t.Columns, view.Column{
		Title:   "within " + within + " of the best",
		Meaning: "The least and the most of this asset in any fixed portfolio that came so near the best.",
	})
	for k, row := range t.Rows {
		cell := view.Word("")
		if isOneAsset := k < len(near.Ranges) && row[0].Text == h.Market.Assets[near.Ranges[k].Asset]; isOneAsset {
			r := near.Ranges[k]
			cell = view.Cell{Text: view.Percent(r.Low, 0) + " to " + view.Percent(r.High, 0), Value: r.Low}
		}
		t.Rows[k] = append(row, cell)
	}
	return t
}
