package cover

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/bsm-backtest/backtest/bsm/internal/scan"
	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	maxSize    = 2_000_000 // rows, and columns
	maxEntries = 20_000_000
	maxBytes   = 1 << 29
)

// Read reads either of the OR-Library's set-covering layouts. Both begin with the numbers of
// rows and columns. The usual one has the columns' costs, then for each row a count and that
// many columns, from 1. That of the rail instances has for each column its cost, a count and
// that many rows. A file that fits both is read in the usual one.
//
// Every need and entry is 1. A file may have 2,000,000 rows, as many columns, and 20,000,000
// entries. Errors call it name.
func Read(r io.Reader, name string) (Problem, error) {
	content, err := io.ReadAll(io.LimitReader(scan.Decoded(r), maxBytes+1))
	if err != nil {
		return Problem{}, fmt.Errorf("%s: %w", name, err)
	} else if len(content) > maxBytes {
		return Problem{}, fmt.Errorf("%s: is larger than the limit of 512 MiB", name)
	}
	p, err := read(content, name, byRows)
	if err == nil {
		return p, nil
	}
	p, otherErr := read(content, name, byColumns)
	if otherErr == nil || looksByColumns(content) {
		return p, otherErr
	}
	return Problem{}, err
}

// looksByColumns reports whether the lines after the first are each a cost, a count and that
// many more numbers. It only chooses which error to give.
func looksByColumns(content []byte) bool {
	lines := bytes.SplitN(bytes.TrimSpace(content), []byte("\n"), 6)
	for _, line := range lines[1:max(1, len(lines)-1)] {
		if words := bytes.Fields(line); len(words) < 3 || string(words[1]) != strconv.Itoa(len(words)-2) {
			return false
		}
	}
	return len(lines) > 3
}

func read(content []byte, name string, layout func(s *scan.Scanner, rows, columns int) Problem) (Problem, error) {
	s := scan.New(bytes.NewReader(content), name)
	s.Free, s.Comments = true, "#"
	p := layout(s, s.Int("the number of rows", 1, maxSize), s.Int("the number of columns", 1, maxSize))
	if s.Err() != nil {
		return Problem{}, s.Err()
	}
	return p, nil
}

func byRows(s *scan.Scanner, rows, columns int) (p Problem) {
	for j := 1; j <= columns && s.Err() == nil; j++ {
		p.Costs = append(p.Costs, s.Amount("the cost of column "+strconv.Itoa(j)))
	}
	lastRow := make([]int, len(p.Costs)+1) // the last row that named each column
	for i, entries := 1, 0; i <= rows && s.Err() == nil; i++ {
		count := s.Int("the count of row "+strconv.Itoa(i), 0, columns)
		if count == 0 {
			s.Failf(uncovered, i)
		}
		entries += count
		if entries > maxEntries {
			s.Failf("row %d takes the file past the limit of %s entries", i, text.Grouped(maxEntries))
		}
		row, what := Row{Need: 1, Entries: make([]Entry, 0, count)}, "a column of row "+strconv.Itoa(i)
		for k := 0; k < count && s.Err() == nil; k++ {
			if j := s.Int(what, 1, columns); lastRow[j] != i { // a set has each member once
				lastRow[j], row.Entries = i, append(row.Entries, Entry{Column: j - 1, Value: 1})
			}
		}
		p.Rows = append(p.Rows, row)
	}
	s.End("the last of the " + text.Count(rows, "row"))
	return p
}

const uncovered = "row %d is covered by no column; give it one, or leave it out"

func byColumns(s *scan.Scanner, rows, columns int) Problem {
	p := Problem{Rows: make([]Row, rows)}
	for j, entries := 0, 0; j < columns && s.Err() == nil; j++ {
		p.Costs = append(p.Costs, s.Amount("a column's cost"))
		count := s.Int("a column's count", 0, rows)
		entries += count
		if entries > maxEntries {
			s.Failf("column %d takes the file past the limit of %s entries", j+1, text.Grouped(maxEntries))
		}
		for k := 0; k < count && s.Err() == nil; k++ {
			row := &p.Rows[cmp.Or(s.Int("a column's row", 1, rows), 1)-1]
			if last := len(row.Entries) - 1; last < 0 || row.Entries[last].Column != j {
				row.Need, row.Entries = 1, append(row.Entries, Entry{Column: j, Value: 1})
			}
		}
	}
	s.End("the last of the " + text.Count(columns, "column"))
	for i := 0; i < rows && s.Err() == nil; i++ {
		if p.Rows[i].Entries == nil {
			s.Failf(uncovered, i+1)
		}
	}
	return p
}
