package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

// defaultContenders is how many rows of the default list could have been followed.
const defaultContenders = 3

// contenders are the rows that could have been followed, but for one that is only the benchmark.
func (v *Run) contenders() []*Row {
	return slices.DeleteFunc(slices.Clone(v.Rows), func(r *Row) bool {
		return r.Hindsight || r.Role == portfolio.BenchmarkRole
	})
}

// isDefaultList reports whether the user named no row.
func (v *Run) isDefaultList() bool {
	rows := v.contenders()
	isNamed := func(r *Row) bool { return r.Role != portfolio.DefaultRole }
	return len(rows) > 0 && len(rows) <= defaultContenders && !slices.ContainsFunc(rows, isNamed)
}

// AnswersFirst reports whether the terminal gives the answer before its table. The default rows need none,
// unless the user has chosen their benchmark.
func (v *Run) AnswersFirst() bool {
	isAllDefault := v.isDefaultList() && v.Backtest.BenchmarkIsDefault()
	return v.Lead != nil && v.Plan == nil && !isAllDefault
}

// bestTwo are the row that did best and the next, if the user gave several. Otherwise they are the lead and nil.
func (v *Run) bestTwo() (first, next *Row) {
	rows := v.contenders()
	if len(rows) < 2 || v.isDefaultList() {
		return v.Lead, nil
	}
	slices.SortStableFunc(rows, func(a, b *Row) int { return slices.Compare(merit(b), merit(a)) })
	return rows[0], rows[1]
}

// merit is what rows are ranked by, the most important first: how often or how long the money lasted, and what
// it came to.
func merit(r *Row) []float64 {
	switch m := r.Money; {
	case m == nil:
		return []float64{r.LogWealth}
	case r.Replays != nil:
		return []float64{r.Replays.Lasted, r.Replays.MedianFinal}
	case m.Projection != nil:
		return []float64{m.Projection.Lasted, m.Projection.Final.P50}
	case m.NotProjected != "": // it cannot be set against those that have futures
		return []float64{-1, m.Final}
	case m.Depleted >= 0:
		return []float64{float64(m.Depleted), m.Withdrawn}
	}
	return []float64{math.Inf(1), r.Money.Final}
}

// answer says how the first row did: against the next, if there is one, and then against the benchmark.
func (v *Run) answer(next *Row) string {
	first, benchmark := v.First, v.Backtest.Benchmark
	namesBenchmark := v.comparesWholeRuns() && !first.IsBenchmark && (next == nil || !next.IsBenchmark)
	switch {
	case next != nil && namesBenchmark:
		return fmt.Sprintf("%s The benchmark, %s, made %s.",
			v.ranking(first, next), v.describeBenchmark(), Wealth(benchmark.LogWealth))
	case next != nil:
		return v.ranking(first, next)
	}
	answer := fmt.Sprintf("%s turned 1 into %s", first.subject(), Wealth(first.LogWealth))
	if rate, span := v.returnOf(first); rate != "" {
		answer += ", or " + rate + " " + span
	}
	if namesBenchmark && v.AnswersFirst() {
		answer += fmt.Sprintf(", where %s made %s", v.describeBenchmark(), Wealth(benchmark.LogWealth))
	}
	return answer + "."
}

// returnOf is a row's return "a year", or in a market shorter than that "in all". The rate is empty if it has none.
func (h Head) returnOf(r *Row) (rate, span string) {
	value, span := r.CAGR, "a year"
	if !h.holdsAYear() {
		value, span = math.Expm1(r.LogWealth), "in all"
	}
	if !float.Finite(value) || IsRuined(r.Run) {
		return "", span
	}
	return Percent(value, 1), span
}

// ranking says which row did best, and by how much over the next.
func (h Head) ranking(first, next *Row) string {
	made, ahead := Wealth(first.LogWealth), first.LogWealth-next.LogWealth
	switch {
	case IsRuined(first.Run):
		return "Every row that could have been followed lost everything."
	case IsRuined(next.Run):
		return fmt.Sprintf("%s did best: it turned 1 into %s, and %s lost everything.", first.subject(), made, next.Title)
	case made == Wealth(next.LogWealth):
		return fmt.Sprintf("%s ended level with %s: each turned 1 into %s.", first.subject(), next.Title, made)
	}
	margin := Percent(math.Expm1(ahead), leadDecimals(ahead)) + " more than"
	if ahead >= math.Ln2 {
		margin = Wealth(ahead) + " times"
	}
	sentence := fmt.Sprintf("%s did best: it turned 1 into %s, which is %s the %s of %s.",
		first.subject(), made, margin, Wealth(next.LogWealth), next.Title)
	rate, span := h.returnOf(first)
	if other, _ := h.returnOf(next); rate != "" && other != "" && rate != other {
		sentence += fmt.Sprintf(" That is %s %s, against %s.", rate, span, other)
	}
	return sentence
}

// describeBenchmark is its title. Buy and hold says what it holds, which is not the lead's weights.
func (v *Run) describeBenchmark() string {
	title, assets := v.BenchmarkTitle(), v.Market.Offered()
	switch {
	case kind.Of(v.Backtest.Benchmark) != kind.BuyAndHold || assets == 1:
		return title
	case v.Market.Cash && !v.Market.CashIsReserved:
		return title + " (equal amounts of each asset and of cash, never traded)"
	case assets == 2:
		return title + " (50/50, never traded)"
	}
	return title + " (equal amounts of each asset, never traded)"
}

// Summary is the answer and then the verdict, without naming one row twice.
func (v *Run) Summary() string {
	verdict := v.Verdict
	if v.Plan != nil && verdict != "" {
		return v.Answer + " Now leave the payments aside. " + verdict
	}
	namesOneRow := strings.HasPrefix(v.Answer, v.First.subject()+" turned ")
	if rest, ofFirst := strings.CutPrefix(verdict, v.First.subject()+" "); ofFirst && namesOneRow {
		verdict = "It " + rest
	}
	if isOfAnother := v.surest != nil && v.surest.Run != v.First.Run; isOfAnother {
		if rest, beat := strings.CutPrefix(verdict, v.surest.subject()+" beat "); beat {
			verdict = "The row whose lead is least likely to be luck is " + v.surest.Title + ". It beat " + rest
		}
	}
	return sentences(v.Answer, verdict, v.Yardstick())
}
