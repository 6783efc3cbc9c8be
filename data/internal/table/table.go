// Package table is the reader's fourth stage: it streams a file's rows, by the layout that
// was detected, into a matrix of dates by assets. It does not yet know what the values mean.
package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Options override what would be detected.
type Options struct {
	layout.Flags
	Name     string // the file, for messages
	Table    string // a number from 1, or words of the title
	Sheet    string
	Order    parse.Order
	MaxCells int
	// Weights keeps the rows that have a date and no value, and gives each cell its own unit:
	// 60% is read as 0.6, and [Table.HadPercentSign] tells it from a bare number.
	Weights bool
	// EveryRow keeps the rows that repeat a date, in the file's order.
	EveryRow bool
	// OnHeader, if set, is told the names of all the columns, even if the rows then cannot be read.
	OnHeader func(names []string)
	// Typed are the names that the user gave, which can tell the file's encoding.
	Typed []string
	// Clock is shared by the files of a market, to join intraday stamps with zones.
	Clock *calendar.Clock
	// Progress, if set, is told how many lines have been read.
	Progress func(done, total int)
}

// Table is a file's values, a row a date and a column an asset.
type Table struct {
	File   string
	Names  []string
	Times  []int64   // ascending, in the unit of timeline.OneDay; nil without dates
	Values []float64 // row-major; NaN is missing
	// Columns has the rest that is known of each asset.
	Columns []Column

	Layout   *layout.Layout
	Offered  []string // all the assets' names, wanted or not
	Format   Format
	Warnings message.List
	// Zoneless is set if there are intraday stamps that name no zone.
	Zoneless bool
	// HadChange is set if a column that was left out held the changes of the one asset, which proves its prices.
	HadChange bool
	// Shifted names the assets whose stamps were moved to the next day.
	Shifted []string

	lines lines
	// columnOn is the file's column for each day, from 0, where the column gives the date.
	columnOn map[int64]int32
	notes    [layout.NoteKinds][]note
	// percentSigns has the line and the column of each weight that had one.
	percentSigns map[[2]int]bool
}

// Column describes an asset's values.
type Column struct {
	Currency string // its mark, or empty
	Percent  bool   // the values carry a percent sign, and are not yet scaled
	Code     error  // the first letter in place of a number, which only returns may have

	position int     // in the file, from 1
	places   *places // if the asset's values have lines of their own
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

// Code is the first of the columns' codes.
func (t *Table) Code() (err error) {
	for _, c := range t.Columns {
		err = cmp.Or(err, c.Code)
	}
	return err
}

// Errorf is an error about one value, naming its place.
func (t *Table) Errorf(row, asset int, format string, args ...any) error {
	label, position := text.Short(t.Names[asset], 60), t.Columns[asset].position
	if t.Times != nil {
		label, position = label+" on "+timeline.Format(t.Times[row]), t.position(asset, t.Times[row])
	}
	return inCell(t.File, t.Line(row, asset), position, label, message.New(format, args...))
}

// position is the file's column, from 1, that has an asset's value for a time.
func (t *Table) position(asset int, time int64) int {
	if column, found := t.columnOn[timeline.Midnight(time)]; found {
		return int(column) + 1
	}
	return t.Columns[asset].position
}

// Warnf adds a warning about the file.
func (t *Table) Warnf(format string, args ...any) {
	t.Warnings = append(t.Warnings, message.InFile(t.File, message.New(format, args...)))
}

// inCell puts the place of a cell before a problem. The line is zero in a file that has none.
func inCell(file string, line, column int, label string, problem error) error {
	if label != "" {
		label = " (" + label + ")"
	}
	if line == 0 {
		return message.InFile(file, message.New("column %d%s: %w", column, label, problem))
	}
	return message.InFile(file, message.New("line %d, column %d%s: %w", line, column, label, problem).OnLine(line))
}

// TooMany is the error for a market past the limit on values.
func TooMany(file string, maxCells int) error {
	return message.InFile(file, message.New(
		"has more than the limit of %s; raise it with %s if there is memory for 8 bytes a value",
		text.Count(maxCells, "value"), message.Setting("MaxCells")))
}

// Keep drops the assets for which keep is false, in place.
func (t *Table) Keep(keep []bool) {
	if slices.Contains(keep, false) {
		t.Values, t.Names, t.Columns = filter(t.Values, keep), filter(t.Names, keep), filter(t.Columns, keep)
	}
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

// Distinguish makes names unique. A repeated name gets its tag in brackets, or
// without tags a number; the first of them keeps its name.
func Distinguish(names, tags []string) []string {
	taken := make(map[string]int, len(names))
	for _, name := range names {
		taken[name] = 0
	}
	unique := slices.Clone(names)
	for i, name := range names {
		taken[name]++
		if taken[name] == 1 {
			continue
		}
		for n := taken[name]; ; n++ {
			unique[i] = fmt.Sprintf("%s (%d)", name, n)
			if tags != nil && n == taken[name] {
				unique[i] = fmt.Sprintf("%s (%s)", name, tags[i])
			}
			if _, used := taken[unique[i]]; !used {
				break
			}
		}
		taken[unique[i]] = 0
	}
	return unique
}
