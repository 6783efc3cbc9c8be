package jsonfile

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// table is some rows of values.
type table struct {
	place
	header []string // nil if the columns have no names
	rows   int
	// appendRow appends a row's cells. Under a header there is one for each name.
	appendRow func(dst []value, row int) []value
}

// place is where a value is in the document, and what the objects around it say.
type place struct {
	name             string // the keys that lead to it, joined by points
	key              string // the last of them
	depth            int
	symbol, currency string
	// dates is a list of them, for the tables of its length.
	dates []value
}

func (p place) inside(key string) place {
	p.depth++
	if key != "" {
		p.name, p.key = strings.TrimPrefix(p.name+"."+key, "."), key
	}
	return p
}

func (t *table) size() int { return t.rows * len(t.appendRow(nil, 0)) }

// hasNumbers reports whether the first or the last rows have any, as a table of names or links has not.
func (t *table) hasNumbers() bool {
	const few = 8
	for row := range min(few, t.rows) {
		for _, v := range t.appendRow(t.appendRow(nil, row), t.rows-1-row) {
			if v.isScalar() && parse.Classify([]byte(v.text())) == parse.Numeric {
				return true
			}
		}
	}
	return false
}

// hasDates reports whether the first row has one.
func (t *table) hasDates() bool {
	return t.has(dateKeys...) || slices.ContainsFunc(t.appendRow(nil, 0), isWrittenDate)
}

func isWrittenDate(v value) bool {
	return v.isString() && parse.Classify([]byte(v.text())) == parse.Dated
}

// has reports whether a column has one of the names, in any case.
func (t *table) has(names ...string) bool {
	return slices.ContainsFunc(t.header, func(name string) bool { return slices.Contains(names, strings.ToLower(name)) })
}

// prepend adds a first column.
func (t *table) prepend(name string, at func(row int) value) {
	rest := t.appendRow
	t.appendRow = func(dst []value, row int) []value { return rest(append(dst, at(row)), row) }
	if t.header != nil {
		t.header = slices.Insert(slices.Clip(t.header), 0, name)
	}
}

// addConstant adds a last column that is the same in each row.
func (t *table) addConstant(name, content string) {
	rest, constant := t.appendRow, quoted(content)
	t.appendRow = func(dst []value, row int) []value { return append(rest(dst, row), constant) }
	t.header = append(slices.Clip(t.header), name)
}

// barNames spell out the letters by which several services call a bar's fields.
var barNames = map[string]string{
	"t": "timestamp", "o": "open", "h": "high", "l": "low", "c": "close", "v": "volume", "vw": "vwap", "n": "trades", "T": "symbol", "S": "symbol",
}

// addFacts completes the header, and adds as columns the symbol and the currency that stand around the table.
func (t *table) addFacts() {
	if t.header == nil {
		return
	}
	if isBars := !slices.ContainsFunc([]string{"o", "h", "l", "c"}, func(name string) bool { return !slices.Contains(t.header, name) }); isBars {
		for i, name := range t.header {
			if spelt, known := barNames[name]; known {
				t.header[i] = spelt
			}
		}
	}
	if t.symbol != "" && !t.has(symbolKeys...) {
		t.addConstant("symbol", t.symbol)
	}
	if t.currency != "" && !t.has("currency") {
		t.addConstant("currency", t.currency)
	}
	if cell.AllNumbers(t.header) {
		t.prepend("", func(row int) value { return value(strconv.Itoa(row)) })
	}
}

func (t *table) open(file *source.File) *cell.Reader {
	var b cell.Builder
	var values []value
	line, row := 0, 0
	return cell.FromCells(func() (int, [][]byte, error) {
		b.Reset()
		line++
		if line == 1 && t.header != nil {
			for _, name := range t.header {
				b.AddString(name)
			}
			return line, b.Cells(), nil
		}
		if row == t.rows {
			return 0, nil, io.EOF
		}
		values = t.appendRow(values[:0], row)
		for _, v := range values {
			addCell(&b, v)
		}
		row++
		return line, b.Cells(), file.Stopped()
	})
}

func addCell(b *cell.Builder, v value) {
	// A number with three decimals gets a fourth, as cell.AppendFloat explains.
	if threeDecimals := len(v) > 4 && v[len(v)-4] == '.' && v[0] <= '9' && !v.isString() && !strings.ContainsAny(string(v), "eE"); threeDecimals {
		b.End(append(append(b.Begin(), v...), '0'))
	} else {
		b.AddString(v.text())
	}
}
