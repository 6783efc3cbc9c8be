package strategy

import (
	"cmp"
	"fmt"
	"regexp"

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

// leverageAmongOthers finds the parameter leverage where another parameter follows it.
var leverageAmongOthers = regexp.MustCompile(`(?i)^([^:]*:(?:[^:]*,)?)(\s*leverage\s*=[^,]*),(.+)$`)

// leverageLast moves the parameter leverage to the end of a spec.
func leverageLast(spec string) string { return leverageAmongOthers.ReplaceAllString(spec, "$1$3,$2") }
