package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Below the first p-value a lead is very unlikely to be luck, and below the second it is probably not luck.
const clearly, likely = 0.01, 0.05

// luckVerdict says in a sentence whether the best of some strategies or settings beat the
// benchmark by more than chance. The clearest is the row with the most certain lead. The verdict
// is empty if that was not tested.
func (h Head) luckVerdict(luck portfolio.Luck, clearest *Row, noun string) string {
	if math.IsNaN(luck.PValue) || luck.Tested == 0 {
		return ""
	}
	benchmark, p := h.BenchmarkTitle(), fmt.Sprintf("p = %.2g", luck.PValue)
	if luck.PValue <= 0.001 {
		p = "p ≤ 0.001"
	}
	if luck.Tested > 1 {
		p += fmt.Sprintf(", allowing for the %s %s tried", text.Grouped(luck.Tested), noun)
	}
	leadAndP, size := p, ""
	if clearest != nil && h.holdsAYear() {
		lead := Percent(clearest.Lead.Growth, leadDecimals(clearest.Lead.Growth)) + " a year"
		leadAndP = "a lead of " + lead + "; " + p
		size = fmt.Sprintf(" The lead was %s, and in the long run may be anywhere from %s.", lead, interval(clearest.Lead))
	}
	switch {
	case luck.PValue == 1 && luck.Tested > 1 || clearest == nil:
		return fmt.Sprintf("None of the %s %s beat %s.", text.Grouped(luck.Tested), noun, benchmark)
	case clearest.Lead.IsLevel():
		return fmt.Sprintf("%s ended level with %s.", clearest.subject(), benchmark)
	case !(clearest.Lead.Growth > 0):
		return fmt.Sprintf("%s did not beat %s.", clearest.subject(), benchmark)
	case luck.PValue < clearly:
		return fmt.Sprintf("%s beat %s, and that is very unlikely to be luck (%s).", clearest.subject(), benchmark, leadAndP)
	case luck.PValue < likely:
		return fmt.Sprintf("%s beat %s, and that is probably not luck (%s).", clearest.subject(), benchmark, leadAndP)
	}
	return fmt.Sprintf("%s beat %s, but that may well be luck. Luck alone gives such a lead %s of the time (%s).%s",
		clearest.subject(), benchmark, Percent(luck.PValue, 0), p, size)
}

// leadDecimals are enough for a small lead not to read as zero.
func leadDecimals(lead float64) int {
	if lead < 0.001 {
		return 2
	}
	return 1
}

// clearest is the row that a test of luck names, or else the only one that it tested. It may be nil.
func clearest(luck portfolio.Luck, rows []*Row) *Row {
	at := slices.IndexFunc(rows, func(r *Row) bool {
		return !r.Hindsight && !r.IsBenchmark && (r.Name == luck.Clearest || luck.Tested == 1)
	})
	if at < 0 {
		return nil
	}
	return rows[at]
}

// leastLead is the lead a year below which its causes are not worth a note.
const leastLead = 0.005

// delayNote names the rows that would lose most of their lead by trading a period later.
func (h Head) delayNote(rows []*Row) string {
	var titles []string
	var first *Row
	for _, r := range rows {
		leads := r.Lead.Growth > leastLead && !math.IsNaN(r.Lead.Low)
		if leads && r.Delayed < (r.LogWealth+h.Backtest.Benchmark.LogWealth)/2 {
			titles, first = append(titles, r.Title), cmp.Or(first, r)
		}
	}
	if first == nil {
		return ""
	}
	who := "It"
	if len(titles) > 1 {
		who = capitalised(first.Title)
	}
	if len(titles) > 3 {
		titles = append(titles[:2], text.Count(len(titles)-2, "other"))
	}
	return fmt.Sprintf("Making each trade one period later would take away most of the lead of %s. %s would then make %s, not %s.",
		text.And(titles), who, Wealth(first.Delayed), Wealth(first.LogWealth))
}

func signed(v float64) string {
	if s := Percent(v, 1); !(v >= 0.0005) || math.IsInf(v, 0) {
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

// LeadMetrics are the lead over the benchmark, and its interval.
var LeadMetrics = []Metric{
	{Column{"lead", "How much faster it grew than the benchmark: the difference of their growth rates."}, func(r *portfolio.Run) Cell { return Cell{signed(r.Lead.Growth), r.Lead.Growth} }},
	{Column{"95% interval", "The range that the lead may have in the long run. If it includes zero, the lead may be luck. It does not allow for picking the best row."},
		func(r *portfolio.Run) Cell { return Cell{interval(r.Lead), r.Lead.Low} }},
}
