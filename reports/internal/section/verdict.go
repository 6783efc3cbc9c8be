package section

import "github.com/bsm-backtest/backtest/reports/internal/view"

// verdict says how much of a lead is luck. The page has it in its header.
var verdict = Section{
	Text: func(v *view.Run) []Block { return []Block{say(v.Verdict, v.Caution, v.Delay, v.DividendCaution())} },
}
