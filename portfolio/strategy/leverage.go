package strategy

import (
	"cmp"
	"fmt"

	"github.com/bsm-backtest/backtest/portfolio"
)

// Levered returns the entry with its weights in the assets multiplied, and the rest in cash.
// Its title says so.
func Levered(entry portfolio.Entry, leverage float64) portfolio.Entry {
	entry.Leverage = leverage
	entry.Title = fmt.Sprintf("%s at %.4g× leverage", cmp.Or(entry.Title, entry.Name), leverage)
	if fixed, ok := entry.Strategy.(*crp); ok {
		rebalanced := *fixed
		rebalanced.levered = leverage != 1
		entry.Strategy = &rebalanced
	}
	return entry
}
