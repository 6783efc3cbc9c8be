// Package book turns workbooks and Parquet files into streams of cells, as package cell
// does for text. A typed value becomes a text that can be read only one way.
//
// Workbooks are streamed with encoding/xml, not through a spreadsheet library. Those unpack
// the whole file before the first row, and pass over XML that breaks off.
package book

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

const (
	// maxColumns is Excel's own limit.
	maxColumns = 16_384
	// longestCell is where a cell's text is cut. No name, date or number comes near it.
	longestCell = 4096
	longestRow  = 2 << 20
)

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
	case source.XMLWorkbook:
		return openXML(file)
	}
	return openParquet(file)
}

// style is what a number format makes of a number.
type style uint8

const (
	plain style = iota
	percent
	date
)

// styleOf judges a number format by what it has outside quotes and brackets.
func styleOf(format string) style {
	format, _, _ = strings.Cut(strings.ToLower(format), ";")
	var bare []byte
	for i := 0; i < len(format); i++ {
		switch c := format[i]; c {
		case '"':
			i += 1 + max(0, strings.IndexByte(format[i+1:], '"'))
		case '[':
			i += max(0, strings.IndexByte(format[i:], ']'))
		case '\\', '_', '*':
			i++
		default:
			bare = append(bare, c)
		}
	}
	switch code := string(bare); {
	case strings.Contains(code, "%") || code == "percent":
		return percent
	case strings.Contains(code, "date") || strings.Contains(code, "yy") || strings.Contains(code, "h:m") || strings.Contains(code, "mm") && strings.Contains(code, "d"):
		return date
	}
	return plain
}

// row collects the cells of one row.
type row struct {
	text  []byte
	ends  []int
	cells [][]byte
}

func (r *row) reset() { r.text, r.ends = r.text[:0], r.ends[:0] }

// skipTo makes the next cell that of a column, from 0.
func (r *row) skipTo(column int) error {
	if column >= maxColumns || column < len(r.ends) {
		return source.Damaged(fmt.Errorf("a cell is out of place, in column %d", column+1))
	}
	for len(r.ends) < column {
		r.end()
	}
	return nil
}

func (r *row) end() { r.ends = append(r.ends, len(r.text)) }

func (r *row) addText(s []byte) {
	r.text = append(r.text, bytes.ToValidUTF8(s[:min(len(s), longestCell)], nil)...)
	r.end()
}

// addNumber writes a stored number as its style shows it, but with all its digits.
func (r *row) addNumber(stored []byte, s style, from1904 bool) {
	v, err := strconv.ParseFloat(string(stored), 64)
	switch {
	case err != nil:
		r.addText(stored)
		return
	case s == percent:
		hundredfold, err := strconv.ParseFloat(string(stored)+"e2", 64)
		if err != nil { // it has an exponent already
			hundredfold = 100 * v
		}
		r.text = append(appendFloat(r.text, hundredfold, 64), '%')
	case s == date && v >= 0 && v < 1:
		r.text = time.Unix(int64(math.Round(v*86400)), 0).UTC().AppendFormat(r.text, time.TimeOnly)
	case s == date && v >= 1 && v < 400_000:
		epoch := 25569.0
		if from1904 {
			epoch = 24107
		}
		r.text = appendTime(r.text, time.UnixMilli(int64(math.Round((v-epoch)*86400e3))).UTC(), false)
	default:
		r.text = appendFloat(r.text, v, 64)
	}
	r.end()
}

// appendFloat writes a number that no decimal comma can misread: 1.2340, not 1.234.
func appendFloat(dst []byte, v float64, bits int) []byte {
	format := byte('f')
	if size := math.Abs(v); size >= 1e20 || size < 1e-9 && size > 0 {
		format = 'e'
	}
	start := len(dst)
	if dst = strconv.AppendFloat(dst, v, format, -1, bits); format == 'f' && len(dst)-start > 4 && dst[len(dst)-4] == '.' {
		return append(dst, '0')
	}
	return dst
}

func appendTime(dst []byte, t time.Time, zoned bool) []byte {
	switch {
	case zoned:
		return t.AppendFormat(dst, "2006-01-02 15:04:05.999999Z07:00")
	case t.Equal(t.Truncate(24 * time.Hour)):
		return t.AppendFormat(dst, time.DateOnly)
	}
	return t.AppendFormat(dst, "2006-01-02 15:04:05.999999")
}

// check refuses a row that has grown past the limit.
func (r *row) check(line int) error {
	if len(r.text) > longestRow {
		return fmt.Errorf("row %d is longer than the limit of %d MiB a row", line, longestRow>>20)
	}
	return nil
}

func (r *row) split() [][]byte {
	r.cells = r.cells[:0]
	start := 0
	for _, end := range r.ends {
		r.cells, start = append(r.cells, r.text[start:end:end]), end
	}
	return r.cells
}
