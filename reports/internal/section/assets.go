package section

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/reports/internal/record"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// assets are each asset's own figures, those of the best fixed portfolio first.
var assets = Section{
	Part: Holdings,
	Cards: func(v *view.Run) []Card {
		card := Card{Title: "Each asset alone", Blocks: []Block{table(assetTable(v))}, Scrolls: true}
		if shown := len(v.Details.Assets); shown < len(v.Market.Assets) {
			card.Subtitle = "The first " + strconv.Itoa(shown)
		}
		return []Card{card}
	},
	CSV: func(*view.Run) []CSV { return []CSV{{"asset-figures.csv", writeAssets}} },
}

func assetTable(v *view.Run) view.Table {
	t := view.Table{Columns: []view.Column{
		{Title: "asset"},
		{Title: "best weight", Meaning: "Its share of the best fixed portfolio."},
		{Title: "wealth", Meaning: "What 1 became while it was listed, without fees."},
		view.CAGRMetric.Column, view.VolatilityMetric.Column, view.SharpeMetric.Column, view.DrawdownMetric.Column,
	}}
	if view.HasAbsent(v.Market) {
		t.Columns = append(t.Columns,
			view.Column{Title: "first", Meaning: "The end of its first period."},
			view.Column{Title: "last", Meaning: "The end of its last period."})
	}
	for _, a := range v.Details.Assets {
		listing, weight := v.Market.Listings[a.Index], view.Cell{}
		if best := v.Best.Weights[a.Index]; best != 0 {
			weight = view.Share(best, 2)
		}
		cells := []view.Cell{
			view.Word(v.Market.Assets[a.Index]), weight, {Text: view.Wealth(a.LogWealth), Value: a.LogWealth},
			view.Share(a.CAGR, 1), view.Share(a.Volatility, 1), view.Plain(a.Sharpe, 2), view.Share(a.MaxDrawdown, 1),
			v.Moment(listing.From, ""), v.Moment(listing.To-1, ""),
		}
		t.Add(cells[:len(t.Columns)]...)
	}
	return t
}

func writeAssets(w io.Writer, v *view.Run) error {
	lines := [][]string{
		{"asset", "best_weight", "wealth", "cagr", "volatility", "sharpe", "max_drawdown", "first", "last"},
	}
	for _, a := range v.Details.Assets {
		listing := v.Market.Listings[a.Index]
		lines = append(lines, []string{
			text.Cell(v.Market.Assets[a.Index]), record.Number(v.Best.Weights[a.Index]), record.Wealth(a.LogWealth),
			record.Number(a.CAGR), record.Number(a.Volatility), record.Number(a.Sharpe), record.Number(a.MaxDrawdown),
			v.Timeline.Label(listing.From), v.Timeline.Label(listing.To - 1),
		})
	}
	return csv.NewWriter(w).WriteAll(lines)
}
