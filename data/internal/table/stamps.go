package table

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// This file settles what dates and times of day mean. Each asset is judged by its own
// stamps, so that it reads the same in a file of its own and beside others.

// stamping is some stamps, with their times as written.
type stamping struct {
	stamps []parse.Stamp
	times  []int64
}

// resolve decides the order of day and month. at gives the line and the column of a stamp.
func (b *body) resolve(stamps []parse.Stamp, at func(k int) (line, column int)) (stamping, error) {
	dates := parse.Resolve(stamps, b.Order)
	var problem error
	switch {
	case dates.Ambiguous:
		problem = message.New("day and month cannot be told apart: this date is %s with %s; say dmy or mdy",
			timeline.Format(dates.Times[dates.Bad]), message.Setting("DateOrder").To(dates.Order))
	case dates.Bad >= 0 && b.Order != "":
		problem = message.New("this date does not exist under %s", message.Setting("DateOrder").To(b.Order))
	case dates.Bad >= 0:
		problem = message.New("day and month are in another order than above, so no %s fits; write all dates one way",
			message.Setting("DateOrder"))
	case dates.Guessed:
		b.table.Warnf("dates could be read in another order; %s spaces them most evenly (%s)",
			dates.Order, message.Setting("DateOrder"))
	}
	if problem != nil {
		line, column := at(dates.Bad)
		return stamping{}, b.cellErrorf(line, column, "%w", problem)
	}
	b.table.Format.Order = dates.Order
	return stamping{stamps, dates.Times}, nil
}

func (s stamping) hasClocks() bool {
	return slices.ContainsFunc(s.stamps, func(stamp parse.Stamp) bool { return stamp.Clock != 0 })
}

// kindOf judges some of the stamps.
func (s stamping) kindOf(some []int32) calendar.Stamping {
	own, inUTC := make([]int64, len(some)), true
	for k, id := range some {
		own[k], inUTC = s.times[id], inUTC && s.stamps[id].Zone.Offset() == 0
	}
	return calendar.StampingOf(own, inUTC)
}

// adopt notes what some assets' stamps are, and sets the clock by the first with zones.
func (b *body) adopt(s stamping, some []int32, kind calendar.Stamping, assets ...string) {
	switch t := b.table; {
	case kind == calendar.NextDay:
		t.Shifted = append(t.Shifted, assets...)
	case kind != calendar.Intraday:
	case s.stamps[some[0]].Zone == 0:
		t.Zoneless = true
	case !b.Clock.Set():
		times, offsets := make([]int64, len(some)), make([]int64, len(some))
		for k, id := range some {
			times[k], offsets[k] = s.times[id], s.stamps[id].Zone.Offset()
		}
		b.Clock.Follow(times, offsets)
	}
}

// meant is the moment that a stamp stands for.
func (s stamping) meant(id int, kind calendar.Stamping, clock *calendar.Clock) int64 {
	switch written, zone := s.times[id], s.stamps[id].Zone; {
	case kind == calendar.SameDay:
		return timeline.Midnight(written)
	case kind == calendar.NextDay:
		return calendar.LocalDate(written)
	case zone != 0:
		return clock.Join(written, zone.Offset())
	default:
		return written
	}
}

// arrange dates and sorts a matrix that was read row by row.
func (b *body) arrange() error {
	t := b.table
	if !b.dated() {
		return t.sortRows(b.Weights)
	}
	dates, err := b.resolve(b.stamps, func(row int) (int, int) { return t.lines.at(row), b.layout.Dates.Column })
	if err != nil {
		return err
	}
	b.stamps = nil
	if !b.layout.Exported && dates.hasClocks() {
		all := make([]int32, t.Rows())
		for r := range all {
			all[r] = int32(r)
		}
		kind := dates.kindOf(all)
		if !t.stampAlike(dates, kind) {
			return b.melt(dates)
		}
		b.adopt(dates, all, kind, t.Names...)
		for r := range dates.times {
			dates.times[r] = dates.meant(r, kind, b.Clock)
		}
	}
	t.Times = dates.times
	if b.EveryRow {
		t.permute()
		return nil
	}
	return t.sortRows(b.Weights)
}

// stampAlike reports whether every asset's own stamps are of one kind.
func (t *Table) stampAlike(dates stamping, kind calendar.Stamping) bool {
	var own []int32
	for asset := range t.Names {
		own = own[:0]
		for r := range t.Rows() {
			if !math.IsNaN(t.Row(r)[asset]) {
				own = append(own, int32(r))
			}
		}
		if len(own) < t.Rows() && len(own) > 2 && dates.kindOf(own) != kind {
			return false
		}
	}
	return true
}

// melt lays a matrix out afresh, when its assets' stamps mean different things.
func (b *body) melt(dates stamping) error {
	t := b.table
	b.scatter = newScatter()
	for asset, name := range t.Names {
		o := b.scatter.newOwner(name, asset, t.Columns[asset])
		for r := range t.Rows() {
			if v := t.Row(r)[asset]; !math.IsNaN(v) {
				o.add(v, int32(r), t.lines.at(r))
			}
		}
		t.Columns[asset] = o.Column
	}
	return b.pivot(dates)
}
