// Package holdings matches the rows of a broker's export with a market's assets, and values them.
// The types mean what those of package data do.
package holdings

import (
	"context"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/positions"
	"github.com/bsm-backtest/backtest/internal/message"
)

// Holdings are what an investor owns, in money.
type Holdings struct {
	Values     []float64
	Uninvested float64
	Rows       []Row
	Warnings   message.List
	// currency is empty if nothing marks one.
	currency string
}

// Kind is what a line was taken for.
type Kind string

// The kinds of lines.
const (
	Asset Kind = "asset"
	Cash  Kind = "cash"
	Other Kind = "other"
	Total Kind = "total"
	Lot   Kind = "lot"
	Note  Kind = "note"
)

// Row is a line, as it was understood.
type Row struct {
	Line          int
	Name, Asset   string
	Kind          Kind
	Shares, Value float64
	File          string
}

// Options say how a file is read, and what it may hold.
type Options struct {
	input.Options
	IgnoreOthers, Signed bool
}

// readAccount values the positions in one file.
func readAccount(ctx context.Context, m *market.Market, path string, options Options) (Holdings, error) {
	in := input.At(path, options.Stdin)
	file, err := in.Open(ctx, options.EncodingOf(in))
	if err != nil {
		return Holdings{}, err
	}
	defer file.Close()
	list, err := positions.Read(file, positions.Options{Mark: options.For(in).Mark, Assets: m.Assets})
	if err != nil {
		return Holdings{}, message.InFile(in.Name, err)
	}
	h, err := holdingsIn(m, list, options)
	if err != nil {
		return Holdings{}, message.InFile(in.Name, err)
	}
	if own := options.Own(in); own.HasMoreThanSpelling() {
		h.Warnings.Addf("of its own settings, only %s and %s apply to holdings",
			message.Setting("Decimal"), message.Setting("Encoding"))
	}
	for k, warning := range h.Warnings {
		h.Warnings[k] = message.InFile(in.Name, warning)
	}
	for k := range h.Rows {
		h.Rows[k].File = in.Name
	}
	all, _ := matchPositions(m, list.Rows) // holdingsIn has returned the errors of both
	h.currency, _ = currencyOfPositions(m, all)
	return h, nil
}
