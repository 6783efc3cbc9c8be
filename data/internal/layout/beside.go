package layout

import (
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// This file finds the notes that stand beside a table, past an empty column.

// Cut is the row without its cells from a column on. Zero cuts nothing.
func (r Row) Cut(edge int) Row {
	if edge == 0 || len(r.Text) <= edge {
		return r
	}
	for _, class := range r.Class[edge:] {
		r.count[class]--
	}
	r.Text, r.Class = r.Text[:edge], r.Class[:edge]
	return r
}

// cutNotes cuts the notes off the sample's rows, and off those that the user named as the header.
func (s *Sample) cutNotes(named []Row) []Row {
	s.edge = s.emptyColumnBeforeNotes(slices.Concat(named, s.Above))
	if s.edge == 0 {
		return named
	}
	cut := func(rows []Row) (kept []Row) {
		for _, row := range rows {
			row = row.Cut(s.edge)
			if row.filled() > 0 {
				kept = append(kept, row)
			}
		}
		return kept
	}
	s.Above, s.Data = cut(s.Above), cut(s.Data)
	return cut(named)
}

// emptyColumnBeforeNotes is the first column that has no name and no value, with a table
// on its left and only notes on its right, or zero.
func (s Sample) emptyColumnBeforeNotes(above []Row) int {
	width := 0
	for _, row := range s.Data {
		width = max(width, len(row.Text))
	}
	hasNumbers := false
	for column := 0; column < width-1 && width <= 4*mostFields; column++ {
		named := len(above) > 0 && above[len(above)-1].At(column) != ""
		empty := !slices.ContainsFunc(s.Data, func(row Row) bool { return row.At(column) != "" })
		if hasNumbers && empty && !named && s.onlyNotes(column+1, width) {
			return column
		}
		hasNumbers = hasNumbers || s.usual(column) == parse.Numeric
	}
	return 0
}

// onlyNotes reports whether some columns hold sentences, or words and numbers in a few of the rows.
func (s Sample) onlyNotes(from, to int) bool {
	words := 0
	for column := from; column < to; column++ {
		texts, values := s.howMany(column, parse.Text), s.howMany(column, parse.Numeric)+s.howMany(column, parse.Dated)
		labelsEachRow := texts == len(s.Data) && s.distinct(column) < len(s.Data)
		if 2*values > len(s.Data) || labelsEachRow {
			return false
		}
		words += texts
	}
	return words > 0
}

func (d *detector) findEdge() {
	d.Edge = d.edge
	if d.Edge > 0 {
		d.Evidence = append(d.Evidence, notesBeside)
	}
}

const notesBeside = "past an empty column there are only notes"
