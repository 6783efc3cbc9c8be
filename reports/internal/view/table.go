// Package view decides what is said about each result: which rows, which benchmark, which
// figures and which sentences. A view is computed once, and the renderers beside this
// package lay it out for a terminal, for programs, as charts and as a page.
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
		t.Rows[k] = slices.Concat([]Cell{word(r.MarkedTitle())}, t.Rows[k][1:])
	}
	return t
}

func newTable(titles ...string) Table {
	var t Table
	for _, title := range titles {
		t.Columns = append(t.Columns, Column{Title: title})
	}
	return t
}

func (t *Table) add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

func word(s string) Cell { return Cell{s, math.NaN()} }

func share(v float64, decimals int) Cell { return Cell{Percent(v, decimals), v} }

func plain(v float64, decimals int) Cell { return Cell{Fixed(v, decimals), v} }

func amount(v float64) Cell { return Cell{Money(v), v} }

// unbounded is [plain] for a figure that is truly infinite once all is lost.
func unbounded(v float64, decimals int) Cell {
	if math.IsInf(v, 1) {
		return Cell{"infinite", v}
	}
	return plain(v, decimals)
}
