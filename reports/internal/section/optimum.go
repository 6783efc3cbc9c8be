package section

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

// optimum is the best fixed portfolio, with how sure its weights are.
var optimum = Section{
	Text: func(v *view.Run) []Block { return OptimumText(v.Head, v.Result.Meaning, v.Result.Holdout, 10) },
	Part: Top,
	Cards: func(v *view.Run) []Card {
		if v.Result.Meaning.AtRisk != nil {
			return nil
		}
		card := optimumCard(v, "The best fixed portfolio", 5)
		card.Blocks = append(card.Blocks, say(describeChance(v.Head, v.Result.Meaning.Chance)), warn(v.Delay))
		return []Card{card}
	},
}

// optimumAtAnyRisk is the card of optimum, where [bestAtRisk] has taken its place.
var optimumAtAnyRisk = Section{
	Part: Holdings,
	Cards: func(v *view.Run) []Card {
		if v.Result.Meaning.AtRisk == nil {
			return nil
		}
		return []Card{optimumCard(v, "The best fixed portfolio at any risk", 10)}
	},
}

func optimumCard(v *view.Run, title string, mostWeights int) Card {
	return Card{Title: title, Blocks: []Block{
		say(v.Best.Sentence + " " + v.Best.Aside),
		table(weightsWithRanges(v.Head, v.Result.Meaning.NearBest, mostWeights)),
	}}
}

// OptimumText is what the terminal says of an optimum, with at most so many weights. It tells the
// holdout, which may be nil, only for want of the test of chance.
func OptimumText(h view.Head, meaning analysis.Meaning, holdout *portfolio.Holdout, mostWeights int) []Block {
	luck, sentence := cmp.Or(describeChance(h, meaning.Chance), describeHoldout(holdout)), h.Best.Sentence
	if meaning.AtRisk != nil {
		sentence = strings.Replace(sentence, "best fixed portfolio", "best fixed portfolio at any risk", 1)
	}
	return []Block{say(sentence, h.Best.Aside, luck), table(weightsWithRanges(h, meaning.NearBest, mostWeights))}
}

// describeHoldout says how the first half's best weights did in the second, or nothing.
func describeHoldout(h *portfolio.Holdout) string {
	if h == nil {
		return ""
	}
	return fmt.Sprintf("The weights that were best in the first half turned 1 into %s in the second half, "+
		"where equal weights made %s.", view.Wealth(h.Best), view.Wealth(h.Equal))
}
