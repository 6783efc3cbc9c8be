// Package table is the reader's third stage: it finds the table among a file's rows,
// works out its shape, and streams it into a matrix of dates by assets. It does not
// yet know what the values mean.
package table

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// MaxAssets is the most assets a market may have.
const MaxAssets = 50_000

// Options override what would be detected.
type Options struct {
	Name     string // the file, for messages
	Stem     string // the asset's name, if the file does not give one
	Column   string
	Table    string // a number from 1, or words of the title
	Sheet    string
	Order    parse.Order
	Mark     parse.Mark
	MaxCells int
	// Wanted, if set, selects assets by name. Others may remain until [Table.Select].
	Wanted func(name string) bool
	// Plain takes every column of numbers as it is, whatever its name.
	Plain bool
	// Clock is shared by the files of a market, to join intraday stamps with zones.
	Clock *calendar.Clock
	// Progress, if set, is told how many lines have been read.
	Progress func(done, total int)
}

// Shape is how a table is laid out.
type Shape string

// The shapes.
const (
	Wide    Shape = "wide"
	Single  Shape = "one asset"
	Long    Shape = "long"
	Stacked Shape = "field and ticker"
)

// Table is a file's values, a row a date and a column an asset.
type Table struct {
	File   string
	Names  []string
	Times  []int64   // ascending, in the unit of parse.Day; nil without dates
	Values []float64 // row-major; NaN is missing

	Shape    Shape
	Column   string   // the header of the field that was read, if there was a choice
	Meaning  Meaning  // what that header says the values are
	Percent  bool     // the values carry a percent sign, and are not yet scaled
	Code     error    // the first letter in place of a number, which only returns may have
	Offered  []string // all the assets' names, wanted or not
	Format   Format
	Warnings []string

	Currencies []string // the mark of each asset's currency, or empty
	Exported   bool     // this program wrote the file, so its rows are a market's periods
	// Zoneless is set if there are intraday stamps that name no zone.
	Zoneless bool
	// Shifted names the assets whose stamps were moved to the next day.
	Shifted []string

	lines        []int32 // the line of each row, or of each value
	linePerValue bool
	notes        [noteKinds][]note
	wanted       func(name string) bool
	positions    []int // the column of each asset, from 1
}

// Format is how a file was written.
type Format struct {
	Encoding, Sheet string
	Separator       byte
	Mark            parse.Mark
	Order           parse.Order
}

// Rows is the number of rows.
func (t *Table) Rows() int {
	if len(t.Names) == 0 {
		return 0
	}
	return len(t.Values) / len(t.Names)
}

// Row is row r of Values.
func (t *Table) Row(r int) []float64 { return t.Values[r*len(t.Names):][:len(t.Names)] }

// Line is the line of the file that holds a value, or 0 if none does.
func (t *Table) Line(row, asset int) int {
	if t.linePerValue {
		return int(t.lines[row*len(t.Names)+asset])
	}
	return int(t.lines[row])
}

// Errorf is an error about one value, naming its place.
func (t *Table) Errorf(row, asset int, format string, args ...any) error {
	label := text.Short(t.Names[asset], 60)
	if t.Times != nil {
		label += " on " + calendar.Format(t.Times[row])
	}
	return fmt.Errorf("%s: %s", place(t.File, t.Line(row, asset), t.positions[asset], label), fmt.Sprintf(format, args...))
}

// Warnf adds a warning about the file.
func (t *Table) Warnf(format string, args ...any) {
	t.Warnings = append(t.Warnings, t.File+": "+fmt.Sprintf(format, args...))
}

func place(file string, line, column int, label string) string {
	if label != "" {
		label = " (" + label + ")"
	}
	if line == 0 {
		return fmt.Sprintf("%s: column %d%s", file, column, label)
	}
	return fmt.Sprintf("%s: line %d, column %d%s", file, line, column, label)
}

// TooMany is the error for a market past the limit on values.
func TooMany(file string, maxCells int) error {
	return fmt.Errorf("%s: has more than the limit of %s; raise it with --max-cells if there is memory for 8 bytes a value",
		file, text.Count(maxCells, "value"))
}

// TooWide is the error for a market past the limit on assets.
func TooWide(file string) error { return fmt.Errorf("%s: %w", file, errTooWide) }

var errTooWide = fmt.Errorf("has more than the limit of %s", text.Count(MaxAssets, "asset"))

// Select drops the assets that are not wanted, and reports whether there were any.
func (t *Table) Select() bool {
	if t.wanted == nil {
		return false
	}
	keep := make([]bool, len(t.Names))
	for i, name := range t.Names {
		keep[i] = t.wanted(name)
	}
	t.keepColumns(keep)
	return slices.Contains(keep, false)
}

// keepColumns drops the assets for which keep is false, in place.
func (t *Table) keepColumns(keep []bool) {
	if !slices.Contains(keep, false) {
		return
	}
	if t.linePerValue {
		t.lines = filter(t.lines, keep)
	}
	if t.linePerValue || t.Shape != Long {
		t.Currencies = filter(t.Currencies, keep)
	}
	t.Values, t.Names, t.positions = filter(t.Values, keep), filter(t.Names, keep), filter(t.positions, keep)
}

// filter keeps the marked columns of a row-major matrix.
func filter[T any](matrix []T, keep []bool) []T {
	kept := matrix[:0]
	for row := range slices.Chunk(matrix, len(keep)) {
		for i, v := range row {
			if keep[i] {
				kept = append(kept, v)
			}
		}
	}
	return kept
}

// errOtherMark asks for a second reading: a late cell has settled the decimal mark
// against the one assumed.
var errOtherMark = errors.New("the decimal mark is the other one")

// reading is the state of one pass over a file.
type reading struct {
	Options
	ctx context.Context
	// countLines is nil for a workbook.
	countLines func(most int) (int, error)
	from1904   bool
	// settled is a mark that an earlier pass found.
	settled parse.Mark
}

func (r *reading) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", r.Name, fmt.Errorf(format, args...))
}
