package table

import (
	"math"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// This file lays out a long table that has no dates. Its assets are joined on a column that
// numbers the periods, or without one row by row.

func (b *body) undatedLong() bool { return !b.dated() && b.layout.Shape == layout.Long }

// addUndated gives an owner the value in room, even a missing one, which holds its place.
func (b *body) addUndated(o *owner, line int, cells [][]byte) {
	step, err := strconv.ParseInt(string(layout.CellAt(cells, b.layout.Step)), 10, 32)
	b.scatter.unnumbered = b.scatter.unnumbered || err != nil
	o.add(b.values[0], int32(step), line)
	b.noteCurrency(&o.Column, cells, b.layout.Picks[0], b.values[0])
}

// sharedSteps are the periods' numbers in order. They are nil unless each row has one, and
// some assets have the same: else they only count the file's rows.
func (s *scatter) sharedSteps() []int32 {
	var steps []int32
	for _, o := range s.owners {
		o.each(func(at *spot, _ float64) { steps = append(steps, at.row) })
	}
	slices.Sort(steps)
	if distinct := slices.Compact(steps); !s.unnumbered && len(distinct) < len(steps) {
		return distinct
	}
	return nil
}

func (b *body) finishUndated() error {
	t, s := b.table, b.scatter
	steps := s.sharedSteps()
	if err := b.settleOwners(stamping{}); err != nil || len(t.Names) == 0 {
		return err
	}
	n, rows := len(s.owners), len(steps)
	if steps == nil {
		rows = s.owners[0].count
		if other := slices.IndexFunc(s.owners, func(o *owner) bool { return o.count != rows }); other >= 0 {
			return b.errorf("has no dates, and %s has %s but %s has %d, so they cannot be joined row by row; "+
				"add a column of dates, or choose with %s",
				text.Quote(t.Names[0]), text.Count(rows, "row"), text.Quote(t.Names[other]), s.owners[other].count,
				message.Setting("Assets"))
		}
	}
	if rows*n > b.MaxCells {
		return TooMany(b.Name, b.MaxCells)
	} else if err := memory.Check(rows * n); err != nil {
		return b.errorf("%w", err)
	}
	t.Values = slices.Repeat([]float64{math.NaN()}, rows*n)
	repeatedOn := 0
	for asset, o := range s.owners {
		row := -1
		o.each(func(at *spot, value float64) {
			row++
			if steps != nil {
				row, _ = slices.BinarySearch(steps, at.row)
			}
			if before := t.Row(row)[asset]; !math.IsNaN(before) && before != value && repeatedOn == 0 {
				repeatedOn = int(at.line)
			}
			at.row, t.Row(row)[asset] = int32(row), value
		})
		o.values = nil
	}
	if repeatedOn > 0 {
		return b.cellErrorf(repeatedOn, b.layout.Step, "the asset has this period twice, with different values; "+
			"remove one of the rows, or add a column of dates")
	}
	if steps == nil && n > 1 {
		t.Warnf("has no dates, so its assets were joined row by row")
	}
	return nil
}
