package timeline

import (
	"math"
	"sort"
	"time"
)

// Payments counts those that fall just before a period. A payment falls before the first period that
// ends on or after its day, so none is lost to a holiday or a gap. A daily one falls only on the
// market's own days.
type Payments func(t int) int

// OnCalendar are the payments that are due as each unit opens, but not before the first period.
func (l *Timeline) OnCalendar(every Every) Payments { return steps(every, l.Numbering(every), 0) }

// OnAnniversaries are the payments that are due at once, and then a whole unit after each other.
func (l *Timeline) OnAnniversaries(every Every) Payments { return steps(every, l.Age(every), 1) }

// steps counts the units that pass from each period to the next.
func steps(every Every, number func(t int) int, first int) Payments {
	return func(t int) int {
		switch {
		case t == 0:
			return first
		case every.Unit == Day:
			return min(1, number(t)-number(t-1))
		}
		return number(t) - number(t-1)
	}
}

// AtRate are the payments that are due at once, and then so many times a year. All those of a period
// are made as it opens. It is for a timeline that is [Even].
func (l *Timeline) AtRate(perYear float64) Payments {
	return func(t int) int { return countBefore(l.Years(0, t+1), perYear) - countBefore(l.Years(0, t), perYear) }
}

// countBefore counts the events before some years are over, if the first comes at once.
func countBefore(years, perYear float64) int { return int(math.Ceil(years*perYear - 1e-6)) }

// Age gives the whole units from the first period to another, or to the coming one. After a start
// in the middle of a month, each month begins on that day, or on its last if it is too short.
func (l *Timeline) Age(every Every) func(t int) int {
	switch {
	case every.Unit >= Month:
		months, length := l.monthsFromStart(), every.Unit.Months()
		return func(t int) int { return months(t) / length }
	case every.Unit == Week && l.Dated() && l.Unit() < Week:
		return func(t int) int { return int((Midnight(l.closes[t]) - Midnight(l.closes[0])) / (7 * OneDay)) }
	}
	number := l.Numbering(every)
	first := number(0)
	return func(t int) int { return number(t) - first }
}

// AfterYears is the first period whose Age is so many years, or the number of periods.
func (l *Timeline) AfterYears(years int) int {
	age := l.Age(Every{Unit: Year})
	return sort.Search(l.Periods, func(t int) bool { return age(t) >= years })
}

func (l *Timeline) monthsFromStart() func(t int) int {
	months := l.calendarMonths()
	if !l.startsMidMonth() {
		return months
	}
	firstDay := Time(l.closes[0]).Day()
	return func(t int) int {
		if date := Time(l.closes[t]); date.Day() < firstDay && date.AddDate(0, 0, 1).Day() > 1 {
			return months(t) - 1
		}
		return months(t)
	}
}

// calendarMonths gives the months from that of the first period to that of another. A short last
// period of a month or more counts as whole, so that what falls due as it opens is paid.
func (l *Timeline) calendarMonths() func(t int) int {
	months, length, last := l.months(), l.Unit().Months(), l.Periods-1
	number := func(t int) int {
		if l.EndsShort() && length > 0 && t >= last {
			return (months[last]/length+1+t-last)*length - 1
		}
		return months[t]
	}
	first := number(0)
	return func(t int) int { return number(t) - first }
}

// startsMidMonth reports whether periods that are shorter than a month miss more than the first week of
// their first month.
func (l *Timeline) startsMidMonth() bool {
	if !l.Dated() || l.Unit() >= Month || l.opensMonth {
		return false
	}
	day := Time(l.closes[0]).Day()
	if l.Unit() == Week { // the period began on its Monday
		day -= int(Weekday(l.closes[0])-time.Monday+7) % 7
	}
	return day > 7
}

// PerYearOf is how often something happens in a year.
func (l *Timeline) PerYearOf(every Every) float64 {
	if every.Unit > Day {
		return every.Unit.PerYear()
	}
	if every.Unit == None {
		return l.PerYear / float64(max(1, every.Periods))
	}
	days, payments := 0, l.OnAnniversaries(every)
	for t := range l.Periods {
		days += payments(t)
	}
	return min(365, l.PerYear*float64(days)/float64(l.Periods))
}
