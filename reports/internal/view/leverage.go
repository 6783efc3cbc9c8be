package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// IsRuined reports whether a run lost everything.
func IsRuined(r *portfolio.Run) bool { return math.IsInf(r.LogWealth, -1) && r.Ruined >= 0 }

// IsLevered reports whether a run borrowed or sold short.
func IsLevered(r *portfolio.Run) bool { return r.Borrowed || r.SoldShort }

// ruinNotice says which rows lost everything, and when. It is empty if none did.
func (h Head) ruinNotice(rows []*Row) string {
	var sentences []string
	for _, r := range rows {
		if IsRuined(r.Run) {
			sentences = append(sentences, fmt.Sprintf("%s lost everything %s, and its wealth is 0 from then on.", r.subject(), h.inPeriod(r.Ruined)))
		}
	}
	const mostNamed = 2
	if len(sentences) > mostNamed+1 {
		sentences = append(sentences[:mostNamed], "So did "+text.Count(len(sentences)-mostNamed, "other row")+".")
	}
	return strings.Join(sentences, " ")
}

// inPeriod says when a period ended: "on 2024-01-03", or without dates "in period 2".
func (h Head) inPeriod(t int) string {
	if !h.Timeline.Dated() {
		return "in period " + h.Market.Label(t)
	}
	return "on " + h.Market.Label(t)
}

// warnOfLeverage adds the warnings about what some rows borrowed and sold short.
func (h *Head) warnOfLeverage(rows []*Row) {
	var borrowers, called []string
	soldShort := false
	for _, r := range rows {
		if r.Borrowed {
			borrowers = append(borrowers, r.Title)
		}
		if IsLevered(r.Run) && r.MarginCall >= 0 {
			called = append(called, r.Title+" "+h.inPeriod(r.MarginCall))
		}
		soldShort = soldShort || r.SoldShort
	}
	if called != nil {
		h.Warnings.Addf("a broker would have made a margin call, because the holdings passed %d times the wealth: %s. "+
			"Calls are not simulated", portfolio.MarginLeverage, text.Few(called))
	}
	s := h.Settings
	if isFree := s.RiskFree == 0 && s.RiskFreeSeries == nil && s.BorrowSpread == 0; isFree && borrowers != nil {
		h.Warnings.Addf("%s borrowed for nothing, which nobody can; give %s and %s",
			text.Few(borrowers), message.Setting("RiskFree"), message.Setting("BorrowSpread"))
	}
	if s.ShortFee > 0 && !soldShort && s.Limits.MaxShort == 0 {
		h.Warnings.Addf("%s has no effect, because nothing was sold short", message.Setting("ShortFee"))
	}
	if s.BorrowSpread > 0 && borrowers == nil && !h.mayBorrowElsewhere() {
		h.Warnings.Addf("%s has no effect, because nothing was borrowed", message.Setting("BorrowSpread"))
	}
}

// mayBorrowElsewhere reports whether the cost of borrowing counts beyond the rows' own debts.
func (h Head) mayBorrowElsewhere() bool {
	return h.Settings.Limits.MaxLeverage > 1 || hasBorrowingFund(h.Market)
}

// withOptimum adds the runs of the best fixed portfolio and of the benchmark to some rows that lack them.
func (h Head) withOptimum(rows []*Row) []*Row {
	others := []*portfolio.Run{h.Backtest.Benchmark}
	if h.Best.Net {
		others = append(others, h.Backtest.BestFixed.Run)
	}
	others = slices.DeleteFunc(others, func(other *portfolio.Run) bool {
		return other == nil || slices.ContainsFunc(rows, func(r *Row) bool { return isSameRow(r.Run, other) })
	})
	return slices.Concat(rows, newRows(others))
}

// isSameRow reports whether two runs are one, or are both the benchmark or the best fixed portfolio.
func isSameRow(a, b *portfolio.Run) bool {
	return a == b || a.IsBenchmark && b.IsBenchmark || kind.Of(a) == kind.BestFixed && kind.Of(b) == kind.BestFixed
}

// leverageTerms are the limits on borrowing and on short sales, each as it follows "with".
func (h Head) leverageTerms() (terms []string) {
	limits := h.Settings.Limits
	if limits.MaxLeverage > 0 || limits.MaxShort > 0 {
		terms = append(terms, fmt.Sprintf("at most %.4g%% of the wealth held long", 100*cmp.Or(limits.MaxLeverage, 1)))
	}
	if limits.MaxShort > 0 {
		terms = append(terms, fmt.Sprintf("at most %.4g%% sold short", 100*limits.MaxShort))
	}
	return terms
}

// describeBorrowing continues the line of terms with the costs of leverage.
func (h Head) describeBorrowing() (terms string) {
	if rate := h.Settings.BorrowSpread; rate > 0 {
		terms += ", a spread of " + Percent(rate, 2) + " on debt"
	}
	if rate := h.Settings.ShortFee; rate > 0 {
		terms += ", a fee of " + Percent(rate, 2) + " a year on short sales"
	}
	return terms
}

// describeFall says what holding the best fixed portfolio took, if it is levered.
func (h Head) describeFall() string {
	r := h.Backtest.BestFixed.Run
	if r == nil || !IsLevered(r) {
		return ""
	}
	return fmt.Sprintf(" On the way it fell %s from a peak, and held up to %s times its wealth. It is no advice.", Percent(-r.MaxDrawdown, 1), Fixed(r.PeakLeverage, 2))
}
