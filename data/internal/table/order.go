package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// sortRows sorts the rows by date, and drops repeats. Unless keepEmpty is set, it drops those with no value.
func (t *Table) sortRows(keepEmpty bool) error {
	defer t.lines.compact()
	t.keepRows(func(r int) bool {
		return keepEmpty || slices.ContainsFunc(t.Row(r), func(v float64) bool { return !math.IsNaN(v) })
	})
	if t.Times == nil {
		return nil
	}
	if !keepEmpty {
		t.dropRepeatedDates()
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
				conflict = t.conflict(i, t.Times[r], [2]float64{before, v}, [2]int{t.lines.at(last), t.lines.at(r)})
			}
		}
		return false
	})
	return conflict
}

// repeatedDate is the error for a date with two values, on two lines.
type repeatedDate struct {
	error
	lines [2]int
}

func (e repeatedDate) Unwrap() error { return e.error }

func (t *Table) conflict(asset int, time int64, values [2]float64, lines [2]int) error {
	label := text.Short(t.Names[asset], 60) + " on " + timeline.Format(time)
	advice := message.New("remove one of the rows")
	if t.Layout.CouldTakeID() {
		advice = message.New("%s, or if they are different assets', name the column that says whose with %s",
			advice, message.Setting("IDColumn"))
	}
	problem := message.New("the date is repeated with another value: %v here, %v on line %d; %s",
		values[1], values[0], lines[0], advice)
	return repeatedDate{inCell(t.File, lines[1], t.position(asset, time), label, problem), lines}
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
			t.lines.list[kept] = t.lines.list[r]
			if t.Times != nil {
				t.Times[kept] = t.Times[r]
			}
		}
		kept++
	}
	t.Values, t.lines.list = t.Values[:kept*len(t.Names)], t.lines.list[:kept]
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
			t.lines.list[r], t.lines.list[next] = t.lines.list[next], t.lines.list[r]
		}
		from[r] = r
	}
}
