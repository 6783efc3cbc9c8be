package view

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// This file says when a row and the benchmark are not on the same terms.

// isTyped reports whether a run has weights that the user typed.
func isTyped(r *portfolio.Run) bool { return kind.TraitsOf(r).Typed != nil }

// isFixedWeights reports whether those weights are all that sets its targets, and never change.
func isFixedWeights(r *portfolio.Run) bool { return kind.TraitsOf(r).IsFixed }

// typedAssets lists the market's assets that a run's typed weights name, cash apart.
func (h Head) typedAssets(r *portfolio.Run) []int { return h.assetsNamed(kind.TraitsOf(r).Typed) }

func (h Head) assetsNamed(names []string) (assets []int) {
	for _, name := range names {
		if i := text.Index(h.Market.Assets, name); i >= 0 && i < h.priced() && !slices.Contains(assets, i) {
			assets = append(assets, i)
		}
	}
	return assets
}

// priced is the number of assets that are not cash.
func (h Head) priced() int {
	if h.Market.Cash {
		return len(h.Market.Assets) - 1
	}
	return len(h.Market.Assets)
}

// lacksRival reports whether a run is told to hold only some of the assets, while the benchmark holds all
// of them and was not chosen.
func (h Head) lacksRival(r *portfolio.Run) bool {
	names := kind.TraitsOf(r).Typed
	if names == nil {
		names = kind.TraitsOf(r).Among
	}
	return names != nil && h.Backtest.BenchmarkIsDefault() && len(h.assetsNamed(names)) < h.priced()
}

// copiesHindsight reports whether a run's typed weights are each within a point of the best fixed portfolio's.
func (h Head) copiesHindsight(r *portfolio.Run) bool {
	const point = 0.01 + 1e-9
	if !isTyped(r) || kind.TraitsOf(r).Ages || len(r.Target) != len(h.Market.Assets) {
		return false
	}
	named := h.typedAssets(r)
	isNear := func(best []float64) bool {
		for i, l := range h.Market.Listings[:h.priced()] {
			// The last target has nothing in an asset that is delisted, whatever was typed.
			isHidden := l.To < h.Market.Periods() && slices.Contains(named, i) && best[i] != 0
			if !isHidden && math.Abs(r.Target[i]-best[i]) > point {
				return false
			}
		}
		return true
	}
	return isNear(h.Best.Weights) || isNear(h.Backtest.Optimum.Weights)
}

// inOtherCurrency reports whether the benchmark may be counted in other money than the rows.
func (h Head) inOtherCurrency() bool {
	series := h.Settings.BenchmarkSeries
	return series != nil && !h.Market.SharesCurrency(series)
}

// comparesPart reports whether the benchmark can be held in only some of the periods.
func (h Head) comparesPart() bool {
	return h.Backtest.ComparedTo-h.Backtest.ComparedFrom < h.Market.Periods()
}

// comparesWholeRuns reports whether a row's figures may stand beside the benchmark's.
func (h Head) comparesWholeRuns() bool {
	return h.Backtest.Benchmark != nil && !h.comparesPart() && !h.inOtherCurrency()
}

// ComparisonNote says what limits a figure against the benchmark: its dates, or its currency. It is mostly empty.
func (h Head) ComparisonNote() string {
	if h.inOtherCurrency() {
		return sentences(h.describeCompared(nil),
			"The benchmark may be in another currency, so these figures are mixed with the exchange rate.")
	}
	return h.describeCompared(nil)
}

// describeCompared gives the dates of a comparison that covers only part of the market, and what a row and the
// benchmark made between them. The row may be nil.
func (h Head) describeCompared(r *Row) string {
	b := h.Backtest
	if b.Benchmark == nil || !h.comparesPart() {
		return ""
	}
	sentence := fmt.Sprintf("The benchmark, %s, can be held only from %s to %s, so only that time is compared.",
		h.BenchmarkTitle(), h.Timeline.When(b.ComparedFrom), h.Timeline.When(b.ComparedTo-1))
	if r == nil || r.IsBenchmark || len(r.Path) != h.Market.Periods() || IsRuined(r.Run) {
		return sentence
	}
	made := func(r *portfolio.Run) string {
		if b.ComparedFrom == 0 {
			return Wealth(r.Path[b.ComparedTo-1])
		}
		return Wealth(r.Path[b.ComparedTo-1] - r.Path[b.ComparedFrom-1])
	}
	return fmt.Sprintf("%s In that time it turned 1 into %s, and %s into %s.",
		sentence, made(b.Benchmark), r.Title, made(r.Run))
}

// waitingCaution says which of the rows that are compared were partly in cash, where their assets lack prices.
// It leaves out one for which that was so for less than a hundredth of the time.
func (v *Run) waitingCaution(next *Row) string {
	rows := []*Row{v.First, next}
	if at := slices.IndexFunc(v.Rows, func(r *Row) bool { return r.IsBenchmark }); at >= 0 && v.comparesWholeRuns() {
		if benchmark := v.Rows[at]; !slices.Contains(rows, benchmark) && !v.lacksRival(v.First.Run) {
			rows = append(rows, benchmark)
		}
	}
	var cautions []string
	var assets []int
	periods, hint := v.Market.Periods(), heldDatesHint
	for _, r := range rows {
		if r == nil || 100*r.Waited < periods {
			continue
		}
		cautions = append(cautions, fmt.Sprintf("For %s of the time, part of %s stood in cash, "+
			"because an asset had no prices then.", Percent(float64(r.Waited)/float64(periods), 0), r.Title))
		assets = append(assets, v.typedAssets(r.Run)...)
	}
	if assets == nil {
		assets, hint = indices.Below(v.priced()), commonDatesHint
	}
	from, to := 0, periods
	for _, i := range assets {
		from, to = max(from, v.Market.Listings[i].From), min(to, v.Market.Listings[i].To)
	}
	if cautions != nil && from < to {
		cautions = append(cautions, v.naming.Text(hint))
	}
	return sentences(cautions...)
}

// aboveBest explains a row that may end above the best fixed portfolio, though no fixed weights are said to.
func (v *Run) aboveBest() string {
	if slices.ContainsFunc(v.Rows, func(r *Row) bool { return v.onOtherTerms(r.Run) }) {
		return "A row with a band, or with terms of its own, can end above it."
	}
	for _, r := range v.Rows {
		if isFixedWeights(r.Run) && r.LogWealth > v.Best.LogWealth+v.Best.Gap+1e-9 {
			return fmt.Sprintf("%s ends above it, because it borrows, sells short, holds cash or passes a limit "+
				"where the best fixed portfolio may not.", r.subject())
		}
	}
	return ""
}

// warnOfWeights tells of the user's own rows that pass the limit on each weight, which does not bind them.
func (h *Head) warnOfWeights(rows []*Row) {
	limit := h.Settings.Limits.MaxWeight
	for _, r := range rows {
		if passes := limit > 0 && r.PeakWeight > limit+1e-6; !passes || r.Role != portfolio.OwnRole {
			continue
		}
		most := message.Param("max").To(exactPercent(limit))
		remedy := message.New("it has no such limit, but minvar and maxsharpe take %s", most)
		if traits := kind.TraitsOf(r.Run); traits.HasCap {
			remedy = message.New("to bind it, give it the parameter %s", most)
		} else if traits.Typed != nil || r.Targets != nil {
			remedy = message.New("to bind it, lower its weights")
		}
		h.Warnings.Addf("%s binds only the best fixed portfolio, and %s holds up to %s in one asset; %s",
			message.Setting("MaxWeight"), r.Label, Percent(r.PeakWeight, 1), remedy)
	}
}
