package calendar

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// Unit is a stretch of the calendar in which one date is kept.
type Unit int

// The units. With None, every stamp is a date of its own.
const (
	None Unit = iota
	Day
	Week
	Month
	Quarter
	Year
)

const (
	day  = parse.Day
	year = 365.25 * float64(day)
)

var units = [...]struct {
	noun, adverb string
	// spacing is the least median spacing, in days, of an asset that is coarse for the unit.
	spacing float64
}{
	None: {"stamp", "intraday", 0}, Day: {"day", "daily", 0.9}, Week: {"week", "weekly", 6},
	Month: {"month", "monthly", 26}, Quarter: {"quarter", "quarterly", 80}, Year: {"year", "yearly", 300},
}

// UnitCalled returns the unit of "daily", "weekly" and so on, or None.
func UnitCalled(adverb string) Unit {
	for u := Day; u <= Year; u++ {
		if units[u].adverb == adverb {
			return u
		}
	}
	return None
}

// String is "daily", "weekly" and so on.
func (u Unit) String() string { return units[u].adverb }

// unitOf is the largest unit for which a median spacing is coarse.
func unitOf(spacing float64) Unit {
	u := Year
	for u > None && spacing < units[u].spacing*float64(day) {
		u--
	}
	return u
}

func asTime(t int64) time.Time { return time.UnixMicro(t).UTC() }

func weekday(t int64) time.Weekday {
	return time.Weekday((parse.Midnight(t)/day%7 + 7 + int64(time.Thursday)) % 7)
}

// Start is the first moment of the unit that holds t. Weeks begin on Monday.
func (u Unit) Start(t int64) int64 {
	switch u {
	case None:
		return t
	case Day:
		return parse.Midnight(t)
	case Week:
		return parse.Midnight(t) - day*int64((weekday(t)+6)%7)
	}
	y, month, _ := asTime(t).Date()
	return time.Date(y, month-(month-1)%time.Month(u.months()), 1, 0, 0, 0, 0, time.UTC).UnixMicro()
}

// LastDay is the last date of the unit that holds t.
func (u Unit) LastDay(t int64) int64 {
	switch u {
	case None, Day:
		return parse.Midnight(t)
	case Week:
		return u.Start(t) + 6*day
	}
	return asTime(u.Start(t)).AddDate(0, u.months(), -1).UnixMicro()
}

func (u Unit) months() int { return [...]int{Month: 1, Quarter: 3, Year: 12}[u] }

// MedianStep is the median distance between ascending times, of which there are two or more.
func MedianStep(times []int64) float64 {
	steps := make([]int64, len(times)-1)
	for i := range steps {
		steps[i] = times[i+1] - times[i]
	}
	slices.Sort(steps)
	return float64(steps[(len(steps)-1)/2]+steps[len(steps)/2]) / 2
}

// Format writes a date, with its time if it has one.
func Format(t int64) string {
	if t == parse.Midnight(t) {
		return asTime(t).Format(time.DateOnly)
	}
	return asTime(t).Format("2006-01-02 15:04:05.999999")
}

// MonthOf is a date's month, from 1.
func MonthOf(t int64) int { return int(asTime(t).Month()) }
