package section

import "github.com/bsm-backtest/backtest/reports/internal/view"

// verdict says how much of a lead is luck. The page has it in its header.
var verdict = Section{
	Text: func(v *view.Run) []Block {
		if tableLacksAnswer := v.Lead != nil && v.Plan == nil && !v.ShowsBenchmark(); tableLacksAnswer {
			return []Block{say(v.Summary(), v.Caution, v.Delay)}
		}
		return []Block{say(v.Verdict, v.Caution, v.Delay)}
	},
}
