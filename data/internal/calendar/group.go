package calendar

import "math/bits"

// Group is some assets that are quoted on the same dates.
type Group struct {
	Names []string
	// Times are the dates of their file's rows, ascending. Groups of one file share the
	// slice. [Build] may replace it by one with the dates that those stand for.
	Times []int64
	// Quoted marks the rows on which they have a quote.
	Quoted Rows
	// FirstReturn is the row of the first value if the values are returns, whose first
	// quote is the start of that row's period. For prices it is −1.
	FirstReturn int
	// Lost is set if the last quote is zero.
	Lost bool
	// Resumes is the time of a quote after the last row, or zero.
	Resumes int64

	// From and To enclose the periods in which they are listed: From ≤ t < To. [Build]
	// sets them, and Halts.
	From, To int
	// Halts are the listed periods at whose end they have no quote.
	Halts []Span
	// Earlier is the number of periods before the first in which they were listed.
	Earlier int

	measured
	life
}

// Span is the periods From ≤ t < To.
type Span struct{ From, To int }

// Rows is a set of a file's rows.
type Rows []uint64

// NewRows has room for the rows below n.
func NewRows(n int) Rows { return make(Rows, (n+63)/64) }

// Add puts a row in the set.
func (s Rows) Add(row int) { s[row/64] |= 1 << (row % 64) }

// quotes appends the times of the group's quotes to dst.
func (g *Group) quotes(dst []int64) []int64 {
	for w, word := range g.Quoted {
		for ; word != 0; word &= word - 1 {
			dst = append(dst, g.Times[64*w+bits.TrailingZeros64(word)])
		}
	}
	return dst
}

// FirstQuote is the time of the group's first quote, or [Unknown] if it has none.
func (g *Group) FirstQuote() int64 {
	for w, word := range g.Quoted {
		if word != 0 {
			return g.Times[64*w+bits.TrailingZeros64(word)]
		}
	}
	return Unknown
}

// union merges two ascending lists into dst, without repeats.
func union(dst, a, b []int64) []int64 {
	for len(a) > 0 || len(b) > 0 {
		var next int64
		if len(b) == 0 || len(a) > 0 && a[0] <= b[0] {
			next, a = a[0], a[1:]
		} else {
			next, b = b[0], b[1:]
		}
		if len(dst) == 0 || dst[len(dst)-1] != next {
			dst = append(dst, next)
		}
	}
	return dst
}
