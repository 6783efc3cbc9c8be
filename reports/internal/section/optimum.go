package section

import (
	"fmt"

	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// optimum is the best fixed portfolio, and how its like did out of sample.
var optimum = Section{
	Text: func(v *view.Run) []Block { return OptimumText(v.Head, 10, describeHoldout(v.Result.Holdout)) },
	Part: Top,
	Cards: func(v *view.Run) []Card {
		return []Card{{Title: "The best fixed portfolio", Blocks: []Block{
			say(v.Best.Sentence + " " + v.Best.Aside), table(view.WeightTable(v.Market, v.Best.Weights, 5)),
			say(describeHoldout(v.Result.Holdout)), warn(v.Delay),
		}}}
	},
}

// OptimumText is what the terminal says of an optimum, with at most so many weights and a further sentence.
func OptimumText(h view.Head, mostWeights int, more string) []Block {
	weights := view.WeightTable(h.Market, h.Best.Weights, mostWeights)
	return []Block{say(h.Best.Sentence, h.Best.Aside, more), table(weights)}
}

// describeHoldout says how the first half's best weights did in the second, or nothing.
func describeHoldout(h *portfolio.Holdout) string {
	if h == nil {
		return ""
	}
	return fmt.Sprintf("The weights that were best in the first half turned 1 into %s in the second half, "+
		"where equal weights made %s.", view.Wealth(h.Best), view.Wealth(h.Equal))
}
