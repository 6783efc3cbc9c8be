package table

import (
	"cmp"
	"math"
	"slices"
)

// sortRows drops the rows with no value, sorts the rest by date, and drops repeats.
func (t *Table) sortRows() error {
	t.keepRows(func(r int) bool { return slices.ContainsFunc(t.Row(r), func(v float64) bool { return !math.IsNaN(v) }) })
	if t.Times == nil {
		return nil
	}
	if !slices.IsSorted(t.Times) {
		t.permute()
	}
	var conflict error
	last := 0 // where the row before has been moved to
	t.keepRows(func(r int) bool {
		if r == 0 {
			return true
		}
		if t.Times[r] != t.Times[last] {
			last++
			return true
		}
		for i, v := range t.Row(r) {
			if before := t.Row(last)[i]; conflict == nil && cmp.Compare(v, before) != 0 {
				conflict = t.conflict(r, i, v, before, int(t.lines[last]))
			}
		}
		return false
	})
	return conflict
}

func (t *Table) conflict(row, asset int, v, before float64, line int) error {
	return t.Errorf(row, asset, "the date is repeated with another value: %v here, %v on line %d; remove one of the rows", v, before, line)
}

// keepRows drops the rows for which keep is false, in place and in order.
func (t *Table) keepRows(keep func(r int) bool) {
	kept := 0
	for r := range t.Rows() {
		if !keep(r) {
			continue
		}
		if kept < r {
			copy(t.Row(kept), t.Row(r))
			if t.lines[kept] = t.lines[r]; t.Times != nil {
				t.Times[kept] = t.Times[r]
			}
		}
		kept++
	}
	t.Values, t.lines = t.Values[:kept*len(t.Names)], t.lines[:kept]
	if t.Times != nil {
		t.Times = t.Times[:kept]
	}
}

// permute sorts the rows by date without a second matrix.
func (t *Table) permute() {
	from := make([]int, len(t.Times))
	for r := range from {
		from[r] = r
	}
	slices.SortFunc(from, func(a, b int) int { return cmp.Or(cmp.Compare(t.Times[a], t.Times[b]), a-b) })
	spare := make([]float64, len(t.Names))
	for start := range from {
		r := start
		for ; from[r] != start; from[r], r = r, from[r] {
			next := from[r]
			copy(spare, t.Row(r))
			copy(t.Row(r), t.Row(next))
			copy(t.Row(next), spare)
			t.Times[r], t.Times[next] = t.Times[next], t.Times[r]
			t.lines[r], t.lines[next] = t.lines[next], t.lines[r]
		}
		from[r] = r
	}
}
