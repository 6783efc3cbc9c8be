package job

import (
	"context"
	"regexp"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio"
)

// furtherValues finds what follows the first value of a swept parameter.
var furtherValues = regexp.MustCompile(`(=[^,=]*?)(\.\.|/)[^,]*`)

// typedAssets are those that the rows and the benchmark name. A row that cannot be made names none: its
// error comes when it is run.
func (j *job) typedAssets(ctx context.Context) (assets []string) {
	for _, name := range append(j.asked(), j.Benchmark) {
		entry, err := j.entry(ctx, name)
		if err != nil && j.Command == Sweep {
			entry, err = j.entry(ctx, furtherValues.ReplaceAllString(name, "$1"))
		}
		if err == nil {
			assets = append(assets, namedAssets(entry)...)
		}
	}
	return assets
}

// namedAssets are those of a row's typed weights and its modifier assets, and then its safe asset. A row
// that chooses from the whole market names none.
func namedAssets(entry portfolio.Entry) []string {
	named := kind.TraitsOf(entry.Strategy).Typed
	if entry.Modifiers == nil {
		return named
	}
	named = slices.Concat(named, entry.Modifiers.Assets)
	if len(named) > 0 && entry.Modifiers.Safe != "" {
		named = append(named, entry.Modifiers.Safe)
	}
	return named
}

// warnIfNothingIsHeld says so if the policy [data.Held] had no weights to go by, and that matters.
func (j *job) warnIfNothingIsHeld(m *data.Market) {
	isPartial := func(l data.Listing) bool { return l.To-l.From < m.Periods() }
	if j.input.Missing == data.Held && j.input.Held == nil && slices.ContainsFunc(m.Listings, isPartial) {
		warn(m, message.New("%s has no effect, because no row names its assets, as %s does",
			field("Missing").To("held"), field("Strategies").To("crp:A=60%,B=40%")))
	}
}
