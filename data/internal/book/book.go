// Package book turns each file that is not delimited text into sheets, and each sheet into a
// stream of cells, as package cell does for text. A typed value becomes a text that can be read
// only one way. Workbooks are read here, and the other formats in the packages below.
//
// Workbooks are streamed with encoding/xml, not through a spreadsheet library. Those unpack
// the whole file before the first row, and pass over XML that breaks off.
package book

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/book/jsonfile"
	"github.com/bsm-backtest/backtest/data/internal/book/matfile"
	"github.com/bsm-backtest/backtest/data/internal/book/parquetfile"
	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

const maxSheets = 10_000

var errManySheets = fmt.Errorf("has more than the limit of %d sheets", maxSheets)

// Book is a file of one or more sheets.
type Book struct {
	// Format names the container.
	Format string
	// Sheets are the sheets' names. The first Visible of them are not hidden.
	Sheets  []string
	Visible int
	// From1904 is set if date serials count from 1904, not 1900.
	From1904 bool
	// Open streams the sheet at that index.
	Open func(sheet int) (*cell.Reader, error)
}

// Open opens a file that is not delimited text.
func Open(file *source.File) (*Book, error) {
	switch file.Container {
	case source.XLSX:
		return openXLSX(file)
	case source.XLS:
		return openXLS(file)
	case source.XMLWorkbook:
		return openXML(file)
	case source.MAT:
		return openTables(file, "MATLAB", matfile.Open)
	case source.JSON:
		return openTables(file, "JSON", jsonfile.Open)
	}
	return openTables(file, "Parquet", parquetfile.Open)
}

// openTables opens a format that has a main table, the largest, and perhaps others. Those are
// hidden, so that a file's volumes or dividends are not joined to its prices as assets.
func openTables(file *source.File, format string, open func(*source.File) ([]cell.Sheet, error)) (*Book, error) {
	sheets, err := open(file)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(sheets, func(a, b cell.Sheet) int {
		return cmp.Or(cmp.Compare(b.Size, a.Size), cmp.Compare(priceRank(a.Name), priceRank(b.Name)))
	})
	file.SideTables = nil
	for i := 1; i < len(sheets); i++ {
		sheets[i].Hidden, file.SideTables = true, append(file.SideTables, sheets[i].Name)
	}
	return newBook(format, sheets, false)
}

// priceRank orders tables of one size, such as a market's opens, closes and volumes, by their names.
func priceRank(name string) int {
	words := []string{"adj", "cl", "price"}
	name = strings.ToLower(name[strings.LastIndex(name, ".")+1:])
	if rank := slices.IndexFunc(words, func(word string) bool { return strings.HasPrefix(name, word) }); rank >= 0 {
		return rank
	}
	return len(words)
}

// newBook puts the hidden sheets last.
func newBook(format string, sheets []cell.Sheet, from1904 bool) (*Book, error) {
	if len(sheets) == 0 {
		return nil, errors.New("has no sheet of cells")
	}
	b := &Book{Format: format, From1904: from1904}
	var visible, hidden []cell.Sheet
	for _, sheet := range sheets {
		if sheet.Hidden {
			hidden = append(hidden, sheet)
		} else {
			visible = append(visible, sheet)
		}
	}
	b.Visible, sheets = len(visible), slices.Concat(visible, hidden)
	for _, sheet := range sheets {
		b.Sheets = append(b.Sheets, sheet.Name)
	}
	b.Open = func(sheet int) (*cell.Reader, error) { return sheets[sheet].Open() }
	return b, nil
}
