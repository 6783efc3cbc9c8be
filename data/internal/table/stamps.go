package table

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// This file settles what times of day mean. Each asset is judged by its own stamps, so
// that it reads the same in a file of its own and beside others.

func hasClocks(times []int64) bool {
	return slices.ContainsFunc(times, func(t int64) bool { return t != parse.Midnight(t) })
}

func stampingOf(times []int64, zones []parse.Zone, rows []int32) calendar.Stamping {
	own, inUTC := make([]int64, len(rows)), true
	for k, r := range rows {
		own[k], inUTC = times[r], inUTC && (zones == nil || zones[r].Offset() == 0)
	}
	return calendar.StampingOf(own, inUTC)
}

// restamp replaces the times of some rows by what they stand for.
func (b *body) restamp(zones []parse.Zone, rows []int32, stamping calendar.Stamping) {
	t := b.table
	if stamping != calendar.Intraday {
		for _, r := range rows {
			if t.Times[r] = parse.Midnight(t.Times[r]); stamping == calendar.NextDay {
				t.Times[r] += parse.Day
			}
		}
		return
	}
	if zones == nil || b.Clock == nil {
		t.Zoneless = true
		return
	}
	if !b.Clock.Set() {
		times, offsets := make([]int64, len(rows)), make([]int64, len(rows))
		for k, r := range rows {
			times[k], offsets[k] = t.Times[r], zones[r].Offset()
		}
		b.Clock.Follow(times, offsets)
	}
	for _, r := range rows {
		if zones[r] == 0 {
			t.Times[r] = b.Clock.Local(t.Times[r])
		} else {
			t.Times[r] = b.Clock.Join(t.Times[r], zones[r].Offset())
		}
	}
}

func (b *body) noteStamping(stamping calendar.Stamping, assets ...string) {
	if stamping == calendar.NextDay {
		b.table.Shifted = append(b.table.Shifted, assets...)
	}
}

// arrangeWide sorts a table that has a column an asset.
func (b *body) arrangeWide(zones []parse.Zone) error {
	t := b.table
	if t.Exported || !hasClocks(t.Times) {
		return t.sortRows()
	}
	all := make([]int32, t.Rows())
	for r := range all {
		all[r] = int32(r)
	}
	whole := stampingOf(t.Times, zones, all)
	var own []int32
	for asset := range t.Names {
		own = own[:0]
		for _, r := range all {
			if !math.IsNaN(t.Row(int(r))[asset]) {
				own = append(own, r)
			}
		}
		if len(own) < len(all) && len(own) > 2 && stampingOf(t.Times, zones, own) != whole {
			return b.melt(zones)
		}
	}
	b.restamp(zones, all, whole)
	b.noteStamping(whole, t.Names...)
	return t.sortRows()
}

// melt lays a wide table out afresh, when its assets' stamps mean different things.
func (b *body) melt(zones []parse.Zone) error {
	t, n := b.table, len(b.table.Names)
	var long struct {
		values       []float64
		times        []int64
		lines, owner []int32
		zones        []parse.Zone
	}
	for k, v := range t.Values {
		if r := k / n; !math.IsNaN(v) {
			long.values, long.times = append(long.values, v), append(long.times, t.Times[r])
			long.lines, long.owner = append(long.lines, t.lines[r]), append(long.owner, int32(k%n))
			if zones != nil {
				long.zones = append(long.zones, zones[r])
			}
		}
	}
	t.Values, t.Times, t.lines = long.values, long.times, long.lines
	return b.pivot(long.owner, long.zones)
}
