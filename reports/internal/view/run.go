package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/float"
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
	// Runs are all that programs get, and Rows those that people do.
	Runs []*portfolio.Run
	Rows []*Row
	// Lead is the first row that could have been followed.
	Lead *Row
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
func NewRun(result *analysis.Result) *Run {
	v := &Run{Head: newHead(result.Backtest), Result: result, Runs: result.Runs, Rows: newRows(result.Shown)}
	if len(v.Rows) == 0 {
		return v
	}
	shorten(v.Rows)
	v.giveTitles(v.Rows)
	v.warnOf(v.Runs...)
	v.warnOfJudging(result)
	v.warnOfLeverage(v.withOptimum(v.Rows))
	v.Ruin, v.Lead = v.ruinNotice(v.Rows), v.Rows[slices.Index(result.Shown, result.Lead)]
	v.Answer, v.Key, v.Notes = v.answer(), key(v.Rows), v.notes()
	v.Caution, v.Delay = v.waitingCaution(), v.delayNote(v.Rows)
	v.surest = clearest(result.Luck, newRows(v.Runs))
	v.Verdict = v.luckVerdict(result.Luck, v.surest, "strategies")
	v.Plan = v.newPlan(v.Rows, v.Lead)
	if v.Plan != nil {
		v.Answer = v.Plan.Answer
	}
	if slices.ContainsFunc(v.Rows, func(r *Row) bool { return v.onOtherTerms(r.Run) }) {
		v.Best.Sentence += " A row with a band, or with terms of its own, can end above it."
	}
	return v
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

func (v *Run) answer() string {
	answer := fmt.Sprintf("%s turned 1 into %s", v.Lead.subject(), Wealth(v.Lead.LogWealth))
	if v.holdsAYear() && float.Finite(v.Lead.CAGR) && !IsRuined(v.Lead.Run) {
		answer += ", or " + Percent(v.Lead.CAGR, 1) + " a year"
	}
	if !v.ShowsBenchmark() {
		return fmt.Sprintf("%s, where %s made %s.", answer, v.describeBenchmark(), Wealth(v.Backtest.Benchmark.LogWealth))
	}
	return answer + "."
}

// describeBenchmark is its title. Buy and hold says what it holds, which is not the lead's weights.
func (v *Run) describeBenchmark() string {
	switch assets := len(v.Market.Assets); {
	case kind.Of(v.Backtest.Benchmark) != kind.BuyAndHold || assets == 1:
		return v.BenchmarkTitle()
	case assets == 2:
		return v.BenchmarkTitle() + " (50/50, never traded)"
	}
	return v.BenchmarkTitle() + " (equal amounts of each asset, never traded)"
}

// waitingCaution says that the lead was partly in cash, where its assets lack prices. It is empty
// if that was so for less than a hundredth of the time.
func (v *Run) waitingCaution() string {
	waited, periods := v.Lead.Waited, v.Market.Periods()
	if 100*waited < periods {
		return ""
	}
	caution := fmt.Sprintf("For %s of the time, part of %s stood in cash, because an asset had no prices then.", Percent(float64(waited)/float64(periods), 0), v.Lead.Title)
	from, to := 0, periods
	for _, listing := range v.Market.Listings {
		from, to = max(from, listing.From), min(to, listing.To)
	}
	if from < to {
		caution += " " + message.Flags.Text(commonDatesHint)
	}
	return caution
}

// Summary is the answer and then the verdict, without naming one row twice.
func (v *Run) Summary() string {
	verdict := v.Verdict
	if rest, ofLead := strings.CutPrefix(verdict, v.Lead.subject()+" "); ofLead && v.Plan == nil {
		verdict = "It " + rest
	}
	if isOfAnother := v.surest != nil && v.surest.Run != v.Lead.Run; isOfAnother {
		if rest, beat := strings.CutPrefix(verdict, v.surest.subject()+" beat "); beat {
			verdict = "The surest lead is that of another row, " + v.surest.Title + ". It beat " + rest
		}
	}
	return strings.TrimSpace(v.Answer + " " + verdict)
}

// ShowsBenchmark reports whether the benchmark is among the rows, or there is none.
func (v *Run) ShowsBenchmark() bool {
	return v.Backtest.Benchmark == nil || slices.ContainsFunc(v.Rows, func(r *Row) bool { return r.IsBenchmark })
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
	regret := "Wealth is what 1 became. Regret is how far a row ended behind the best fixed portfolio: 0.10 is about 10% in all (log wealth)."
	if _, bound := v.Best.Regret(v.Lead.Run); !math.IsNaN(bound) {
		regret += " Bound is only a check on it."
	}
	notes = append(notes, regret)
	for _, r := range v.Rows {
		notes = append(notes, v.dateNotes(r)...)
		if v.isOtherOptimum(r.Run) {
			notes = append(notes, r.Label+" has the weights of the best fixed portfolio rebalanced every period, without fees or limits. Here they trade on this run's terms.")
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
