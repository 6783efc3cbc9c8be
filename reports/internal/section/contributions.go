package section

import (
	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// contributions are what each asset added to a row's return and risk.
var contributions = Section{
	Part: Holdings,
	Cards: func(v *view.Run) []Card {
		added := func(r *view.Row) Card {
			return Card{Title: "What each asset added to " + r.Title, Blocks: []Block{contributionTable(v, r)}}
		}
		return []Card{{OfRow: added, Width: LeftHalf}}
	},
}

// mostContributions is how many assets have a line of their own, unless that would leave only one.
const mostContributions = 12

func contributionTable(v *view.Run, r *view.Row) Block {
	all := v.Figures(r.Run).Contributions
	if all == nil {
		return say("That cannot be worked out for this row.")
	}
	t := view.Table{Columns: []view.Column{
		{Title: "asset"},
		{Title: "mean weight", Meaning: "Its share of wealth, on average over the periods."},
		{Title: "return added", Meaning: "The part of the CAGR that it brought. The parts sum to the CAGR."},
		{
			Title:   "share of risk",
			Meaning: "The share of the variance that it caused. Below zero, it offset the others' swings.",
		},
	}}
	add := func(name string, c portfolio.Contribution) {
		t.Add(view.Word(name), view.Share(c.Weight, 1), view.Share(c.Return, 2), view.Share(c.Risk, 1))
	}
	named := len(all.Assets)
	if named > mostContributions+1 {
		named = mostContributions
	}
	for _, held := range all.Assets[:named] {
		add(v.Market.Assets[held.Asset], held.Contribution)
	}
	if others := all.Assets[named:]; len(others) > 0 {
		var sum portfolio.Contribution
		for _, held := range others {
			sum = analysis.Sum(sum, held.Contribution)
		}
		add(text.Count(len(others), "other"), sum)
	}
	if all.Cash != nil {
		add("cash", *all.Cash)
	}
	if all.Fees < 0 {
		t.Add(view.Word("fees"), view.Word(""), view.Share(all.Fees, 2), view.Word(""))
	}
	return glossedTable(t)
}
