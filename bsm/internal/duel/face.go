package duel

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// These are shares of a column's usual weight. The floor is also times the gap.
const (
	entrantShare = 0.1
	idleShare    = 0.01
	columnFloor  = 0.001
)

// rowFloor, times the gap, is the most weight that the rows' floors hold between them.
const rowFloor = 0.02

// admit drops the columns that are small and on their way down, and takes the replies that beat
// their group's mixture.
func (d *duel) admit(replies [][]Column, gap float64) {
	total := floats.Dot(d.load, d.rows.x)
	for k := range d.groups {
		g := &d.groups[k]
		for j, c := range g.columns {
			g.payoffs[j] = c.Dot(d.rows.x)
		}
		value, share := floats.Dot(g.payoffs, g.x), 1/float64(len(g.x))
		gains := func(payoff float64) bool { return d.length*(value-payoff) > 0 }
		// A usual weight is an equal share, or less if that would give some row the whole payoff.
		usual := func(c Column) float64 { return min(share, total/floats.Max(c.Values)) }

		var columns []Column
		var x, sum []float64
		present, mean := make(map[uint64]bool, len(g.x)), normalised(g.sum)
		for j, c := range g.columns {
			if idle := max(g.x[j], mean[j]) < idleShare*d.caution*usual(c); !idle || gains(g.payoffs[j]) {
				columns, x, sum, present[c.ID] = append(columns, c), append(x, g.x[j]), append(sum, g.sum[j]), true
			}
		}
		for _, c := range replies[k] {
			if !present[c.ID] && gains(c.Dot(d.rows.x)) {
				columns, x, sum = append(columns, c), append(x, entrantShare*usual(c)), append(sum, 0)
			}
		}
		*g = group{newSide(x, sum), columns, make([]float64, len(x))}
		for j, c := range columns {
			g.floors[j] = columnFloor * d.caution * gap * usual(c)
		}
	}
	d.addUp()
	d.setRowFloors(rowFloor*d.caution*gap, total)
}

// setRowFloors shares some weight among the rows. Where they minimise, a row with a large entry
// gets less, so that its floor does not matter to that column's payoff.
func (d *duel) setRowFloors(weight, total float64) {
	const rowsAColumn = 20
	peaks := slices.Repeat([]float64{total}, d.Rows)
	for _, g := range d.groups {
		for j := 0; j < len(g.columns) && !d.RowsMaximise; j++ {
			for k, i := range g.columns[j].Rows {
				peaks[i] = max(peaks[i], g.columns[j].Values[k])
			}
		}
	}
	for i, peak := range peaks {
		d.rows.floors[i] = weight * min(1/float64(d.Rows), total/peak/rowsAColumn)
	}
}
