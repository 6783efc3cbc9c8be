package view

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Run is some strategies on one market.
type Run struct {
	Head
	Result *analysis.Result
	// Details is nil in the view that the text and the JSON are written from.
	Details *analysis.Details
	Request Request
	// Runs are all that the CSV files have, and Rows those that people get.
	Runs []*portfolio.Run
	Rows []*Row
	// Lead is the first row that could have been followed.
	Lead *Row
	// First is the row that the answer begins with: the best of several that the user gave, or else the lead.
	First *Row
	// Ruin says which rows lost everything, and comes before all else. It is empty if none did.
	Ruin string
	// Answer is the result in a sentence.
	Answer string
	// Caution says what the answer should not be taken for. It is mostly empty.
	Caution string
	// Key says what the short names stand for, and Notes explain the rest of the table.
	Key   string
	Notes []string
	// Plan is nil without one.
	Plan *Plan
	// Verdict says how much is luck, and Delay whose lead needs prompt trades. Either may be empty.
	Verdict, Delay string
	// surest is the row that Verdict speaks of. It may be nil.
	surest *Row
}

// Request is what the caller has asked of the page and the files.
type Request struct {
	// Weights asks for weights.csv.
	Weights bool
	// Command and Version tell how to repeat the run.
	Command []string
	Version string
}

// NewRun finds the words for a result.
func NewRun(result *analysis.Result) *Run { return newRun(result, message.Flags) }

func newRun(result *analysis.Result, naming message.Naming) *Run {
	v := &Run{Head: newHeadFor(result.Backtest, naming), Result: result, Runs: result.Runs, Rows: newRows(result.Shown)}
	if len(v.Rows) == 0 {
		return v
	}
	if r := result.BenchmarkRow; r != nil && !slices.Contains(v.Runs, r) {
		v.Runs = append(slices.Clip(v.Runs), r)
	}
	shorten(v.Rows)
	v.giveTitles(v.Rows)
	v.warnOf(v.Runs...)
	v.warnOfJudging(result)
	v.warnOfLeverage(v.withOptimum(v.Rows))
	v.Ruin, v.Lead = v.ruinNotice(v.Rows), v.Rows[slices.Index(result.Shown, result.Lead)]
	v.warnOfWeights(v.Rows)
	var next *Row
	v.First, next = v.bestTwo()
	v.Plan = v.newPlan(v.Rows, v.First, next)
	if v.Plan != nil {
		v.Answer = sentences(v.Plan.Opening, v.Plan.Answer)
	} else {
		v.Answer = v.answer(next)
	}
	v.Key, v.Notes = key(v.Rows), v.notes()
	v.Caution, v.Delay = v.waitingCaution(next), v.delayNote(v.Rows)
	v.Verdict, v.surest = v.verdict(result.Luck, v.everyRow(), "strategies")
	v.Best.Sentence = sentences(v.Best.Sentence, v.aboveBest())
	return v
}

// everyRow has a row for each of the result's runs, the hidden ones too.
func (v *Run) everyRow() []*Row {
	rows := newRows(v.Result.Runs)
	for k, r := range rows {
		if at := slices.Index(v.Result.Shown, r.Run); at >= 0 {
			rows[k] = v.Rows[at]
		}
	}
	return rows
}

// Figures are those of any of the result's runs.
func (v *Run) Figures(r *portfolio.Run) *analysis.Figures { return v.Result.Figures[r] }

// onOtherTerms reports whether a run traded otherwise than the best fixed portfolio.
func (h Head) onOtherTerms(r *portfolio.Run) bool {
	s := h.Settings
	onOtherDates := r.Terms.Rebalance != s.Rebalance || r.Targets != nil && h.Backtest.Scheduled
	return !h.Backtest.IsSeries(r) && (r.Terms.Fee != s.Fee || onOtherDates || r.Terms.Band != portfolio.Band{})
}

// hasOwnTerms reports whether the line of terms at the top is not true of a run.
func (h Head) hasOwnTerms(r *portfolio.Run) bool {
	usual := h.Settings.Terms()
	if r.Terms.Delay == 0 { // a delay does not apply to all
		usual.Delay = 0
	}
	return !h.Backtest.IsSeries(r) && kind.Of(r) != kind.BestFixed && r.Terms != usual
}

// rowOf is the first row of a kind, or nil.
func (v *Run) rowOf(k kind.Kind) *Row {
	if at := slices.IndexFunc(v.Rows, func(r *Row) bool { return kind.Of(r) == k }); at >= 0 {
		return v.Rows[at]
	}
	return nil
}

// notes explain the table, each only where it applies.
func (v *Run) notes() (notes []string) {
	if slices.ContainsFunc(v.Rows, func(r *Row) bool { return r.Hindsight }) {
		notes = append(notes, HindsightNote)
	}
	regret := "Wealth is what 1 became. Regret is how far a row ended behind the best fixed portfolio: " +
		"0.10 is about 10% behind."
	if v.ShowsBound() {
		regret += " Bound is the most that regret can be."
	}
	notes = append(notes, regret)
	for _, r := range v.Rows {
		notes = append(notes, v.dateNotes(r)...)
		if v.isOtherOptimum(r.Run) {
			notes = append(notes, r.Label+" has the weights of the best fixed portfolio rebalanced every period, without fees or limits. Here they trade on this run's terms.")
		}
		if r.IsBenchmark && v.comparesPart() {
			notes = append(notes, "The row of "+r.Title+" covers all the dates, also those on which it cannot be held.")
		}
		if v.hasOwnTerms(r.Run) {
			notes = append(notes, fmt.Sprintf("%s has its own terms. %s.", r.subject(), describeTrading(r.Terms)))
		}
	}
	bsm, ucrp := v.rowOf(kind.Barrier), v.rowOf(kind.EqualWeights)
	if bsm != nil && ucrp != nil && math.Abs(bsm.LogWealth-ucrp.LogWealth) < 0.02 {
		notes = append(notes, "The barrier method stays near equal weights by design. bsm-adaptive moves more.")
	}
	return notes
}
