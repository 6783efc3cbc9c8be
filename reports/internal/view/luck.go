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

// luckVerdict says whether the best of some strategies or settings beat the benchmark by more than chance,
// or why that cannot be said. The clearest is the row with the most certain lead, and may be nil. The
// verdict is empty if nothing was tested.
func (h Head) luckVerdict(luck portfolio.Luck, tested []*Row, clearest *Row, noun string) string {
	benchmark := h.BenchmarkTitle()
	isAhead := clearest != nil && clearest.Lead.Growth > 0 && !clearest.Lead.IsLevel()
	hasRival := func(r *Row) bool { return !h.lacksRival(r.Run) }
	switch {
	case luck.Tested == 0:
		return ""
	case h.inOtherCurrency():
		return fmt.Sprintf("There is no verdict against %s, which may be in another currency.", benchmark)
	case !slices.ContainsFunc(tested, hasRival) || isAhead && !hasRival(clearest):
		return fmt.Sprintf("There is no verdict: %s has equal amounts of every asset, so it is no rival for a row "+
			"that names only some. %s", benchmark, h.naming.Text(benchmarkHint))
	case math.IsNaN(luck.PValue):
		return ""
	case !isAhead && luck.Tested == 2:
		return fmt.Sprintf("Neither of the two %s beat %s.", noun, benchmark)
	case !isAhead && (luck.Tested > 1 || clearest == nil):
		return fmt.Sprintf("None of the %s %s beat %s.", text.Grouped(luck.Tested), noun, benchmark)
	case clearest.Lead.IsLevel():
		return fmt.Sprintf("%s ended level with %s.", clearest.subject(), benchmark)
	case !isAhead:
		return fmt.Sprintf("%s did not beat %s.", clearest.subject(), benchmark)
	case h.copiesHindsight(clearest.Run):
		return fmt.Sprintf("%s is within a point of the best fixed portfolio, which was chosen in hindsight. "+
			"So its lead over %s gets no verdict.", clearest.subject(), benchmark)
	case isTyped(clearest.Run) && clearest.Path != nil: // a sweep's trials have none, and its test allows for them
		return h.judgeLead(luck, clearest, noun) +
			" This assumes that the weights were chosen without knowing this history."
	}
	return h.judgeLead(luck, clearest, noun)
}

// judgeLead says how likely the lead of a row that is ahead is to be luck.
func (h Head) judgeLead(luck portfolio.Luck, r *Row, noun string) string {
	beat, p := r.subject()+" beat "+h.BenchmarkTitle(), fmt.Sprintf("p = %.2g", luck.PValue)
	if luck.PValue <= 0.001 {
		p = "p ≤ 0.001"
	}
	if luck.Tested > 1 {
		p += fmt.Sprintf(", allowing for the %s %s tried", text.Grouped(luck.Tested), noun)
	}
	leadAndP, size := p, ""
	if h.comparesAYear() {
		lead := Percent(r.Lead.Growth, leadDecimals(r.Lead.Growth)) + " a year"
		leadAndP = "a lead of " + lead + "; " + p
		size = fmt.Sprintf(" The lead was %s, and in the long run may be anywhere from %s.", lead, interval(r.Lead))
	}
	switch {
	case luck.Passes(clearly):
		return fmt.Sprintf("%s, and that is very unlikely to be luck (%s).", beat, leadAndP)
	case luck.Passes(likely):
		return fmt.Sprintf("%s, and that is probably not luck (%s).", beat, leadAndP)
	case luck.PValue < likely:
		return fmt.Sprintf("%s, but that may be luck. Luck alone seldom gives such a lead (%s), "+
			"yet its 95%% interval includes zero.%s", beat, p, size)
	}
	return fmt.Sprintf("%s, but that may well be luck. Luck alone gives such a lead %s of the time (%s).%s",
		beat, Percent(luck.PValue, 0), p, size)
}

// comparesAYear reports whether the rows are set against the benchmark for a year or more.
func (h Head) comparesAYear() bool {
	return h.Timeline.Years(h.Backtest.ComparedFrom, h.Backtest.ComparedTo) >= 1
}

// verdict is [Head.luckVerdict] on some rows, after the dates that it covers if those are not all. It also
// returns the row that it speaks of, which may be nil.
func (h Head) verdict(luck portfolio.Luck, rows []*Row, noun string) (string, *Row) {
	tested := slices.DeleteFunc(slices.Clone(rows), func(r *Row) bool { return r.Hindsight || r.IsBenchmark })
	surest := clearest(luck, tested)
	return sentences(h.describeCompared(surest), h.luckVerdict(luck, tested, surest, noun)), surest
}

// leadDecimals are enough for a small lead not to read as zero.
func leadDecimals(lead float64) int {
	if lead < 0.001 {
		return 2
	}
	return 1
}

// clearest is the row that a test of luck speaks of, or else the only one that it tested. It may be nil.
// Two rows may share a name, so their leads tell them apart.
func clearest(luck portfolio.Luck, rows []*Row) *Row {
	at := slices.IndexFunc(rows, func(r *Row) bool {
		return r.Name == luck.Clearest && r.Lead == luck.Lead || luck.Tested == 1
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
		if leads && h.comparesWholeRuns() && !h.lacksRival(r.Run) && r.Delayed < (r.LogWealth+h.Backtest.Benchmark.LogWealth)/2 {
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
