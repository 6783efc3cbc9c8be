package timeline

import (
	"math"
	"slices"
	"sort"
	"time"
)

// Every is how often something happens: in each Unit, or without one after so many Periods. The zero
// value is in each period.
type Every struct {
	Unit    Unit
	Periods int
}

// Has reports whether the timeline can tell one unit from the next. Without dates, each period is a day.
func (l *Timeline) Has(every Every) bool { return l.Dated() || every.Unit <= Day }

// Numbering gives the number of the day, week, month, quarter or year in which a period really ends.
// Neighbouring units have neighbouring numbers. It knows the coming period too.
func (l *Timeline) Numbering(every Every) func(t int) int {
	switch {
	case every.Unit >= Month:
		months, length := l.months(), every.Unit.Months()
		return func(t int) int { return months[t] / length }
	case every.Unit == None || !l.Dated():
		return func(t int) int { return t / max(1, every.Periods) }
	case every.Unit == Week:
		return func(t int) int { return l.weekNumber(l.closes[t]) }
	}
	return func(t int) int { return int(Midnight(l.closes[t]) / OneDay) }
}

func (l *Timeline) weekNumber(t int64) int {
	const firstMonday = 4 * OneDay
	return int((Week.Start(t+l.weekStart*OneDay) - firstMonday) / (7 * OneDay))
}

// YearAndMonth are those in which a period really ends. Without dates, years count from 1.
func (l *Timeline) YearAndMonth(t int) (year, month int) {
	number := l.months()[t]
	return number / 12, number%12 + 1
}

func (l *Timeline) monthsOfCloses() []int {
	months, next := make([]int, len(l.closes)), int64(math.MinInt64)
	for t, end := range l.closes {
		if t > 0 && end >= l.closes[t-1] && end < next {
			months[t] = months[t-1]
		} else {
			months[t], next = MonthNumber(end), Month.End(end)+1
		}
	}
	return months
}

func (l *Timeline) evenMonths() []int {
	months := make([]int, l.Periods+1)
	for t := range months {
		months[t] = 12 + int(12*float64(t)/l.PerYear+1e-9)
	}
	return months
}

// Openings marks the first period, and each that is the first to end in its unit. The last entry
// is for the coming period.
func (l *Timeline) Openings(every Every) []bool {
	opens, number := make([]bool, l.Periods+1), l.Numbering(every)
	for t := range opens {
		opens[t] = t == 0 || number(t) != number(t-1)
	}
	return opens
}

// NextOpening is the first date of the unit after that of the coming period.
func (l *Timeline) NextOpening(unit Unit) time.Time {
	coming := l.closes[l.Periods]
	if l.Unit() >= Month { // the coming period takes up its whole month
		coming = Month.LastDay(coming)
	}
	early := int64(0)
	if unit == Week {
		early = l.weekStart * OneDay
	}
	return Time(unit.LastDay(coming+early) + OneDay - early)
}

// WholeMonths lists the first period of each month, and the coming period if it opens one. A first
// month of which more than a week is missing is left out.
func (l *Timeline) WholeMonths() (firsts []int) {
	age := l.calendarMonths()
	for t := range l.Periods + 1 {
		if t == 0 && !l.startsMidMonth() || t > 0 && age(t) != age(t-1) {
			firsts = append(firsts, t)
		}
	}
	return firsts
}

// AfterMonths is the first period that lies so many months after period from, by the calendar. It is the
// number of periods if that is the coming one, and more if it is later.
func (l *Timeline) AfterMonths(from, months int) int {
	age := l.calendarMonths()
	return sort.Search(l.Periods+1, func(t int) bool { return age(t) >= age(from)+months })
}

// LastMonths is the first of the periods that make up the last so many months. There is none if the
// market is shorter, or if no period starts near enough to that day.
func (l *Timeline) LastMonths(months int) (from int, found bool) {
	if !l.Dated() || l.Unit() >= Month {
		start := l.Elapsed(l.Periods) - float64(months)/12*l.PerYear
		from = int(math.Round(start))
		isNear := !l.Dated() || math.Abs(start-float64(from)) <= 0.1
		return from, isNear && from >= 0 && from < l.Periods
	}
	last := Time(l.closes[l.Periods-1])
	day := last.AddDate(0, -months, 0)
	if day.Day() != last.Day() || last.AddDate(0, 0, 1).Day() == 1 { // from a month's end to another
		day = last.AddDate(0, 0, 1-last.Day()).AddDate(0, 1-months, -1)
	}
	from, _ = slices.BinarySearch(l.closes[:l.Periods], day.UnixMicro()+1)
	if from == 0 {
		return 0, day.UnixMicro() >= l.startOf(0)
	}
	return from, from < l.Periods && day.UnixMicro()-l.closes[from-1] <= 7*OneDay
}
