package table

import (
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// lateColumns asks for another pass: some columns that were empty in the sample have numbers later.
type lateColumns []int

func (lateColumns) Error() string { return "some columns start after the sample" }

// withNumbers returns those of some columns that have a number between two lines.
func (r *reading) withNumbers(columns []int, from, to int) (found lateColumns) {
	if from >= to {
		return nil
	}
	rows, err := r.open()
	if err != nil {
		return nil
	}
	for row, err := rows.Next(); err == nil && row.Line <= to && len(found) < len(columns); row, err = rows.Next() {
		cells := rows.Cells(row)
		for _, i := range columns {
			hasNumber := parse.Classify(layout.CellAt(cells, i)) == parse.Numeric
			if row.Line > from && hasNumber && !slices.Contains(found, i) {
				found = append(found, i)
			}
		}
	}
	return found
}

// lastLine is that of the last row of data, or zero if no asset was wanted.
func (t *Table) lastLine() (last int) {
	for r := range t.Rows() {
		last = max(last, t.lines.at(r))
	}
	return last
}
