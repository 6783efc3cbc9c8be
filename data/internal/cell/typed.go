package cell

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"time"
)

const (
	// LongestText is where a typed cell's text is cut. No name, date or number comes near it.
	LongestText = 4096
	longestRow  = 2 << 20
)

// Sheet is one table of a file that is not delimited text.
type Sheet struct {
	Name string
	// Hidden is set for a sheet that is read only if it is named, or no other has a table.
	Hidden bool
	// Size is about how many cells it has, where that is known before it is read.
	Size int
	// Open streams the rows from the first. It may be called many times.
	Open func() (*Reader, error)
}

// Builder makes a row of cells from typed values, each as a text that can be read only one
// way. The zero value is an empty row.
type Builder struct {
	text  []byte
	ends  []int
	cells [][]byte
}

// Reset starts the next row.
func (b *Builder) Reset() { b.text, b.ends = b.text[:0], b.ends[:0] }

// Len is the number of cells so far.
func (b *Builder) Len() int { return len(b.ends) }

// AddEmpty adds a cell without a value.
func (b *Builder) AddEmpty() { b.ends = append(b.ends, len(b.text)) }

// AddText adds a text, cut at [LongestText] and without what is not UTF-8.
func (b *Builder) AddText(s []byte) {
	b.End(append(b.text, bytes.ToValidUTF8(s[:min(len(s), LongestText)], nil)...))
}

// AddString is AddText for a string.
func (b *Builder) AddString(s string) { b.AddText([]byte(s[:min(len(s), LongestText)])) }

// Begin returns a buffer to which the next cell's text is appended, before it goes to End.
func (b *Builder) Begin() []byte { return b.text }

// End adds the cell that was appended to the buffer from Begin.
func (b *Builder) End(buffer []byte) { b.text, b.ends = buffer, append(b.ends, len(buffer)) }

// Check refuses a row that has grown past the limit.
func (b *Builder) Check(line int) error {
	if len(b.text) > longestRow {
		return fmt.Errorf("row %d is longer than the limit of %d MiB a row", line, longestRow>>20)
	}
	return nil
}

// Cells returns the row. It is valid until the next call to Reset.
func (b *Builder) Cells() [][]byte {
	b.cells = b.cells[:0]
	start := 0
	for _, end := range b.ends {
		b.cells, start = append(b.cells, b.text[start:end:end]), end
	}
	return b.cells
}

// AppendFloat writes a number of 32 or 64 bits so that no decimal comma can misread it:
// 1.2340, not 1.234.
func AppendFloat(dst []byte, v float64, bits int) []byte {
	if size := math.Abs(v); size >= 1e20 || size < 1e-9 && size > 0 {
		return strconv.AppendFloat(dst, v, 'e', -1, bits)
	}
	start := len(dst)
	dst = strconv.AppendFloat(dst, v, 'f', -1, bits)
	if threeDecimals := len(dst)-start > 4 && dst[len(dst)-4] == '.'; threeDecimals {
		return append(dst, '0')
	}
	return dst
}

// AppendTime writes a time in UTC that stands for no zone. At midnight it writes the date alone.
func AppendTime(dst []byte, t time.Time) []byte {
	if t.Equal(t.Truncate(24 * time.Hour)) {
		return t.AppendFormat(dst, time.DateOnly)
	}
	return t.AppendFormat(dst, "2006-01-02 15:04:05.999999")
}

// AppendZonedTime writes a time with its offset from UTC.
func AppendZonedTime(dst []byte, t time.Time) []byte {
	return t.AppendFormat(dst, "2006-01-02 15:04:05.999999Z07:00")
}

// AllNumbers reports whether a header has only numbers for names, so that it would be taken
// for a row of data. Over a first column of row numbers, as pandas prints it, it is not.
func AllNumbers(names []string) bool {
	for _, name := range names {
		if _, err := strconv.ParseUint(name, 10, 64); err != nil {
			return false
		}
	}
	return len(names) > 0
}
