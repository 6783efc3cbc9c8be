package timeline

import "time"

// Unit is a stretch of the calendar.
type Unit int

// The units. With None, every stamp is a moment of its own.
const (
	None Unit = iota
	Day
	Week
	Month
	Quarter
	Year
)

// A moment is the microseconds since 1970, on the clock as written.
const (
	// OneDay is the length of a day, and OneYear that of a mean year.
	OneDay  = int64(24 * time.Hour / time.Microsecond)
	OneYear = 365.25 * float64(OneDay)
	// Nearby is how far apart two dates may be and still mean the same: a long weekend.
	Nearby = 4 * OneDay
)

var units = [...]struct {
	noun, adverb string
	// leastDays is the least median spacing of dates that come once in the unit.
	leastDays float64
	perYear   float64
	months    int
}{
	None:    {"stamp", "intraday", 0, 0, 0},
	Day:     {"day", "daily", 0.9, 260, 0},
	Week:    {"week", "weekly", 6, 52, 0},
	Month:   {"month", "monthly", 26, 12, 1},
	Quarter: {"quarter", "quarterly", 80, 4, 3},
	Year:    {"year", "yearly", 300, 1, 12},
}

// UnitCalled returns the unit of "daily" or "day", "weekly" or "week" and so on, or None.
func UnitCalled(word string) Unit {
	for u := Day; u <= Year; u++ {
		if units[u].adverb == word || units[u].noun == word {
			return u
		}
	}
	return None
}

// UnitOf is the longest unit in which dates of that median spacing come once.
func UnitOf(spacing float64) Unit {
	u := Year
	for u > None && spacing < units[u].leastDays*float64(OneDay) {
		u--
	}
	return u
}

// String is "daily", "weekly" and so on.
func (u Unit) String() string { return units[u].adverb }

// Noun is "day", "week" and so on.
func (u Unit) Noun() string { return units[u].noun }

// PerYear is the conventional number of the unit in a year. Days are weekdays.
func (u Unit) PerYear() float64 { return units[u].perYear }

// Months is the unit's length. It is zero for one that is shorter than a month.
func (u Unit) Months() int { return units[u].months }

// Start is the first moment of the unit that holds t. Weeks begin on Monday.
func (u Unit) Start(t int64) int64 {
	switch u {
	case None:
		return t
	case Day:
		return Midnight(t)
	case Week:
		return Midnight(t) - OneDay*int64((Weekday(t)+6)%7)
	}
	year, month, _ := Time(t).Date()
	return time.Date(year, month-(month-1)%time.Month(u.Months()), 1, 0, 0, 0, 0, time.UTC).UnixMicro()
}

// LastDay is the last date of the unit that holds t.
func (u Unit) LastDay(t int64) int64 {
	switch u {
	case None, Day:
		return Midnight(t)
	case Week:
		return u.Start(t) + 6*OneDay
	}
	return Time(u.Start(t)).AddDate(0, u.Months(), -1).UnixMicro()
}

// End is the last moment of the unit that holds t.
func (u Unit) End(t int64) int64 { return u.LastDay(t) + OneDay - 1 }

// Closes reports whether no more than a long weekend is left of the unit that holds t.
func (u Unit) Closes(t int64) bool { return Midnight(t)+Nearby > u.LastDay(t) }

// Time is a moment as a time.
func Time(t int64) time.Time { return time.UnixMicro(t).UTC() }

// Midnight is the start of a moment's day.
func Midnight(t int64) int64 { return t - (t%OneDay+OneDay)%OneDay }

// Weekday is a moment's day of the week.
func Weekday(t int64) time.Weekday {
	return time.Weekday((Midnight(t)/OneDay%7 + 7 + int64(time.Thursday)) % 7)
}

// IsWeekend reports whether a moment falls on a Saturday or a Sunday.
func IsWeekend(t int64) bool { return Weekday(t) == time.Saturday || Weekday(t) == time.Sunday }

// MonthNumber counts the months from January of the year 0 to that of a moment.
func MonthNumber(t int64) int {
	year, month, _ := Time(t).Date()
	return 12*year + int(month) - 1
}

// Format writes a date, with its time if it has one.
func Format(t int64) string {
	if t == Midnight(t) {
		return Time(t).Format(time.DateOnly)
	}
	return Time(t).Format(clockLayout)
}

const clockLayout = "2006-01-02 15:04:05.999999"
