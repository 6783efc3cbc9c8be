package section

import "github.com/bsm-backtest/backtest/reports/internal/view"

// bestAtRisk is the best fixed portfolio that is as calm as the user's own. On the page it takes the
// first screen from the best of all.
var bestAtRisk = Section{
	Text: func(v *view.Run) []Block { return atRiskBlocks(v, 10) },
	Part: Top,
	Cards: func(v *view.Run) []Card {
		if v.Result.Meaning.AtRisk == nil {
			return nil
		}
		return []Card{{Title: "The best at your risk", Blocks: append(atRiskBlocks(v, 5), warn(v.Delay))}}
	},
}

func atRiskBlocks(v *view.Run, mostWeights int) []Block {
	best := v.Result.Meaning.AtRisk
	if best == nil {
		return nil
	}
	return []Block{say(v.DescribeAtRisk()), table(view.WeightTable(v.Market, best.Weights, mostWeights))}
}
