package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

const absent = -1

// layout is the role of each column that has one.
type layout struct {
	header
	fields []field // of each name

	date, clock int
	numbering   parse.Numbering // if dates are numbers
	month, day  int             // if date is only the year
	otherDates  []int           // further date columns, which must agree with the first
	index       int             // row numbers
	id, label   int             // in a long table, what identifies an asset and what names it

	shape    Shape
	picks    []int    // the columns whose values are read
	assets   []string // their names, unless the shape is long
	column   string
	meaning  Meaning
	words    []string // the names of columns of text
	warnings []string
}

func (r *reading) findLayout(h head, separator byte) (*layout, error) {
	l := &layout{
		header: findHeader(h, separator),
		date:   absent, clock: absent, month: absent, day: absent, index: absent, id: absent, label: absent,
	}
	for _, row := range slices.Concat(h.above[max(0, len(h.above)-1):], h.data[:1]) {
		if row.count[parse.Dated] >= 3 && row.count[parse.Dated] >= row.filled()-2 && row.count[parse.Numeric] == 0 {
			return nil, r.errorf("line %d has dates running across; transpose the table, so that each row is a date", row.Line)
		}
	}
	l.fields = make([]field, len(l.names))
	for i, name := range l.names {
		l.fields[i] = fieldOf(name)
	}
	if l.fields[0] == exported {
		clear(l.fields[1:]) // every other column is an asset, whatever its name
	}
	switch l.names[0] {
	case ExportedDates:
		l.date = 0
	case ExportedPeriods:
		l.index = 0
	default:
		l.findDates(h, r.from1904, r.Plain)
		l.findIndex(h, r.Plain)
		l.findID(h)
	}
	return l, r.pickColumns(l, h)
}

func (l *layout) columnsOf(f field) (columns []int) {
	for i := range l.fields {
		if l.fields[i] == f {
			columns = append(columns, i)
		}
	}
	return columns
}

// findDates prefers a column of written dates to one of numbers, and a column that
// is called a date to one that is not.
func (l *layout) findDates(h head, from1904, plain bool) {
	var written []int
	for i := range l.names {
		if usual(h.data, i) == parse.Dated {
			written = append(written, i)
		}
	}
	if len(written) > 0 {
		at := max(0, slices.IndexFunc(written, func(i int) bool { return l.fields[i] == dateField }))
		l.date, l.otherDates = written[at], written[at+1:]
	} else {
		l.findNumberedDates(h, plain)
	}
	if l.numbering == parse.Serial && from1904 {
		l.numbering = parse.Serial1904
	}
	if l.date == absent {
		// Unreadable dates must be an error, not a column of text to pass over.
		for _, i := range l.columnsOf(dateField) {
			if k := key(l.names[i]); strings.HasPrefix(k, "dat") && usual(h.data, i) != parse.Missing && !counts(h.numbers(i)) {
				l.date = i
			}
		}
		return
	}
	for i := range l.names {
		sample := h.data[0].at(i)
		_, _, written := parse.Clock([]byte(sample))
		named := l.fields[i] == timeField || key(l.names[i]) == "time"
		if i != l.date && (written && (named || i == l.date+1) || named && len(sample) <= 6 && isWhole(sample)) {
			l.clock = i
			return
		}
	}
}

func (l *layout) findNumberedDates(h head, plain bool) {
	for _, i := range l.columnsOf(dateField) {
		if numbering := parse.NumberingOf(h.numbers(i)); numbering != 0 {
			l.date, l.numbering = i, numbering
			if numbering == parse.Years && l.isPart(h, i+1, 12) {
				if l.month = i + 1; l.isPart(h, i+2, 31) {
					l.day = i + 2
				}
			}
			return
		}
	}
	for i := range min(3, len(l.names)) {
		values := h.numbers(i)
		numbering := parse.NumberingOf(values)
		if numbering == 0 || l.fields[i] != unknown && l.fields[i] != rowNumber || len(l.names) == 1 ||
			slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }) {
			continue
		}
		first := i == 0 || usual(h.data, i-1) != parse.Numeric || counts(h.numbers(i-1)) || l.fields[i-1] == permanentID
		unnamed := l.names[i] == "" && (l.line > 0 || len(values) >= 3 && !plain)
		if first && (numbering == parse.Days && (len(values) >= 3 || unnamed) || monotone(values) && (unnamed || len(values) >= leastRows)) {
			l.date, l.numbering = i, numbering
			return
		}
	}
}

// isPart reports whether a column is called a date and holds months or days.
func (l *layout) isPart(h head, column int, most float64) bool {
	if column >= len(l.fields) || l.fields[column] != dateField {
		return false
	}
	values := h.numbers(column)
	return len(values) > 0 && slices.Min(values) >= 1 && slices.Max(values) <= most
}

// findIndex recognises row numbers in the first column.
func (l *layout) findIndex(h head, plain bool) {
	values := h.numbers(0)
	if l.date == 0 || len(l.names) == 1 || values == nil || !isWhole(h.data[0].at(0)) {
		return
	}
	var found bool
	switch f := l.fields[0]; {
	case l.line > 0 && (l.names[0] == "" || key(l.names[0]) == "unnamed0" || l.names[0] == "#"):
		found = true
	case f == rowNumber || f == dateField || key(l.names[0]) == "id":
		found = counts(values) || len(values) > 2 && monotone(values) && math.Abs(values[2]-values[0]) == 2
	case !plain:
		fractions := strings.ContainsAny(strings.Join(h.data[0].text, ""), ".,")
		found = counts(values) && (len(values) >= leastRows || l.line == 0 && (len(values) >= 3 && fractions || l.date == 1))
	}
	if found {
		l.index = 0
	}
}

// findID recognises a long table, by the column that says whose each row is.
func (l *layout) findID(h head) {
	if l.date == absent || l.tickers != nil {
		return
	}
	numeric, traded := 0, false
	for i, f := range l.fields {
		if l.free(i) && usual(h.data, i) == parse.Numeric && f < dateField {
			numeric, traded = numeric+1, traded || f.tradable()
		}
	}
	dates := h.distinct(l.date, l.clock)
	if dates == len(h.data) && !traded && numeric > 1 {
		return // one row a date and several nameless series: wide
	}

	// An id is the same from row to row, unless dates repeat.
	plausible := func(i int) bool {
		ids := h.distinct(i)
		return l.free(i) && usual(h.data, i) != parse.Missing && (ids < len(h.data) || dates < len(h.data) || len(h.data) < 4)
	}
	best := func(columns []int) int {
		found := absent
		for _, i := range columns {
			if plausible(i) && (found == absent || h.distinct(i) > h.distinct(found)) {
				found = i
			}
		}
		return found
	}
	var unnamed []int
	for _, i := range l.columnsOf(unknown) {
		repeated := dates < len(h.data) && h.distinct(i, l.date, l.clock) > dates
		if usual(h.data, i) == parse.Text && (repeated || len(h.data) > 1 && h.runs(i) <= max(1, len(h.data)/4)) {
			unnamed = append(unnamed, i)
		}
	}
	for _, columns := range [][]int{l.columnsOf(symbol), l.columnsOf(assetName)} {
		if l.label == absent {
			l.label = best(columns)
		}
	}
	ids := l.columnsOf(permanentID)
	slices.SortStableFunc(ids, func(a, b int) int { return idRank(l.names[a]) - idRank(l.names[b]) })
	if at := slices.IndexFunc(ids, func(i int) bool { return plausible(i) && (h.distinct(i) < len(h.data) || !h.counted(i)) }); at >= 0 {
		l.id = ids[at]
	} else if l.id = l.label; l.id == absent {
		l.id = best(unnamed)
	}
}

// idRank orders permanent ids as the vocabulary does, the most lasting first.
func idRank(name string) int { return slices.Index(strings.Fields(vocabulary[permanentID]), key(name)) }

// free reports whether a column has no role yet.
func (l *layout) free(i int) bool {
	return !slices.Contains([]int{l.date, l.clock, l.month, l.day, l.index, l.id, l.label}, i) && !slices.Contains(l.otherDates, i)
}

// distinct counts the different values of some columns, taken together.
func (h head) distinct(columns ...int) int {
	seen := map[string]bool{}
	for _, row := range h.data {
		var joined string
		for _, i := range columns {
			if i != absent {
				joined += strconv.Quote(row.at(i))
			}
		}
		seen[joined] = true
	}
	return len(seen)
}

// runs counts the stretches of equal cells in a column.
func (h head) runs(column int) int {
	runs := 1
	for i := 1; i < len(h.data); i++ {
		if h.data[i].at(column) != h.data[i-1].at(column) {
			runs++
		}
	}
	return runs
}

// counted reports whether a column numbers rows, not assets.
func (h head) counted(column int) bool { return counts(h.numbers(column)) }
