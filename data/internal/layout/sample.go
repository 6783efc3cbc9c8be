package layout

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// How much of a table is looked at to find its layout.
const (
	SampleRows  = 64
	sampleCells = 20_000
	leastRows   = 8
	aboveRows   = 16
)

// MaxAssets is the most assets a market may have.
const MaxAssets = 50_000

// ErrTooWide is the error for a table past the limit on assets.
var ErrTooWide = fmt.Errorf("has more than the limit of %s", text.Count(MaxAssets, "asset"))

// Row is a kept row with each cell classified.
type Row struct {
	cell.Row
	Text  []string
	Class []parse.Class
	count [parse.Text + 1]int // of each class
}

// Classify keeps a row. With a format, cells that fit it are dates, unless they are numbers too.
func Classify(rows *cell.Reader, row cell.Row, format parse.Format) Row {
	r := Row{Row: rows.Keep(row)}
	cells := rows.Cells(r.Row)
	r.Text, r.Class = make([]string, len(cells)), make([]parse.Class, len(cells))
	for i, c := range cells {
		r.Text[i], r.Class[i] = string(c), parse.Classify(c)
		if isExported(r.Text[0]) { // whatever follows is a name, even 7203 or NA
			r.Class[i] = parse.Text
		} else if format != "" && r.Class[i] == parse.Text {
			if _, fits := format.Date(c); fits {
				r.Class[i] = parse.Dated
			}
		}
		r.count[r.Class[i]]++
	}
	return r
}

// At is a cell, or empty.
func (r Row) At(column int) string {
	if column >= 0 && column < len(r.Text) {
		return r.Text[column]
	}
	return ""
}

func (r Row) classAt(column int) parse.Class {
	if column < len(r.Class) {
		return r.Class[column]
	}
	return parse.Missing
}

// Valued reports whether the row has a number or a date.
func (r Row) Valued() bool { return r.count[parse.Numeric]+r.count[parse.Dated] > 0 }

// filled is the number of cells that hold something.
func (r Row) filled() int { return len(r.Class) - r.count[parse.Missing] }

// Blank reports whether no cell holds anything.
func Blank(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(c []byte) bool { return !parse.IsMissing(c) })
}

// Sample is the start of a table: its first rows of data, and the titles and headers above.
type Sample struct {
	Above, Data []Row
	Separator   byte
	// Serials is how a workbook numbers its dates, and zero for text.
	Serials parse.Numbering
	// Late are columns that are empty in Data, and have numbers further down.
	Late []int
	// edge, if not zero, is where the rows were cut, to leave out the notes beside them.
	edge int
}

// Take finds the next table. It leaves rows at the table's first row of data.
func Take(rows *cell.Reader, flags Flags) (Sample, error) {
	header, err := skipToHeader(rows, flags)
	if err != nil {
		return Sample{}, err
	}
	s, after, err := gather(rows, flags)
	if err != nil {
		return s, err
	}
	if len(s.Data) == 0 {
		return s, ErrNoTable
	}
	header = s.cutNotes(header)
	for flags.HeaderRow >= 0 && len(s.Data) > 1 && (s.firstIsFact(flags) || s.firstIsHeader(flags, header)) {
		s.Above, s.Data = append(slices.Clip(s.Above), s.Data[0]), s.Data[1:]
	}
	back := make([]cell.Row, len(s.Data))
	for i, row := range s.Data {
		back[i] = row.Row
	}
	rows.Unread(append(back, after...)...)
	s.Above, s.Data, s.Separator = append(header, s.Above...), s.Data[:s.footer()], rows.Separator
	return s, nil
}

// skipToHeader reads up to the line that the user named, and returns it with the one above.
func skipToHeader(rows *cell.Reader, flags Flags) (last []Row, err error) {
	for flags.HeaderRow > 0 {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) || err == nil && row.Line >= flags.HeaderRow && (row.Line > flags.HeaderRow || Blank(rows.Cells(row))) {
			return nil, message.Errorf("line %d is empty, so it is no header (%s)",
				flags.HeaderRow, message.Setting("HeaderRow"))
		} else if err != nil {
			return nil, err
		}
		if row.Line >= flags.HeaderRow-1 {
			last = append(last, Classify(rows, row, ""))
		}
		if row.Line == flags.HeaderRow {
			break
		}
	}
	return last, nil
}

// gather reads until it has a run of rows with values that looks like a table. It also
// returns the row that ended the run, if one did.
func gather(rows *cell.Reader, flags Flags) (s Sample, after []cell.Row, err error) {
	var longest Sample
	numbered := false // pandas has numbered the titles and the header too
	for cells := 0; len(s.Data) < SampleRows && (cells < sampleCells || len(s.Data) < leastRows); {
		next, err := rows.Next()
		if errors.Is(err, io.EOF) {
			if len(s.Data) < len(longest.Data) {
				s = longest
			}
			break
		} else if err != nil {
			return s, nil, err
		}
		if all := rows.Cells(next); len(all) >= cell.MaxCells {
			return s, nil, ErrTooWide
		} else if Blank(all) {
			continue
		}
		row := Classify(rows, next, flags.DateFormat)
		numbered = numbered || row.isUnnamedHeader()
		if numbered {
			row = row.withoutLoneNumber()
		}
		if row.filled() == 0 {
			continue
		} else if row.Valued() {
			s.Data, cells = append(s.Data, row), cells+len(row.Text)
			continue
		}
		if s.isTable(row) {
			return s, []cell.Row{row.Row}, nil
		}
		if len(s.Data) > len(longest.Data) {
			longest = s
		}
		above := slices.Concat(s.Above, s.Data, []Row{row})
		s, cells = Sample{Above: above[max(0, len(above)-aboveRows):]}, 0
	}
	return s, nil, nil
}

// isUnnamedHeader reports whether a row is what pandas makes of a title above the real header.
func (r Row) isUnnamedHeader() bool {
	unnamed := 0
	for _, name := range r.Text {
		if strings.HasPrefix(strings.ToLower(name), "unnamed: ") {
			unnamed++
		}
	}
	return r.At(0) == "" && 2*unnamed >= len(r.Text)
}

// withoutLoneNumber empties the first cell, if that is a whole number and the row's only value.
func (r Row) withoutLoneNumber() Row {
	if isWhole(r.At(0)) && r.count[parse.Numeric] == 1 && r.count[parse.Dated] == 0 {
		r.Text[0], r.Class[0] = "", parse.Missing
		r.count[parse.Numeric]--
		r.count[parse.Missing]++
	}
	return r
}

// isTable tells rows of data, ended by the row next, from a few titles that have
// numbers in them.
func (s Sample) isTable(next Row) bool {
	sure := 0
	for _, row := range s.Data {
		if row.count[parse.Numeric] > 0 && (row.count[parse.Dated] > 0 || row.count[parse.Text] == 0) {
			sure++
		}
	}
	if sure == 1 && len(s.Data) == 1 && len(s.Above) > 0 {
		width := s.Data[0].filled()
		underHeader := s.Above[len(s.Above)-1].filled() == width
		return underHeader && (width > 1 || next.filled() == 1) || s.Data[0].count[parse.Dated] > 0 && width > 3 && next.filled() == 1
	}
	return sure >= 2 || len(s.Data) >= leastRows
}

// footer is where the statistics under a short table begin: the first of the last rows
// that each have a label of another kind, or nothing but a label.
func (s Sample) footer() int {
	first, end := s.Data[0], len(s.Data)
	for ; end > 2; end-- {
		row := s.Data[end-1]
		relabelled := first.classAt(0) != parse.Text && (row.classAt(0) == parse.Text || row.classAt(0) == parse.Missing && first.classAt(0) != parse.Missing)
		apart := row.filled() == 1 && first.filled() > 1 && row.Line > s.Data[end-2].Line+1
		if !relabelled && !apart || relabelled && row.count[parse.Dated] > 0 {
			break
		}
	}
	return end
}

// comparison is a row set against the rows below it.
type comparison struct {
	numbers, words int  // where those below have numbers
	whole          bool // all of its numbers there are whole
	counting       bool // it is 0, 1, 2, ...
	noDateAt       int  // a column of dates in which it has none, or Absent
}

func compare(first Row, rest []Row, headed bool) comparison {
	c := comparison{whole: true, counting: len(first.Text) > 1, noDateAt: Absent}
	for i := range max(len(first.Text), len(rest[len(rest)-1].Text)) {
		switch class, expected := first.classAt(i), usual(rest, i); {
		case expected == parse.Dated && class != parse.Dated && (class != parse.Missing || first.count[parse.Dated] == 0):
			c.noDateAt = i
			return c
		case expected == parse.Numeric && class == parse.Numeric:
			c.numbers++
			c.whole = c.whole && isWhole(first.Text[i])
		case expected == parse.Numeric && class != parse.Missing && (!headed || !parse.IsCode([]byte(first.Text[i]))):
			c.words++
		}
		c.counting = c.counting && first.At(i) == strconv.Itoa(i)
	}
	return c
}

// firstIsFact reports whether the first row has a word where the rows below it have dates
// that are numbers, as "Expense ratio" above a column of years.
func (s Sample) firstIsFact(flags Flags) bool {
	first := slices.IndexFunc(s.Data, func(row Row) bool { return row.classAt(0) == parse.Numeric })
	if first < 1 || s.Data[0].classAt(0) != parse.Text || looksLikeDate(s.Data[0].At(0)) || flags.DateColumn == None {
		return false
	}
	const enough = 3
	dates := Sample{Data: s.Data[first:min(len(s.Data), first+enough)]}.numbers(0)
	return len(dates) == enough && runsLikeDates(dates)
}

// firstIsHeader reports whether the first row with a number in it is a title, a row of
// metadata, or a header with numbers for names.
func (s Sample) firstIsHeader(flags Flags, named []Row) bool {
	first, rest, above := s.Data[0], s.Data[1:], slices.Concat(named, s.Above)
	headed := len(above) > 0 && above[len(above)-1].filled() >= max(2, first.filled()-1)
	c := compare(first, rest, headed)
	switch {
	case len(named) == 0 && headsWithDates(first, rest, flags.DateFormat):
		return true
	case c.noDateAt != Absent:
		// A misspelt date, or none under a header, is a fault in a row of data.
		label, hasNumbers := first.At(c.noDateAt), first.count[parse.Numeric] > 0
		misspelt := looksLikeDate(label) && hasNumbers && first.count[parse.Text] <= 1
		metadata := headed && label != "" && c.noDateAt == 0
		return !misspelt && (!headed || !hasNumbers || metadata)
	case headed && c.numbers > 0:
		return false
	case c.words > 0:
		return c.numbers == 0 && (!headed || first.filled() < rest[0].filled()) || c.numbers > 0 && c.whole
	case first.filled() == 1 && len(first.Text) == 1 && len(rest[0].Text) > 1:
		return true
	}
	// A data frame without names numbers its columns, over row numbers or not.
	overLabels := isWhole(rest[0].Text[0]) || rest[0].classAt(0) == parse.Text && first.At(1) == "0"
	unnamed := c.counting || first.Text[0] == "" && c.whole && overLabels
	return unnamed && rest[0].hasFractions() && !flags.Plain && first.count[parse.Dated] == 0
}

func (r Row) hasFractions() bool {
	return slices.ContainsFunc(r.Text, func(s string) bool { return strings.ContainsAny(s, ".,") })
}

// Titled reports whether the rows above the table hold some words.
func (s Sample) Titled(words string) bool {
	return slices.ContainsFunc(s.Above, func(row Row) bool {
		return strings.Contains(text.Fold(strings.Join(row.Text, " ")), text.Fold(words))
	})
}

// IsNotes reports whether the sample is a few remarks with a number among them, and no table.
func (s Sample) IsNotes() bool {
	numbers, words := 0, 0
	for _, row := range s.Data {
		numbers, words = numbers+row.count[parse.Numeric], words+row.count[parse.Text]
	}
	return numbers < 2 || len(s.Data) < leastRows && words >= numbers && !slices.ContainsFunc(s.Data, func(r Row) bool { return r.count[parse.Dated] > 0 })
}
