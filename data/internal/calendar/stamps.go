package calendar

import (
	"slices"
	"sort"
	"time"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Stamping is what the times of day in an asset's stamps mean.
type Stamping int

// The stampings.
const (
	// SameDay is one quote a day. The time and the zone say nothing.
	SameDay Stamping = iota
	// NextDay is one quote a day at a local midnight east of Greenwich, written in UTC,
	// so that Monday's falls on Sunday. In London's winter it is midnight in UTC too.
	NextDay
	// Intraday is several quotes a day.
	Intraday
)

// StampingOf judges an asset's stamps, as written and in any order. It sorts them.
// inUTC says that none names another zone.
//
// Times from 11:00 to 23:59 UTC that fall on Sundays and never on Fridays are [NextDay], and so are London's
// midnights.
func StampingOf(times []int64, inUTC bool) Stamping {
	slices.Sort(times)
	times = slices.Compact(times)
	if inUTC && areLondonMidnights(times) {
		return NextDay
	}
	var weekdays [7]int
	late := inUTC
	for i, t := range times {
		if i > 0 && timeline.Midnight(t) == timeline.Midnight(times[i-1]) {
			return Intraday
		}
		weekdays[timeline.Weekday(t)]++
		late = late && t-timeline.Midnight(t) >= 11*timeline.OneDay/24
	}
	sundaysNotFridays := weekdays[time.Sunday] > 0 && weekdays[time.Friday] == 0
	if late && sundaysNotFridays && len(times) > 1 && timeline.UnitOf(timeline.MedianStep(times)) < timeline.Week {
		return NextDay
	}
	return SameDay
}

// LocalDate is the date that a [NextDay] stamp stands for.
func LocalDate(t int64) int64 { return timeline.Midnight(t + timeline.OneDay - 1) }

// areLondonMidnights reports whether ascending times are midnights in a zone that is UTC
// in winter and an hour ahead in summer: some at 00:00 and the others at 23:00.
func areLondonMidnights(times []int64) bool {
	var weekdays [7]int
	winter, summer := false, false
	for i, t := range times {
		switch LocalDate(t) - t {
		case 0:
			winter = true
		case timeline.OneDay / 24:
			summer = true
		default:
			return false
		}
		if i > 0 && LocalDate(t) == LocalDate(times[i-1]) {
			return false
		}
		weekdays[timeline.Weekday(LocalDate(t))]++
	}
	// Seven in the evening in New York has the same two times, but runs from Tuesday to Saturday.
	evenings := weekdays[time.Saturday] > 0 && weekdays[time.Monday] == 0 &&
		len(times) > 1 && timeline.UnitOf(timeline.MedianStep(times)) < timeline.Week
	return winter && summer && !evenings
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
