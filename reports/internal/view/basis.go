package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Basis says what a reader must know to understand the page's large figures. It may be empty.
func (v *Run) Basis() string {
	var sentences []string
	benchmark, assets := v.Backtest.Benchmark, v.Market.Offered()
	isUnexplained := benchmark != nil && kind.Of(benchmark) == kind.BuyAndHold && !strings.Contains(v.Answer, v.describeBenchmark())
	if isUnexplained && assets > 1 {
		sentences = append(sentences, fmt.Sprintf("Buy and hold is equal amounts of each of the %s assets, never traded.", text.Grouped(assets)))
	}
	if currency := v.Market.Changes.Currency; currency != "" {
		sentences = append(sentences, "All figures are in "+currency+".")
	}
	return strings.TrimSpace(strings.Join(append(sentences, v.DividendCaution()), " "))
}

// DividendCaution says what a plain close leaves out. It is empty if no prices came from one.
func (h Head) DividendCaution() string {
	const caution = "Unless the column %s allows for dividends, %s too low."
	isPlain := func(s data.Source) bool { return s.PlainClose }
	if at := slices.IndexFunc(h.Market.Sources, isPlain); at >= 0 {
		return fmt.Sprintf(caution, text.Quote(h.Market.Sources[at].Column), "the returns are")
	}
	if series := h.Settings.BenchmarkSeries; series != nil && isPlain(series.Source) {
		return fmt.Sprintf(caution, text.Quote(series.Source.Column), "the benchmark's returns are")
	}
	return ""
}
