package calendar

import (
	"slices"
	"sort"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// Stamping is what the times of day in an asset's stamps mean.
type Stamping int

// The stampings.
const (
	// SameDay is one quote a day. The time and the zone say nothing.
	SameDay Stamping = iota
	// NextDay is one quote a day at a local midnight east of Greenwich, written in UTC,
	// so that Monday's falls on Sunday.
	NextDay
	// Intraday is several quotes a day.
	Intraday
)

// StampingOf judges an asset's stamps, as written and in any order. It sorts them.
// inUTC says that none names another zone.
func StampingOf(times []int64, inUTC bool) Stamping {
	slices.Sort(times)
	times = slices.Compact(times)
	var weekdays [7]int
	late := inUTC
	for i, t := range times {
		if i > 0 && parse.Midnight(t) == parse.Midnight(times[i-1]) {
			return Intraday
		}
		weekdays[weekday(t)]++
		late = late && t-parse.Midnight(t) >= 11*day/24
	}
	sundaysNotFridays := weekdays[time.Sunday] > 0 && weekdays[time.Friday] == 0
	if late && sundaysNotFridays && len(times) > 1 && unitOf(MedianStep(times)) < Week {
		return NextDay
	}
	return SameDay
}

// Clock is the one clock on which intraday stamps with zones are joined: that of the
// first such asset, held at its first offset so that time never runs backwards. The
// zero value has seen no zone.
type Clock struct {
	offset int64
	// changes are the moments at which that asset's offset changed, as for summer time.
	changes []change
}

type change struct {
	at    int64 // on the common clock
	ahead int64 // how far the written clock is ahead from then on
}

// Set reports whether the clock follows an asset.
func (c *Clock) Set() bool { return c.changes != nil }

// Follow makes the clock that of an asset, from its stamps as written and their offsets.
func (c *Clock) Follow(times, offsets []int64) {
	c.offset = offsets[0]
	for i, t := range times {
		c.changes = append(c.changes, change{c.Join(t, offsets[i]), offsets[i] - c.offset})
	}
	sort.Slice(c.changes, func(a, b int) bool { return c.changes[a].at < c.changes[b].at })
	c.changes = slices.Clone(slices.CompactFunc(c.changes, func(a, b change) bool { return a.ahead == b.ahead }))
}

// Join puts a stamp with an offset from UTC on the common clock.
func (c *Clock) Join(written, offset int64) int64 { return written - offset + c.offset }

// Local puts a time without a zone on the common clock, as if the first asset had written it.
func (c *Clock) Local(written int64) int64 { return written - c.ahead(written) }

// Written is a moment as the first asset would write it.
func (c *Clock) Written(t int64) int64 { return t + c.ahead(t) }

func (c *Clock) ahead(t int64) int64 {
	if !c.Set() {
		return 0
	}
	after := sort.Search(len(c.changes), func(i int) bool { return c.changes[i].at > t })
	return c.changes[max(0, after-1)].ahead
}
