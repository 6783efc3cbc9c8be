// Package view has the words for a finished result: the rows' names, the answer, the warnings, and
// the tables and numbers that sections are made of. A view is made once, for every output.
package view

import (
	"math"
	"slices"
)

// Table is cells for people. Its first column names the row.
type Table struct {
	Columns []Column
	Rows    [][]Cell
	// runs has the run of each row, in a table of runs.
	runs []*Row
}

// Column is a title, and what it means.
type Column struct{ Title, Meaning string }

// Cell is a text, and the number that it sorts by, or NaN.
type Cell struct {
	Text  string
	Value float64
}

// Titled returns the table with each run under its plain title, for where there is room.
func (t Table) Titled() Table {
	t.Rows = slices.Clone(t.Rows)
	for k, r := range t.runs {
		t.Rows[k] = slices.Concat([]Cell{Word(r.MarkedTitle())}, t.Rows[k][1:])
	}
	return t
}

// NewTable has those columns, and no rows.
func NewTable(titles ...string) Table {
	var t Table
	for _, title := range titles {
		t.Columns = append(t.Columns, Column{Title: title})
	}
	return t
}

// Add adds a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// Word is a cell without a number.
func Word(s string) Cell { return Cell{s, math.NaN()} }

// Share is a cell in percent.
func Share(v float64, decimals int) Cell { return Cell{Percent(v, decimals), v} }

// Plain is a cell with a plain number.
func Plain(v float64, decimals int) Cell { return Cell{Fixed(v, decimals), v} }

func amount(v float64) Cell { return Cell{Money(v), v} }

// unbounded is [Plain] for a figure that is truly infinite once all is lost.
func unbounded(v float64, decimals int) Cell {
	if math.IsInf(v, 1) {
		return Cell{"infinite", v}
	}
	return Plain(v, decimals)
}
