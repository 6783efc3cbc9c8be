// Package logwealth has the log wealth of fixed weights, Σ_t ln⟨c_t, x⟩, as an objective for
// package activeset, and the passes over a table of growths that such objectives are made of.
package logwealth

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// spareColumns is how many columns a table keeps beyond twice those that are in use.
const spareColumns = 32

// Table has a row of growths for each period, and a column for each asset. It is given as rows,
// and copies out the columns that are asked for. The zero value is empty.
type Table struct {
	rows, last []float64
	columns    [][]float64 // of each asset; one that is short lacks the last periods
	copied     []int       // the assets whose columns have a buffer
	free       [][]float64 // buffers that no column has
	single     []float64   // a column that is not kept
	partial    []float64   // each block's sums
}

// Reset makes the table some row-major rows, and one more.
func (t *Table) Reset(rows, last []float64) {
	t.rows = nil
	t.Extend(rows, last)
}

// Extend is Reset for rows that agree with the table's as far as both go. The last row may differ.
func (t *Table) Extend(rows, last []float64) {
	if len(t.columns) != len(last) {
		t.columns, t.copied = make([][]float64, len(last)), nil
	}
	same := min(len(rows), len(t.rows)) / len(last)
	for _, i := range t.copied {
		t.columns[i] = t.columns[i][:min(len(t.columns[i]), same)]
	}
	t.rows, t.last = rows, last
}

// Assets is the number of columns.
func (t *Table) Assets() int { return len(t.last) }

// Periods is the number of rows.
func (t *Table) Periods() int { return len(t.rows)/len(t.last) + 1 }

// Row is the growths of one period.
func (t *Table) Row(period int) []float64 {
	if n := len(t.last); period*n < len(t.rows) {
		return t.rows[period*n:][:n]
	}
	return t.last
}

// Columns returns the columns of some ascending assets, and reuses dst for them. They hold until
// the next call.
func (t *Table) Columns(dst [][]float64, assets []int) [][]float64 {
	if len(t.copied) > 2*len(assets)+spareColumns {
		t.copied = slices.DeleteFunc(t.copied, func(i int) bool {
			_, wanted := slices.BinarySearch(assets, i)
			if !wanted {
				t.free, t.columns[i] = append(t.free, t.columns[i]), nil
			}
			return !wanted
		})
	}
	t.fill(assets)
	dst = dst[:0]
	for _, i := range assets {
		dst = append(dst, t.columns[i])
	}
	return dst
}

// Column returns one more column, and leaves those of Columns alone. It holds until the next call
// of either.
func (t *Table) Column(asset int) []float64 {
	if t.columns[asset] != nil || len(t.copied) < spareColumns {
		t.fill([]int{asset})
		return t.columns[asset]
	}
	closed := t.Periods() - 1
	t.single = slices.Grow(t.single[:0], closed+1)[:closed]
	if closed > 0 {
		gather(t.single, t.rows[asset:], t.Assets())
	}
	return append(t.single, t.last[asset])
}

// fill copies from the rows whatever the columns of some assets lack.
func (t *Table) fill(assets []int) {
	n, periods := t.Assets(), t.Periods()
	first := periods
	for _, i := range assets {
		if t.columns[i] == nil {
			t.copied = append(t.copied, i)
			if last := len(t.free) - 1; last >= 0 {
				t.columns[i], t.free = t.free[last][:0], t.free[:last]
			}
		}
		first = min(first, len(t.columns[i]))
		t.columns[i] = withRoom(t.columns[i], periods)
	}
	const tile = 64 // rows read together, so that neighbouring assets share cache lines
	for from := first; from < periods; from += tile {
		to := min(from+tile, periods-1)
		for _, i := range assets {
			if c := t.columns[i]; len(c) < to {
				gather(c[len(c):to], t.rows[len(c)*n+i:], n)
				t.columns[i] = c[:to]
			}
		}
	}
	for _, i := range assets {
		if len(t.columns[i]) < periods {
			t.columns[i] = append(t.columns[i], t.last[i])
		}
	}
}

// withRoom returns v with room for n values. Its first buffer comes from make, which does not
// write to memory that is new to the process: the first write to a page costs more than a pass.
func withRoom(v []float64, n int) []float64 {
	if v == nil {
		return make([]float64, 0, n)
	}
	return slices.Grow(v, max(0, n-len(v)))
}

func gather(dst, src []float64, stride int) {
	for t := range dst {
		dst[t] = src[t*stride]
	}
}

// Ruinous reports whether every asset loses everything in some period.
func (t *Table) Ruinous() bool {
	for period := range t.Periods() {
		if row := t.Row(period); row[0] == 0 && floats.Max(row) == 0 {
			return true
		}
	}
	return false
}

// Widen returns weights like x that keep something in every period. They are in proportion to
// the caps, on the assets of x and on the best asset of each period in which those lose everything.
func (t *Table) Widen(x, caps []float64) []float64 {
	wider := make([]float64, len(x))
	var held []int
	for i, weight := range x {
		if weight > 0 {
			held = append(held, i)
		}
	}
	for period := range t.Periods() {
		if row := t.Row(period); !slices.ContainsFunc(held, func(i int) bool { return row[i] > 0 }) {
			held = append(held, floats.MaxIdx(row))
		}
	}
	for _, i := range held {
		wider[i] = caps[i]
	}
	floats.Scale(1/max(1, floats.Sum(wider)), wider)
	return wider
}
