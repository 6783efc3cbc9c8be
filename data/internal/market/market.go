// Package market is the market of package data as the inner packages share it, with what they need
// to copy, cut and describe one. A period below zero is one of [Market.Earlier], and −1 is the last of those.
package market

import (
	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/ticker"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Market is the history of some assets. Its fields mean what those of package data do.
type Market struct {
	Assets    []string
	Relatives []float64
	timeline.Dates
	Listings []Listing
	Halts    []Halt
	Missing  Missing
	Cash     bool
	// Sources are nil unless the market comes straight from its files.
	Sources  []input.Source
	Warnings message.List
	// Earlier is nil, or has the same assets and ends where the market starts.
	Earlier *Market
	Notes
}

// Notes are what the reader and the steps leave for those that come after them.
type Notes struct {
	// OutOfRange are the assets of the input that have no period between From and To.
	OutOfRange []string
	// Younger are those of them that begin too late, and Offered all the files' assets, read or not.
	Younger, Offered []string
	// Held names the assets that decide the dates under the policy [Held], or that would.
	Held []string
	// Files names those that hold one asset, under another name.
	Files ticker.Files
	// InputPeriods counts all the periods of an input without dates. It is zero unless the market
	// is an unbroken run of them.
	InputPeriods int
	// AboutListings are the Warnings that no longer hold once the assets or their lives change.
	AboutListings message.List
	// OwnPeriods has, by name, the sources of geared funds whose periods the calendar has lengthened.
	OwnPeriods map[string]*Market
	// QuotedPrices has, by name, the last prices before they were brought into the home currency:
	// as they were quoted, and in whole units such as pounds.
	QuotedPrices map[string][]float64
}

// Listing is an asset's life: the periods From ≤ t < To.
type Listing struct {
	From, To, Gaps int
	Price          float64
	Currency       string
}

// Listed reports whether the asset can be held in period t.
func (l Listing) Listed(t int) bool { return t >= l.From && t < l.To }

// Halt is the periods From ≤ t < To at whose ends a listed asset has no quote.
type Halt struct{ Asset, From, To int }

// Missing is the policy for assets that are not listed throughout.
type Missing string

// The policies.
const (
	Wait   Missing = "wait"
	Spread Missing = "spread"
	Common Missing = "common"
	Held   Missing = "held"
	Refuse Missing = "error"
)

// Row is the relatives of period t, from 0. It is not a copy.
func (m *Market) Row(t int) []float64 {
	n := len(m.Assets)
	return m.Relatives[t*n : (t+1)*n : (t+1)*n]
}

// Warnf adds a warning, unless the market has it already.
func (m *Market) Warnf(format string, args ...any) { m.Warnings.AddNew(message.New(format, args...)) }

// Extremes returns the periods of an asset's least and greatest relative.
func Extremes(row func(t int) []float64, asset int, life Listing) (least, greatest int) {
	least, greatest = life.From, life.From
	for t := life.From; t < life.To; t++ {
		if c := row(t)[asset]; c < row(least)[asset] {
			least = t
		} else if c > row(greatest)[asset] {
			greatest = t
		}
	}
	return least, greatest
}
