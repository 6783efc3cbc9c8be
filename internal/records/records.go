// Package records maps a small table with fixed columns to structs, through gocsv,
// and keeps each row's line for messages.
package records

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gocarina/gocsv"
)

// Table is a header and its rows. The zero value is empty.
type Table struct{ rows [][]string }

// Add takes the cells of a line. The first line with two filled cells is the header;
// what is above it, and empty rows, are skipped.
func (t *Table) Add(line int, cells []string) error {
	record, filled := []string{strconv.Itoa(line)}, 0
	for _, cell := range cells {
		cell = strings.TrimSpace(cell)
		if cell != "" {
			filled++
		}
		record = append(record, cell)
	}
	switch {
	case len(t.rows) == 0 && filled >= 2:
		for i, name := range record {
			record[i] = strings.ToLower(name)
		}
		record[0] = "#line"
		t.rows = append(t.rows, record)
	case len(t.rows) > 0 && filled > 0:
		width := len(t.rows[0])
		if strings.Join(record[min(len(record), width):], "") != "" {
			return fmt.Errorf("line %d has more cells than the header; put quotes around a number with a comma", line)
		}
		t.rows = append(t.rows, append(record, make([]string, width)...)[:width])
	}
	return nil
}

// Len counts the rows below the header.
func (t *Table) Len() int { return max(0, len(t.rows)-1) }

// Has tells whether the header has a column of that name, in lower case.
func (t *Table) Has(name string) bool { return len(t.rows) > 0 && slices.Contains(t.rows[0], name) }

// Decode makes a T of each row. T's csv tags name the columns in lower case, and the
// tag "#line" receives the line.
func Decode[T any](t *Table) (rows []T, err error) {
	if t.Len() > 0 {
		err = gocsv.UnmarshalCSV(&reader{t.rows}, &rows)
	}
	return rows, err
}

// reader is a [gocsv.CSVReader] of rows in memory.
type reader struct{ rows [][]string }

func (r *reader) ReadAll() ([][]string, error) { return r.rows, nil }

func (r *reader) Read() ([]string, error) {
	if len(r.rows) == 0 {
		return nil, io.EOF
	}
	first := r.rows[0]
	r.rows = r.rows[1:]
	return first, nil
}
