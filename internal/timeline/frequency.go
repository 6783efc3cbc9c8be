package timeline

import (
	"slices"
	"time"
)

// Unit is the stretch of the calendar in which one period ends. It is None without dates.
func (l *Timeline) Unit() Unit { return l.Meaning.Unit }

// UsualDays is the median length of a period. It is zero if the dates do not show one.
func (l *Timeline) UsualDays() float64 {
	if !l.Dated() {
		return 0
	}
	return l.spacing() / float64(OneDay)
}

func (l *Timeline) usualSpacing(closes []int64) float64 {
	switch {
	case l.EndsShort() && l.Unit() >= Week:
		return OneYear / l.Unit().PerYear()
	case len(closes) < 2:
		return 0
	}
	return MedianStep(closes)
}

// Frequency names the length of a period: "intraday", and "daily" up to "yearly". It is "dated" for any
// other, such as a fortnight, and "undated" without dates.
func (l *Timeline) Frequency() string {
	switch {
	case !l.Dated():
		return "undated"
	case l.Unit() == None || l.keepsToUnit():
		return l.Unit().String()
	}
	return "dated"
}

// keepsToUnit reports whether a period usually lasts one unit, and not two or three.
func (l *Timeline) keepsToUnit() bool {
	if l.Unit() == Day {
		return l.spacing() > 0 && l.spacing() <= float64(Nearby)
	}
	return l.Unit() > Day && UsualCount(l.spacing()) == l.Unit().PerYear()
}

// IsCutShort reports whether period t is the first or the last, of a month or more, and is known to be
// short or lacks over a quarter of the usual days.
func (l *Timeline) IsCutShort(t int) bool {
	isLast, startIsKnown := t == l.Periods-1, t > 0 || !l.Start.IsZero()
	switch {
	case l.Unit() < Month || t > 0 && !isLast:
		return false
	case isLast && l.EndsShort():
		return true
	}
	return startIsKnown && float64(l.closes[t]-l.startOf(t)) < 0.75*l.spacing()
}

// findWeekStart goes by the days off. With a Saturday off, Sunday opens the week; with only a Friday
// off, Saturday does.
func (l *Timeline) findWeekStart() int64 {
	if l.Unit() > Day {
		return 0
	}
	switch open := openDays(l.closes); {
	case open[time.Sunday] && !open[time.Saturday]:
		return 1
	case open[time.Sunday] && !open[time.Friday]:
		return 2
	}
	return 0
}

// openDays are the weekdays that are not rare among some dates. Less than two weeks of
// dates show only whether there are weekends.
func openDays(dates []int64) (open [7]bool) {
	var count [7]int
	for _, date := range dates {
		count[Weekday(date)]++
	}
	isBrief := dates[len(dates)-1]-dates[0] < 13*OneDay
	for day := range open {
		isWeekday := day != int(time.Saturday) && day != int(time.Sunday)
		open[day] = 10*count[day] > slices.Max(count[:]) || isBrief && isWeekday && count[time.Sunday] == 0
	}
	return open
}

// comingClose estimates when the period after the last will end. It knows weekends,
// but not holidays or trading hours.
func (l *Timeline) comingClose() int64 {
	last := l.closes[l.Periods-1]
	switch {
	case l.EndsShort() || l.Periods == 1 && l.Start.IsZero(): // the first is followed by the rest of its unit
		return last + OneDay
	case l.Unit() == None || !l.keepsToUnit():
		return last + last - l.startOf(l.Periods-1)
	case l.Unit() >= Month:
		return Month.LastDay(Time(Month.Start(last)).AddDate(0, l.Unit().Months(), 0).UnixMicro())
	case l.Unit() == Week:
		return last + 7*OneDay
	}
	lately, _ := slices.BinarySearch(l.closes, Time(last).AddDate(0, -3, 0).UnixMicro())
	open, next := openDays(l.closes[lately:]), last+OneDay
	for !open[Weekday(next)] {
		next += OneDay
	}
	return next
}
