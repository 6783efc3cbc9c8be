package table

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// How much of a table is looked at to find its shape.
const (
	headRows  = 64
	headCells = 20_000
	leastRows = 8
	aboveRows = 10
)

// headRow is a row near the top of a table, with each cell classified.
type headRow struct {
	cell.Row
	text  []string
	class []parse.Class
	count [parse.Text + 1]int // of each class
}

func classify(rows *cell.Reader, row cell.Row) headRow {
	h := headRow{Row: rows.Keep(row)}
	cells := rows.Cells(h.Row)
	h.text, h.class = make([]string, len(cells)), make([]parse.Class, len(cells))
	for i, c := range cells {
		h.text[i], h.class[i] = string(c), parse.Classify(c)
		if isExported(h.text[0]) { // whatever follows is a name, even 7203 or NA
			h.class[i] = parse.Text
		}
		h.count[h.class[i]]++
	}
	return h
}

func (h headRow) at(column int) string {
	if column < len(h.text) {
		return h.text[column]
	}
	return ""
}

func (h headRow) classAt(column int) parse.Class {
	if column < len(h.class) {
		return h.class[column]
	}
	return parse.Missing
}

func (h headRow) valued() bool { return h.count[parse.Numeric]+h.count[parse.Dated] > 0 }

// filled is the number of cells that hold something.
func (h headRow) filled() int { return len(h.class) - h.count[parse.Missing] }

// head is the start of a table: its first rows of data, and the titles and headers above.
type head struct {
	above, data []headRow
}

// readHead finds the next table. It leaves rows at the table's first row of data.
func readHead(rows *cell.Reader, plain bool) (head, error) {
	var h, longest head
	var after []cell.Row
	for cells := 0; len(h.data) < headRows && (cells < headCells || len(h.data) < leastRows); {
		next, err := rows.Next()
		if errors.Is(err, io.EOF) {
			if len(h.data) < len(longest.data) {
				h = longest
			}
			break
		} else if err != nil {
			return h, err
		}
		if all := rows.Cells(next); len(all) >= cell.MaxCells {
			return h, errTooWide
		} else if blank(all) {
			continue
		}
		row := classify(rows, next)
		if row.valued() {
			h.data, cells = append(h.data, row), cells+len(row.text)
			continue
		}
		if h.isTable(row) {
			after = append(after, row.Row)
			break
		}
		if len(h.data) > len(longest.data) {
			longest = h
		}
		h.above = slices.Concat(h.above, h.data, []headRow{row})
		h, cells = head{above: h.above[max(0, len(h.above)-aboveRows):]}, 0
	}
	if len(h.data) == 0 {
		return h, errNoTable
	}
	for len(h.data) > 1 && h.firstIsHeader(plain) {
		h.above, h.data = append(slices.Clip(h.above), h.data[0]), h.data[1:]
	}
	back := make([]cell.Row, len(h.data))
	for i, row := range h.data {
		back[i] = row.Row
	}
	rows.Unread(append(back, after...)...)
	return h, nil
}

func blank(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(c []byte) bool { return !parse.IsMissing(c) })
}

// isTable tells rows of data, ended by the row next, from a few titles that have
// numbers in them.
func (h head) isTable(next headRow) bool {
	sure := 0
	for _, row := range h.data {
		if row.count[parse.Numeric] > 0 && (row.count[parse.Dated] > 0 || row.count[parse.Text] == 0) {
			sure++
		}
	}
	if sure == 1 && len(h.data) == 1 && len(h.above) > 0 {
		width := h.data[0].filled()
		return h.above[len(h.above)-1].filled() == width && (width > 1 || next.filled() == 1)
	}
	return sure >= 2 || len(h.data) >= leastRows
}

// usual is the commonest class of a column's filled cells in rows.
func usual(rows []headRow, column int) parse.Class {
	var count [parse.Text + 1]int
	for _, row := range rows {
		count[row.classAt(column)]++
	}
	count[parse.Missing] = 0
	best := parse.Missing
	for _, c := range []parse.Class{parse.Dated, parse.Numeric, parse.Text} {
		if count[c] > count[best] {
			best = c
		}
	}
	return best
}

// firstIsHeader reports whether the first row with a number in it is a title, or a
// header with numbers for names.
func (h head) firstIsHeader(plain bool) bool {
	first, rest := h.data[0], h.data[1:]
	headed := len(h.above) > 0 && h.above[len(h.above)-1].filled() >= max(2, first.filled()-1)
	numbers, words, whole, counting := 0, 0, true, len(first.text) > 1
	for i := range max(len(first.text), len(rest[len(rest)-1].text)) {
		class, expected := first.classAt(i), usual(rest, i)
		switch {
		case expected == parse.Dated && class != parse.Dated:
			// A misspelt date, or none under a header, is a fault in a row of data.
			misspelt := hasDigit(first.at(i)) && first.count[parse.Numeric] > 0 && first.count[parse.Text] <= 1
			return !misspelt && (!headed || first.count[parse.Numeric] == 0 || first.at(i) != "" && i == 0 && !h.namesDates(i))
		case expected == parse.Numeric && class == parse.Numeric:
			numbers++
			whole = whole && isWhole(first.text[i])
		case expected == parse.Numeric && class != parse.Missing && (!headed || !parse.IsCode([]byte(first.text[i]))):
			words++
		}
		counting = counting && first.at(i) == strconv.Itoa(i)
	}
	fractions := slices.ContainsFunc(rest[0].text, func(s string) bool { return strings.ContainsAny(s, ".,") })
	switch {
	case headed && numbers > 0:
		return false
	case words > 0:
		return numbers == 0 && !headed || numbers > 0 && whole || first.filled() < rest[0].filled() && numbers == 0
	case first.filled() == 1 && len(first.text) == 1 && len(rest[0].text) > 1:
		return true
	}
	// A data frame without names numbers its columns, over row numbers or not.
	unnamed := counting || first.text[0] == "" && whole && isWhole(rest[0].text[0])
	return unnamed && fractions && !plain && first.count[parse.Dated] == 0
}

// namesDates reports whether the row above the data calls that column a date.
func (h head) namesDates(column int) bool {
	return fieldOf(h.above[len(h.above)-1].at(column)) == dateField
}

func isWhole(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// width is the commonest number of cells in a row of data.
func (h head) width() int {
	counts, best := map[int]int{}, 0
	for _, row := range h.data {
		n := len(row.text)
		if counts[n]++; counts[n] > counts[best] {
			best = n
		}
	}
	return best
}

// numbers returns a column's values if every row of the head has one, apart from
// a last row, which may be a total.
func (h head) numbers(column int) []float64 {
	var values []float64
	for i, row := range h.data {
		v, percent, ok := parse.Number([]byte(row.at(column)), parse.Point)
		if !ok {
			v, percent, ok = parse.Number([]byte(row.at(column)), parse.Comma)
		}
		if ok && !percent {
			values = append(values, v)
		} else if i == 0 || i < len(h.data)-1 && !isTotal(row.at(0)) {
			return nil
		}
	}
	return values
}
