package side

import (
	"slices"
	"sort"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// moments are those at which a market's periods really start and end, the earlier periods' too. A period
// starts where the one before it ends, unless no asset was listed in between. That time counts for no series.
type moments struct {
	timeline.Stamps
	// times ascend. Unless the market is intraday, each is the end of a day.
	times []int64
	// startOf has the place among them of each period's start. The period ends at the next.
	startOf []int
	// earlier counts the periods before the market's own, and first is the place of the market's start.
	earlier, first int
	// startGuessed is set if the market does not say when it starts, and cutShort if its last
	// period is only part of a unit.
	startGuessed, cutShort bool
}

// momentsOf needs a market with dates.
func momentsOf(m *market.Market) moments {
	line := m.WholeTimeline()
	l := moments{
		Stamps: line.Meaning, times: make([]int64, 0, line.Periods+1), startOf: make([]int, line.Periods),
		earlier: m.EarlierPeriods(), startGuessed: m.Start.IsZero(), cutShort: line.EndsShort(),
	}
	for t := range line.Periods {
		period := line.Period(t)
		if t == 0 || line.FollowsGap(t) {
			l.times = append(l.times, l.End(period.Start.UnixMicro()))
		}
		l.startOf[t], l.times = len(l.times)-1, append(l.times, l.End(period.End.UnixMicro()))
	}
	l.first = l.startOf[l.earlier]
	return l
}

func (l moments) last() int { return len(l.times) - 1 }

// starts has one moment for each period: its start.
func (l moments) starts() moments {
	l.cutShort = false
	return l.oneInEach(0)
}

// ends has one moment for each period: its end.
func (l moments) ends() moments {
	l.startGuessed = false
	return l.oneInEach(1)
}

func (l moments) oneInEach(afterStart int) moments {
	times := make([]int64, len(l.startOf))
	for t, start := range l.startOf {
		times[t] = l.times[start+afterStart]
	}
	l.times, l.startOf, l.first = times, nil, l.earlier
	return l
}

// between are the moments of a series that is needed only for the periods from ≤ t < to, but is
// needed at the very start of those, even if that is a guess.
func (l moments) between(from, to int) moments {
	l.cutShort = l.cutShort && l.earlier+to == len(l.startOf)
	l.startOf = l.startOf[:l.earlier+to]
	l.times, l.first, l.startGuessed = l.times[:l.startOf[l.earlier+to-1]+2], l.startOf[l.earlier+from], false
	return l
}

// onSundays ends the weeks of a market that are dated Monday on their Sunday. A last quote
// in mid-week stays where it is.
func (l moments) onSundays(m *market.Market) moments {
	l.times = slices.Clone(l.times)
	for i, t := range l.times {
		isAsWritten := i == l.last() && m.Stamps[m.Periods-1].Weekday() != time.Monday
		if timeline.Weekday(t) == time.Friday && !isAsWritten {
			l.times[i] = timeline.Week.End(t)
		}
	}
	return l
}

// ratios gives the growth in each period of something that has a level at each moment.
func (l moments) ratios(levels []float64) []float64 {
	growth := make([]float64, len(l.startOf))
	for t, start := range l.startOf {
		growth[t] = levels[start+1] / levels[start]
	}
	return growth
}

// periodFrom is the first of the market's own periods that may earn on what was known at a date's close.
// The coming period counts too.
func (l moments) periodFrom(date int64) int {
	switch midnight := timeline.Midnight(date); {
	case l.Unit > timeline.Day:
		date = midnight - timeline.Nearby
	case l.Unit == timeline.Day:
		date = midnight
	case date == midnight: // a day among times: its last one
		next, _ := slices.BinarySearch(l.times[l.first:], midnight+timeline.OneDay)
		date = max(date, l.times[l.first+max(0, next-1)])
	}
	if date > l.times[l.last()] {
		return len(l.startOf) - l.earlier + 1
	}
	return max(0, l.firstStartingFrom(date))
}

// firstStartingFrom is the first period that starts at or after a moment. An earlier period is below zero.
func (l moments) firstStartingFrom(moment int64) int {
	return sort.Search(len(l.startOf), func(t int) bool { return l.times[l.startOf[t]] >= moment }) - l.earlier
}
