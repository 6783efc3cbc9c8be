package view

import (
	"fmt"
	"math"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Below the first p-value a lead is called more than luck, and below the second probably so.
const clearly, likely = 0.01, 0.05

// luckVerdict says in a sentence whether the best of some strategies or settings beat the
// benchmark by more than chance. It is empty if that was not tested.
func (h Head) luckVerdict(luck portfolio.Luck, clearest, noun string) string {
	if math.IsNaN(luck.PValue) || luck.Tested == 0 {
		return ""
	}
	benchmark, p := text.Short(h.Backtest.Benchmark.Name, 40), fmt.Sprintf("p = %.2g", luck.PValue)
	if luck.PValue <= 0.001 {
		p = "p ≤ 0.001"
	}
	if luck.Tested > 1 {
		p += fmt.Sprintf(" for the best of %s %s", text.Grouped(luck.Tested), noun)
	}
	switch {
	case luck.PValue == 1 && luck.Tested == 1:
		return fmt.Sprintf("%s did not beat %s.", clearest, benchmark)
	case luck.PValue == 1:
		return fmt.Sprintf("None of the %s %s beat %s.", text.Grouped(luck.Tested), noun, benchmark)
	case luck.PValue < clearly:
		return fmt.Sprintf("%s beat %s by more than luck explains (%s).", clearest, benchmark, p)
	case luck.PValue < likely:
		return fmt.Sprintf("%s beat %s by what is probably, but not surely, more than luck (%s).", clearest, benchmark, p)
	}
	return fmt.Sprintf("%s beat %s, but by no more than luck often gives (%s).", clearest, benchmark, p)
}

// leastLead is the lead a year below which its causes are not worth a note.
const leastLead = 0.005

// delayNote names the rows that would lose most of their lead by trading a period later.
func (h Head) delayNote(rows []*Row) string {
	var names []string
	var last *Row
	for _, r := range rows {
		leads := r.Lead.Growth > leastLead && !math.IsNaN(r.Lead.Low)
		if leads && r.Delayed < (r.LogWealth+h.Backtest.Benchmark.LogWealth)/2 {
			names, last = append(names, r.Label), r
		}
	}
	switch len(names) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("Trading one period later would take away most of the lead of %s: it would make %s, not %s.", last.Label, Wealth(last.Delayed), Wealth(last.LogWealth))
	}
	return fmt.Sprintf("Trading one period later would take away most of the lead of %s (--delay 1).", and(names))
}

// Hindsight says how the first half's best weights did in the second, or nothing.
func (v *Run) Hindsight() string {
	if v.Holdout == nil {
		return ""
	}
	return fmt.Sprintf("The first half's best weights made %s in the second half, against %s for equal weights.", Wealth(v.Holdout.Best), Wealth(v.Holdout.Equal))
}

func signed(v float64) string {
	if s := Percent(v, 1); v < 0.0005 || s == Undefined {
		return s
	}
	return "+" + Percent(v, 1)
}

func interval(l portfolio.Lead) string {
	if math.IsNaN(l.Low) || l.Low == l.High {
		return Undefined
	}
	return signed(l.Low) + " to " + signed(l.High)
}

var leadFigures = []figure{
	{Column{"lead", "Its log growth a year, less the benchmark's."}, func(r *portfolio.Run) Cell { return Cell{signed(r.Lead.Growth), r.Lead.Growth} }},
	{Column{"95% interval", "Where the true lead may be, by resampling blocks of periods. If this spans zero, the lead may be luck. It does not allow for picking the best row."},
		func(r *portfolio.Run) Cell { return Cell{interval(r.Lead), r.Lead.Low} }},
}
