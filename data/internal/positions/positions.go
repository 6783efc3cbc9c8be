// Package positions reads a list of what somebody owns, as brokers export it. It takes its cells
// from the stages that prices go through, finds the tables of positions among titles, notes and
// lists of trades, and says what each row looks like. It knows nothing of a market but the assets' names.
package positions

import (
	"errors"
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/data/internal/book"
	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	maxRows  = 1_000_000
	maxCells = 20_000_000
)

var (
	errNoTable = errors.New("has no holdings; it needs a header such as asset,value or asset,shares, then a row for each")
	errTrades  = errors.New("lists trades, not holdings; export the account's positions instead")
)

// Options say how to read a file.
type Options struct {
	// Mark is the decimal mark, or zero to detect it.
	Mark parse.Mark
	// Assets are names that the file is likely to hold. They help to tell its code page.
	Assets []string
}

// List is the rows of a file that are not blank, in their order.
type List struct {
	Rows     []Row
	Warnings message.List
}

// line is the cells of a row that is not blank.
type line struct {
	number int
	cells  []string
}

// at is the cell of a column, or empty if there is none or it says "no value".
func (l line) at(column int) string {
	if parse.IsMissing([]byte(l.written(column))) {
		return ""
	}
	return l.cells[column]
}

func (l line) written(column int) string {
	if column == absent || column >= len(l.cells) {
		return ""
	}
	return l.cells[column]
}

// Read reads delimited text, or the first sheet that has a table of positions.
func Read(file *source.File, options Options) (*List, error) {
	if file.Container == source.Delimited {
		return readText(file, options)
	}
	return readBook(file, options)
}

// readText tries the detected separator first. Notes can outweigh a short table, so if that one
// shows no header, it tries the others.
func readText(file *source.File, options Options) (*List, error) {
	const detected = 0
	for _, separator := range []byte{detected, ',', ';', '\t', '|'} {
		stream, err := file.Text()
		if err != nil {
			return nil, err
		}
		rows, err := cell.FromText(stream, cell.Hints{Typed: options.Assets, Known: isKnownHeader})
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if separator != detected {
			rows.Separator = separator
		}
		if list, err := readRows(rows, options); !errors.Is(err, errNoTable) {
			return list, err
		}
	}
	return nil, errNoTable
}

func readBook(file *source.File, options Options) (*List, error) {
	b, err := book.Open(file)
	if err != nil {
		return nil, err
	}
	var chosen *List
	lack := errNoTable
	for sheet, name := range b.Sheets {
		if chosen != nil && sheet >= b.Visible {
			break
		}
		rows, err := b.Open(sheet)
		var list *List
		if err == nil {
			list, err = readRows(rows, options)
		}
		switch {
		case errors.Is(err, errNoTable):
		case errors.Is(err, errTrades):
			lack = err
		case chosen != nil:
			chosen.Warnings.Addf("the sheet %s was left out; only the first with holdings is read", text.Quote(name))
		case err != nil:
			return nil, fmt.Errorf("sheet %s: %w", text.Quote(name), err)
		default:
			chosen = list
		}
	}
	if chosen == nil {
		return nil, lack
	}
	return chosen, file.Stopped()
}

func readRows(rows *cell.Reader, options Options) (*List, error) {
	lines, err := readLines(rows)
	if err != nil {
		return nil, err
	}
	findEntries := findInTables
	if isStatement(lines) {
		findEntries = findInStatement
	}
	entries, err := findEntries(lines)
	if err != nil {
		return nil, err
	}
	numbers, warnings := chooseMark(entries, options.Mark, rows.Separator)
	list := &List{Warnings: warnings}
	for _, e := range entries {
		list.Rows = append(list.Rows, e.row(numbers))
	}
	markLots(list.Rows)
	markTotals(list.Rows)
	list.Warnings = append(list.Warnings, countCashInSummary(list.Rows, entries, numbers)...)
	return list, nil
}

func readLines(rows *cell.Reader) (lines []line, err error) {
	for total := 0; len(lines) <= maxRows && total <= maxCells; {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			return lines, nil
		} else if err != nil {
			return nil, err
		}
		cells := rows.Cells(row)
		for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
			cells = cells[:len(cells)-1]
		}
		l := line{number: row.Line}
		for _, c := range cells {
			l.cells = append(l.cells, string(c))
		}
		if len(cells) > 0 {
			lines, total = append(lines, l), total+len(cells)
		}
	}
	return nil, fmt.Errorf("has more than the limit of %s or %s", text.Count(maxRows, "row"), text.Count(maxCells, "cell"))
}
