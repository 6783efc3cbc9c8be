package cover

import (
	"fmt"
	"io"

	"github.com/bsm-backtest/backtest/bsm/internal/scan"
	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	maxSize    = 2_000_000 // rows, and columns
	maxEntries = 20_000_000
)

// Read reads the OR-Library's set-covering layout: the numbers of rows and columns,
// the columns' costs, then for each row a count and that many columns, from 1. Every
// need and entry is 1. A file may have 2,000,000 rows, as many columns, and
// 20,000,000 entries. Errors call it name.
func Read(r io.Reader, name string) (Problem, error) {
	s := scan.New(r, name)
	s.Free, s.Comments = true, "#"
	rows, columns := s.Int("the number of rows", 1, maxSize), s.Int("the number of columns", 1, maxSize)
	var p Problem
	for j := 1; j <= columns && s.Err() == nil; j++ {
		p.Costs = append(p.Costs, s.Amount(fmt.Sprint("the cost of column ", j)))
	}
	lastRow := make([]int, len(p.Costs)+1) // the last row that named each column
	for i, entries := 1, 0; i <= rows && s.Err() == nil; i++ {
		count := s.Int(fmt.Sprint("the count of row ", i), 0, columns)
		if count == 0 {
			s.Failf("row %d is covered by no column; give it one, or leave it out", i)
		}
		if entries += count; entries > maxEntries {
			s.Failf("row %d takes the file past the limit of %s entries", i, text.Grouped(maxEntries))
		}
		row, what := Row{Need: 1}, fmt.Sprint("a column of row ", i)
		for k := 0; k < count && s.Err() == nil; k++ {
			if j := s.Int(what, 1, columns); lastRow[j] != i { // a set has each member once
				lastRow[j], row.Entries = i, append(row.Entries, Entry{Column: j - 1, Value: 1})
			}
		}
		p.Rows = append(p.Rows, row)
	}
	if s.End(fmt.Sprintf("the last of the %s", text.Count(rows, "row"))); s.Err() != nil {
		return Problem{}, s.Err()
	}
	return p, nil
}
