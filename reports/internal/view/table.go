// Package view decides what is said about each result: which rows, which benchmark, which
// figures and which sentences. A view is computed once, and the renderers beside this
// package lay it out for a terminal, for programs, as charts and as a page.
package view

import "math"

// Table is cells for people. Its first column names the row.
type Table struct {
	Columns []Column
	Rows    [][]Cell
}

// Column is a title, and what it means.
type Column struct{ Title, Meaning string }

// Cell is a text, and the number that it sorts by, or NaN.
type Cell struct {
	Text  string
	Value float64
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
