package timeline

import (
	"slices"
	"time"
)

// Span is the periods From ≤ t < To.
type Span struct{ From, To int }

// Between is the periods from the close of the unit that holds one time to the close of the unit that
// holds another. They are whole if the timeline has both closes, and no gap between them. It needs dates.
func (l *Timeline) Between(unit Unit, start, end time.Time) (_ Span, whole bool) {
	from, hasStart := l.endedBy(unit, moment(start))
	to, hasEnd := l.endedBy(unit, moment(end))
	for t := from; t < to; t++ {
		if l.FollowsGap(t) {
			return Span{}, false
		}
	}
	return Span{from, to}, hasStart && hasEnd && from < to
}

// endedBy counts the periods that have ended when the unit that holds a moment does, and reports
// whether the timeline has that unit's close.
func (l *Timeline) endedBy(unit Unit, at int64) (periods int, hasClose bool) {
	end := at
	if unit != None {
		end = unit.End(at)
	}
	periods, _ = slices.BinarySearch(l.closes[:l.Periods], end+1)
	last := moment(l.Opening())
	if periods > 0 {
		last = l.closes[periods-1]
	}
	isWithin, moreIsToCome := unit.Start(last) == unit.Start(at), l.closes[periods] <= end
	lacksLastDays := l.Unit() <= Day && unit > Day && !unit.Closes(last)
	return periods, isWithin && !moreIsToCome && !lacksLastDays
}

// Opening is the close at which the first period starts. Daily returns do not say, so for them it is the
// weekday before, other than New Year's Day. It needs dates.
func (l *Timeline) Opening() time.Time {
	start := l.startOf(0)
	isGuess := l.Start.IsZero() && l.Unit() == Day && !slices.ContainsFunc(l.closes[:min(l.Periods, 7)], IsWeekend)
	for isGuess && (IsWeekend(start) || Year.Start(start) == start) {
		start -= OneDay
	}
	return Time(start)
}

// LabelAfter names the close after so many periods. Without dates, that is empty for the start.
func (l *Timeline) LabelAfter(periods int) string {
	switch {
	case periods > 0:
		return l.Label(periods - 1)
	case !l.Dated():
		return ""
	case !l.Start.IsZero():
		return Format(moment(l.Start))
	}
	return Format(Midnight(moment(l.Opening())))
}

// CoversYear reports whether the periods make up the whole of a year of [Timeline.YearAndMonth].
func (l *Timeline) CoversYear(year int) bool {
	if !l.Dated() {
		coming, _ := l.YearAndMonth(l.Periods)
		return year < coming
	}
	newYear := time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC)
	_, whole := l.Between(Year, newYear.AddDate(-1, 0, 0), newYear)
	return whole
}

// ComingClose estimates when the period after the last will end. It needs dates.
func (l *Timeline) ComingClose() time.Time { return Time(l.closes[l.Periods]) }
