package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/internal/text"
)

// This file finds the odd row that repeats a date in a long history of prices.

// rowsForEachDropped is how many rows a table must have for each one that is dropped.
const rowsForEachDropped = 100

// dropRepeatedDates drops, with a warning, the rare rows whose date another row has a better claim to.
// A price that is left out changes no later wealth. A return would, so returns keep their error.
func (t *Table) dropRepeatedDates() {
	if t.Rows() < rowsForEachDropped {
		return
	}
	direction := cmp.Compare(t.Times[len(t.Times)-1], t.Times[0])
	var dropped []int
	for r := range t.Times {
		if t.isMisdated(r, direction) || t.isEarlierQuote(r, direction) {
			dropped = append(dropped, r)
		}
		if rowsForEachDropped*len(dropped) > t.Rows() {
			return
		}
	}
	dropped = slices.DeleteFunc(dropped, func(r int) bool { return !t.isContradicted(r) })
	if len(dropped) == 0 || !t.looksLikePrices() {
		return
	}
	var lines []string
	for _, r := range dropped {
		lines = append(lines, strconv.Itoa(t.lines.at(r)))
	}
	t.Warnf("left out, for repeating a date with another value: line %s; correct the date, or remove the wrong row", text.Few(lines))
	t.keepRows(func(r int) bool { return !slices.Contains(dropped, r) })
}

// isMisdated reports whether a row's date is out of line with the two rows on each side of it.
func (t *Table) isMisdated(r, direction int) bool {
	if r < 2 || r >= len(t.Times)-2 {
		return false
	}
	inOrder := func(a, b int) bool { return cmp.Compare(t.Times[b], t.Times[a]) == direction }
	beside := t.Times[r] == t.Times[r-1] || t.Times[r] == t.Times[r+1]
	fits := inOrder(r-1, r) && inOrder(r, r+1)
	return !fits && !beside && inOrder(r-2, r-1) && inOrder(r-1, r+1) && inOrder(r+1, r+2)
}

// isEarlierQuote reports whether a row is the first of two for the last date, as in a download
// that ends with the day's live quote.
func (t *Table) isEarlierQuote(r, direction int) bool {
	const near = 0.1
	if direction <= 0 || r != len(t.Times)-2 || t.Times[r] != t.Times[r+1] {
		return false
	}
	for i, earlier := range t.Row(r) {
		if later := t.Row(r + 1)[i]; !math.IsNaN(earlier) && !(math.Abs(later/earlier-1) < near) {
			return false
		}
	}
	return true
}

// isContradicted reports whether another row has a row's date and other values.
func (t *Table) isContradicted(r int) bool {
	for other, time := range t.Times {
		if time == t.Times[r] && slices.Compare(t.Row(other), t.Row(r)) != 0 {
			return true
		}
	}
	return false
}

// looksLikePrices reports whether no value is negative, and most are too large for relatives.
func (t *Table) looksLikePrices() bool {
	large, small := 0, 0
	for _, v := range t.Values {
		switch {
		case v < 0:
			return false
		case v > 2:
			large++
		case v >= 0:
			small++
		}
	}
	return large > small
}
