// Package layout is the reader's third stage: from a sample of a table's rows it works out
// the header and each column's role, and returns them as a plain value. Package table then
// reads by that value, and guesses nothing.
//
// Each question, such as which column has the dates, has a file with a list of rules, tried
// in order. A rule carries its own example, which a test runs, so a new layout is one more
// entry in one file. The user's flags are the first rule of each list.
package layout

import (
	"errors"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Absent stands for a column that a table does not have.
const Absent = -1

// None is the column that a flag names to say that the table has no such one.
const None = "none"

// ErrNoTable is the error for rows that hold no table.
var ErrNoTable = errors.New("has no table of numbers; it needs rows of prices or returns under a header")

// Flags settle what would be detected.
type Flags struct {
	// Stem is the asset's name, if the file does not give one.
	Stem string
	// Column, DateColumn and IDColumn are headers, or numbers from 1.
	Column, DateColumn, IDColumn string
	// Field is the label of the rows to read, or None, if an earlier pass has found out.
	Field string
	// HeaderRow is the header's line, from 1, or −1 if there is none.
	HeaderRow  int
	DateFormat parse.Format
	Mark       parse.Mark
	// Wanted, if set, selects assets by name.
	Wanted func(name string) bool
	// Alone is set if no other file is read with this one.
	Alone bool
	// Plain takes every column of numbers as it is, whatever its name.
	Plain bool
}

// Shape is how a table is laid out.
type Shape string

// The shapes.
const (
	Wide      Shape = "wide"
	Single    Shape = "one asset"
	Long      Shape = "long"
	Stacked   Shape = "field and ticker"
	Grid      Shape = "years by months"
	Paired    Shape = "a date column for each asset"
	Across    Shape = "dates across"
	DayGrid   Shape = "days by months"
	MonthGrid Shape = "months by years"
)

// Role is what a column is for.
type Role uint8

// The roles.
const (
	Unused Role = iota
	Date
	DatePart // a time of day, a month, a day, or the date once more
	RowNumber
	ID
	Label
	Value
)

// Layout is how to read a table.
type Layout struct {
	Header
	Shape Shape
	Roles []Role // of each column

	Dates Dates
	// Index numbers the rows. In a long table, ID says whose each row is, and Label what
	// that asset is called.
	Index, ID, Label int
	// Step numbers the periods of a long table without dates.
	Step int
	// Edge, if not zero, is the empty column past which there are only notes.
	Edge int
	// Currency is a column that gives each row's.
	Currency int
	Picks    []Pick

	// Field is the header of what is read, if there was a choice, and Meaning what that says.
	Field   string
	Meaning Meaning
	// FieldColumn names each row's field, if rows differ in that. Only those of Field are read.
	FieldColumn  int
	fieldIsFixed bool
	// IsClose is set if the field is a close or a last price that does not say that it is adjusted.
	IsClose bool
	// AddsDividends is set if the user asks for the dividends beside the field to be added to it.
	AddsDividends bool
	// InPercent is set if the headers of the values say that they are in percent.
	InPercent bool
	// Exported is set for a file that this program wrote.
	Exported bool
	// Nameless is set if the ID of a lone asset is no name for it, and Permanent if an asset
	// keeps its ID when its name changes.
	Nameless, Permanent bool
	Decimals            Decimals

	// Words are the names of the columns that hold text.
	Words []string
	// Evidence names the rules that applied.
	Evidence []string
	Warnings message.List
}

// Pick is a column of values to read.
type Pick struct {
	Column int
	Asset  string
	// Date is the column of its own dates, and Month that of a grid's; else Absent and 0.
	Date, Month int
	// Heading is the date or the year that heads the column, if one does.
	Heading  parse.Stamp
	Currency string
	// Notes are the columns that qualify its values, or Absent.
	Notes [Stale]int
}

// Scattered reports whether a row's values may have different dates or owners.
func (l *Layout) Scattered() bool { return l.ID != Absent || l.Shape == Paired || l.DatedByColumn() }

// DatedByColumn reports whether a value's column gives its date, or a part of it.
func (l *Layout) DatedByColumn() bool {
	return len(l.Picks) > 0 && (l.Picks[0].Month > 0 || l.Picks[0].Heading != parse.Stamp{})
}

// CouldTakeID reports whether some column is left that could say whose each row is.
func (l *Layout) CouldTakeID() bool {
	spare := slices.Contains(l.Roles, Unused) || slices.Contains(l.Roles, Label) || slices.Contains(l.Roles, RowNumber)
	return l.Tickers == nil && l.Shape != Paired && (spare || l.Shape == Wide && len(l.Picks) > 1)
}

// Title names a column in a message.
func (l *Layout) Title(column int) string {
	if l.Tickers != nil {
		return l.Names[column] + " " + l.Tickers[column]
	}
	return l.Names[column]
}

// rule is one way to answer a question about a table.
type rule struct {
	// name is the evidence, in words for a user.
	name string
	// apply reports whether the rule fits, and if so fills in its answer.
	apply func(d *detector) bool
	// example is a file that the rule fits under the flags, and reads what a test must get.
	example, reads string
	flags          Flags
}

// detector is the state while the rules run.
type detector struct {
	Layout
	Sample
	flags  Flags
	fields []field // of each name
	// columns are those that may hold an asset's values.
	columns []int
	// derived are those whose names say that they were worked out from others.
	derived []int
	err     error
}

// Detect works out a table's layout.
func Detect(sample Sample, flags Flags) (*Layout, error) {
	d := &detector{Sample: sample, flags: flags}
	d.Index, d.ID, d.Label, d.Step, d.Currency = Absent, Absent, Absent, Absent, Absent
	d.FieldColumn = Absent
	d.flags.Column, d.AddsDividends = cutDividends(flags.Column)
	d.findEdge()
	d.Dates = Dates{Column: Absent, Clock: Absent, Month: Absent, Day: Absent, Format: flags.DateFormat, Serials: sample.Serials}
	for _, step := range []func(){d.findHeader, d.findDates, d.findMisnamed, d.findIndex, d.findID, d.findValues, d.findMeaning, d.findNotes} {
		step()
		if d.err != nil {
			return nil, d.err
		}
	}
	d.Decimals = sample.decimals(flags.Mark)
	return &d.Layout, nil
}

// first applies the first of the rules that fits.
func (d *detector) first(rules []rule) {
	for _, r := range rules {
		if r.apply(d) {
			d.Evidence = append(d.Evidence, r.name)
			return
		}
	}
}

// refuse ends the detection. It returns true, since the rule that calls it has fitted.
func (d *detector) refuse(format string, args ...any) bool {
	d.err = message.Errorf(format, args...)
	return true
}

func (d *detector) warnf(format string, args ...any) {
	d.Warnings.Addf(format, args...)
}

func (d *detector) free(column int) bool { return d.Roles[column] == Unused }

// where lists the columns without a role that meet a condition.
func (d *detector) where(meets func(column int) bool) (columns []int) {
	for i := range d.Names {
		if d.free(i) && meets(i) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (d *detector) called(f field) []int {
	return d.where(func(i int) bool { return d.fields[i] == f })
}

// title is a column's name, or without one its number.
func (d *detector) title(column int) string {
	if d.Names[column] == "" {
		return strconv.Itoa(column + 1)
	}
	return d.Names[column]
}

// titles lists different ones, for a message.
func (d *detector) titles(columns []int) (names []string) {
	for _, i := range columns {
		if name := d.title(i); len(names) < mostFields && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// matching finds the columns that a setting names, among some: by header, or else by number.
func (d *detector) matching(setting message.Setting, value string, among []int) []int {
	for _, same := range []func(i int) bool{
		func(i int) bool { return d.Names[i] == value },
		func(i int) bool { return key(d.Names[i]) == key(value) && key(value) != "" },
		func(i int) bool { return strconv.Itoa(i+1) == value },
	} {
		if found := slices.DeleteFunc(slices.Clone(among), func(i int) bool { return !same(i) }); len(found) > 0 {
			return found
		}
	}
	d.refuse("has no column %s (%s); %s", text.Quote(value), setting, text.Suggest(value, d.titles(among)))
	return nil
}

// asked reports whether --assets names a column. Tickers such as LOW and OPEN are also
// fields, which every file of a folder has, so those count only in a file by itself.
func (d *detector) asked(column int) bool {
	wanted := d.flags.Wanted
	if wanted == nil || d.Tickers != nil || !wanted(d.Names[column]) || d.usual(column) != parse.Numeric {
		return false
	}
	return !d.fields[column].quoted() || d.flags.Alone && !wanted(d.flags.Stem)
}

func anyColumn(int) bool { return true }
