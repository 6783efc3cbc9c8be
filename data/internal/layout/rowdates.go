package layout

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// This file reads a row's date, once the rules have found where it is.

// CellAt is a row's cell in a column, or nil.
func CellAt(cells [][]byte, column int) []byte {
	if column >= 0 && column < len(cells) {
		return cells[column]
	}
	return nil
}

// OfRow reads a row's date and time.
func (d *Dates) OfRow(cells [][]byte) (stamp parse.Stamp, ok bool) {
	written := CellAt(cells, d.Column)
	switch {
	case d.Holds == DayAlone:
		day, _ := strconv.Atoi(string(written))
		return parse.On(d.Year, 1, day)
	case d.Holds == MonthAlone:
		return parse.On(anyYear, monthOf(string(written)), 1)
	case d.Month != Absent || d.Day != Absent:
		stamp, ok = d.ofParts(cells)
	default:
		stamp, ok = d.OfCell(written)
	}
	if clock := CellAt(cells, d.Clock); ok && len(clock) > 0 {
		stamp.Clock, stamp.Zone, ok = clockOf(clock)
	}
	return stamp, ok
}

// ofParts reads a date from a column for each part. In a grid of days, the month is January
// until a value's column tells.
func (d *Dates) ofParts(cells [][]byte) (parse.Stamp, bool) {
	part := func(column int) int {
		if column == Absent {
			return 1
		}
		return monthOf(string(CellAt(cells, column)))
	}
	month := part(d.Month)
	if d.Quarters && !bytes.ContainsAny(CellAt(cells, d.Month), "Qq") {
		month *= 3
	}
	stamp, ok := parse.On(part(d.Column), month, part(d.Day))
	if d.Day == Absent {
		stamp = stamp.InMonth(month)
	}
	return stamp, ok
}

// anyYear stands in for the year of a row that has only a month.
const anyYear = 2000

// OfColumn is the date of a value whose column gives all or part of it, and its row the rest.
// It reports false for a day that the month does not have.
func (d *Dates) OfColumn(row parse.Stamp, pick Pick) (parse.Stamp, bool) {
	switch {
	case d.Holds == MonthAlone:
		return pick.Heading.InMonth(row.Month()), true
	case pick.Month == 0:
		return pick.Heading, true
	case d.Holds == DayAlone || d.Day != Absent:
		return row.OnSameDayIn(pick.Month)
	}
	return row.InMonth(pick.Month), true
}

// OfCell reads one date.
func (d *Dates) OfCell(written []byte) (parse.Stamp, bool) {
	if d.Numbering == 0 {
		if stamp, ok := d.Format.Date(written); ok || d.Serials == 0 || d.Format != "" {
			return stamp, ok
		}
	}
	for _, mark := range [...]parse.Mark{parse.Point, parse.Comma} {
		if v, _, ok := parse.Number(written, mark); ok {
			return cmp.Or(d.Numbering, d.Serials).Date(v)
		}
	}
	return parse.Date(written)
}

// clockOf reads a time from a column of its own: 09:30, or 93000.
func clockOf(written []byte) (time.Duration, parse.Zone, bool) {
	if isWhole(string(written)) && len(written) <= 6 {
		s := fmt.Sprintf("%06s", written)
		written = []byte(s[:2] + ":" + s[2:4] + ":" + s[4:])
	}
	return parse.Clock(written)
}
