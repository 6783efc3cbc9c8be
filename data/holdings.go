package data

import (
	"context"

	"github.com/bsm-backtest/backtest/data/internal/holdings"
	"github.com/bsm-backtest/backtest/internal/message"
)

// Holdings are what an investor owns, in money.
type Holdings struct {
	// Values has an entry for each asset of the market.
	Values []float64
	// Uninvested is cash, where the market has no asset for it.
	Uninvested float64

	// Rows tell how each line of the file was understood. Blank lines have none.
	Rows []HoldingRow
	// Warnings are what the reader had to assume or leave out.
	Warnings []string
	messages
}

// HoldingKind is what a line of a holdings file was taken for.
type HoldingKind string

// The kinds of lines. Only the first two count toward the [Holdings].
const (
	// HoldingAsset is an asset of the market.
	HoldingAsset HoldingKind = "asset"
	// HoldingCash is money to invest.
	HoldingCash HoldingKind = "cash"
	// HoldingOther is a holding that the market lacks, or cash in another currency. It is left alone.
	HoldingOther HoldingKind = "other"
	// HoldingTotal is a sum of other lines.
	HoldingTotal HoldingKind = "total"
	// HoldingLot is a part of a holding that another line gives whole.
	HoldingLot HoldingKind = "lot"
	// HoldingNote is a title, a header, a note, or a line of a table that does not list holdings.
	HoldingNote HoldingKind = "note"
)

// HoldingRow is a line of a holdings file, as it was understood.
type HoldingRow struct {
	Line int
	// Name is as the file has it.
	Name string
	Kind HoldingKind
	// Asset is the market's name for a [HoldingAsset].
	Asset string
	// Shares is NaN unless the line counts the shares of a security.
	Shares float64
	// Value is what an asset or cash counts for. For other lines it is the file's own figure, or NaN.
	Value float64
	// File is the file that has the line.
	File string
}

// HoldingsOptions say how [Market.ReadHoldings] reads a file. The zero value works.
type HoldingsOptions struct {
	// Input is as for prices. Of its fields, Decimal, Encoding and Stdin apply.
	Input Options
	// IgnoreOthers leaves out, with a warning, the holdings that the market lacks. Otherwise they are an error.
	IgnoreOthers bool
	// Signed accepts short positions and a debt. Otherwise they are an error.
	Signed bool
	// More are the files of further accounts. Each is read likewise, and all are added up.
	More []string
}

// LoadHoldings is [Market.ReadHoldings] with only the options of the input.
func (m *Market) LoadHoldings(path string, options Options) (Holdings, error) {
	return m.ReadHoldings(context.Background(), path, HoldingsOptions{Input: options})
}

// ReadHoldings reads a broker's export of positions, or a table with the columns asset, and
// value or shares. The file may be in any container and encoding that prices may.
//
// Shares are valued at the market's last prices. A row's own value counts if it has no shares, or
// the market no price. Rows for one asset add up, and a row of cash is money to invest.
func (m *Market) ReadHoldings(ctx context.Context, path string, options HoldingsOptions) (Holdings, error) {
	if err := m.Validate(); err != nil {
		return Holdings{}, err
	}
	plain := holdings.Options{
		Options: options.Input.plain().Options, IgnoreOthers: options.IgnoreOthers, Signed: options.Signed,
	}
	h, err := holdings.Read(ctx, m.plain(), append([]string{path}, options.More...), plain)
	if err != nil {
		return Holdings{}, err
	}
	rows := each(h.Rows, func(r holdings.Row) HoldingRow {
		return HoldingRow{r.Line, r.Name, HoldingKind(r.Kind), r.Asset, r.Shares, r.Value, r.File}
	})
	out := Holdings{Values: h.Values, Uninvested: h.Uninvested, Rows: rows}
	message.Add(&out, &out.Warnings, h.Warnings...)
	return out, nil
}
