package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/text"
)

// plainCloses are the usual headers of a price that need not include dividends.
var plainCloses = []string{"Close", "Close/Last", "<CLOSE>", "Last", "Price"}

// Basis says what a reader must know to understand the page's large figures. It may be empty.
func (v *Run) Basis() string {
	var sentences []string
	benchmark, assets := v.Backtest.Benchmark, len(v.Market.Assets)
	isUnexplained := benchmark != nil && kind.Of(benchmark) == kind.BuyAndHold && v.ShowsBenchmark()
	if isUnexplained && assets > 1 {
		sentences = append(sentences, fmt.Sprintf("Buy and hold is equal amounts of each of the %s assets, never traded.", text.Grouped(assets)))
	}
	if currency := v.Market.Changes.Currency; currency != "" {
		sentences = append(sentences, "All figures are in "+currency+".")
	}
	isPlainClose := func(s data.Source) bool { return s.Kind == data.Prices && text.Index(plainCloses, s.Column) >= 0 }
	if at := slices.IndexFunc(v.Market.Sources, isPlainClose); at >= 0 {
		sentences = append(sentences, fmt.Sprintf("If the column %s leaves out dividends, the returns are too low.", text.Quote(v.Market.Sources[at].Column)))
	}
	return strings.Join(sentences, " ")
}
