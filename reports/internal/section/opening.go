package section

import "github.com/bsm-backtest/backtest/reports/internal/view"

// opening is what comes before all else: any ruin, how the input was read, and the page's large chart.
var opening = Section{
	Text: func(v *view.Run) []Block { return []Block{say(v.Ruin), say(v.Input, v.Terms)} },
	Part: Top,
	Cards: func(v *view.Run) []Card {
		if v.Plan != nil {
			return []Card{{Chart: "balance"}}
		}
		return []Card{{Chart: "wealth"}}
	},
}
