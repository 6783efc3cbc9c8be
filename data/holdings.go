package data

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/records"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Holdings are what an investor owns, in money.
type Holdings struct {
	// Values has an entry for each asset of the market.
	Values []float64
	// Uninvested is cash, where the market has no asset for it.
	Uninvested float64
}

const maxHoldings = 1_000_000

// holdingRow is a line of a holdings file.
type holdingRow struct {
	Line   int    `csv:"#line"`
	Asset  string `csv:"asset"`
	Value  string `csv:"value"`
	Shares string `csv:"shares"`
}

// holdingColumns are the headers for each field of a holdingRow: the clear ones, then the vague.
var holdingColumns = [][][]string{
	{{"asset"}, {"symbol", "ticker"}},
	{{"value", "market value", "current value"}, {"amount"}},
	{{"shares"}, {"quantity", "units"}},
}

// LoadHoldings reads a CSV file with the columns asset, and value or shares. Shares
// are valued at the market's last prices; a row with both goes by its value. Rows
// for one asset add up, and a row called "cash" is money to invest. Of the options,
// Decimal, Encoding and Stdin apply.
func (m *Market) LoadHoldings(path string, options Options) (Holdings, error) {
	in := inputAt(path, options.Stdin)
	sheet, mark, err := readRecords(in, options, m.Assets)
	if err != nil {
		return Holdings{}, err
	}
	for _, headers := range holdingColumns {
		if err := sheet.Prefer(headers...); err != nil {
			return Holdings{}, fmt.Errorf("%s: %w", in.name, err)
		}
	}
	rows, err := records.Decode[holdingRow](sheet)
	if err != nil {
		return Holdings{}, fmt.Errorf("%s: %w", in.name, err)
	}
	if !slices.ContainsFunc(rows, func(r holdingRow) bool { return r.Asset != "" && r.Value+r.Shares != "" }) {
		return Holdings{}, fmt.Errorf("%s: has no holdings; it needs a header such as asset,value or asset,shares, then a row for each", in.name)
	}
	h := Holdings{Values: make([]float64, len(m.Assets))}
	for _, row := range rows {
		if err := m.hold(&h, row, mark); err != nil {
			return Holdings{}, fmt.Errorf("%s: line %d: %w", in.name, row.Line, err)
		}
	}
	if slices.Max(h.Values)+h.Uninvested == 0 {
		return Holdings{}, fmt.Errorf("%s: the holdings are worth nothing; add a row cash with the sum to invest", in.name)
	}
	return h, nil
}

func (m *Market) hold(h *Holdings, row holdingRow, mark parse.Mark) error {
	i := text.Index(m.Assets, text.Uncell(row.Asset))
	isCash := i < 0 && strings.EqualFold(row.Asset, "cash") || m.Cash && i == len(m.Assets)-1
	if i < 0 && strings.EqualFold(row.Asset, "total") {
		return nil
	} else if i < 0 && !isCash {
		return fmt.Errorf("the holding %s is not in the data; %s", text.Quote(row.Asset), text.Suggest(row.Asset, m.Assets))
	}

	column, written := "value", row.Value
	if written == "" {
		column, written = "shares", row.Shares
	}
	amount, percent, ok := parse.Number([]byte(written), mark)
	if !ok || percent || amount < 0 || amount > 1e100 {
		return fmt.Errorf("column %s: %s for %s is not an amount of zero or more", column, text.Quote(written), text.Quote(row.Asset))
	}
	if column == "shares" && !isCash {
		if l := m.Listings[i]; l.Price == 0 && m.Row(l.To - 1)[i] != 0 {
			return fmt.Errorf("the input has no price for %s, so give its value, not its shares", text.Quote(row.Asset))
		}
		amount *= m.Listings[i].Price
	}
	if i < 0 {
		h.Uninvested += amount
	} else {
		h.Values[i] += amount
	}
	return nil
}

// readRecords reads the rows from the header on, and the decimal mark that they show.
func readRecords(in input, options Options, assets []string) (*records.Table, parse.Mark, error) {
	mark := parse.Mark(options.Decimal)
	file, err := in.open(context.Background(), options.Encoding)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	if file.Container != source.Delimited {
		return nil, 0, fmt.Errorf("%s: holdings are read from CSV, not from a workbook; save the sheet as CSV", in.name)
	}
	stream, err := file.Text()
	var rows *cell.Reader
	if err == nil {
		rows, err = cell.FromText(stream, cell.Hints{Typed: assets})
	}
	all := &records.Table{}
	for err == nil {
		var row cell.Row
		if row, err = rows.Next(); err != nil {
			break
		}
		var record []string
		for _, c := range rows.Cells(row) {
			if record = append(record, string(c)); mark == 0 {
				mark, _ = parse.Evidence(c)
			}
		}
		if err = all.Add(row.Line, record); all.Len() > maxHoldings {
			err = fmt.Errorf("has more than the limit of %s", text.Count(maxHoldings, "row"))
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, 0, fmt.Errorf("%s: %w", in.name, err)
	}
	if mark == 0 {
		if mark = parse.Point; rows.Separator == ';' {
			mark = parse.Comma
		}
	}
	return all, mark, nil
}
