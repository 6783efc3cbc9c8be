package calendar

import "github.com/bsm-backtest/backtest/data/internal/parse"

// Nearby is how far apart two dates may be and still mean the same: a long weekend.
const Nearby = 4 * day

// Stamps is what the dates of a market or of a series stand for.
type Stamps struct {
	// Unit is the stretch of the calendar in which there is one date.
	Unit Unit
	// Opened is the unit whose first day each stamp is, and for all of which it stands. It is None
	// if the dates count as written.
	Opened Unit
}

// StampsOf judges ascending times by the rules for an asset's own.
func StampsOf(times []int64) Stamps {
	if days, _ := distinctDays(times); len(days) < len(times) {
		return Stamps{}
	}
	if len(times) < 2 {
		return Stamps{Unit: Day}
	}
	s := Stamps{Unit: max(Day, unitOf(MedianStep(times)))}
	if opensUnit(times, s.Unit) {
		s.Opened = s.Unit
	}
	return s
}

// End is the last moment that a stamp stands for: the end of its day, or of the unit that it opens.
func (s Stamps) End(t int64) int64 {
	if s.Unit == None {
		return t
	}
	if midnight := parse.Midnight(t); s.Opened != None && min(s.Opened, Month).Start(t) == midnight {
		return s.Opened.End(t)
	}
	return Day.End(t)
}

// End is the last moment of the unit that holds t.
func (u Unit) End(t int64) int64 { return u.LastDay(t) + day - 1 }

// Closes reports whether no more than a long weekend is left of the unit that holds t.
func (u Unit) Closes(t int64) bool { return parse.Midnight(t)+Nearby > u.LastDay(t) }

// Noun is "day", "week" and so on.
func (u Unit) Noun() string { return units[u].noun }

// perYear is the conventional number of a week or a longer unit in a year.
func (u Unit) perYear() float64 { return [...]float64{Week: 52, Month: 12, Quarter: 4, Year: 1}[u] }

// MonthsBetween counts the ends of months from one time to another.
func MonthsBetween(from, to int64) int {
	a, b := asTime(from), asTime(to)
	return 12*(b.Year()-a.Year()) + int(b.Month()-a.Month())
}

// IsWeekend reports whether a time falls on a Saturday or a Sunday.
func IsWeekend(t int64) bool { return weekday(t)%6 == 0 }

// WeekdaysBetween counts the weekdays after one time's date, up to and with another's.
func WeekdaysBetween(from, to int64) int {
	days := (parse.Midnight(to) - parse.Midnight(from)) / day
	count := 5 * int(days/7)
	for back := range days % 7 {
		if !IsWeekend(to - back*day) {
			count++
		}
	}
	return count
}

// measureLastPeriod finds whether Frequency has left a last period that is only part of its unit.
// It is whole if the assets' next quote would have fallen in the next unit.
func (b *builder) measureLastPeriod() {
	if b.Frequency < Week || b.Frequency <= b.own {
		return
	}
	last := len(b.Ends) - 1
	end, unitEnd := b.End(b.Ends[last]), b.Unit.End(b.Ends[last])
	var whole bool
	switch b.own {
	case None, Day:
		whole = b.Unit.Closes(end)
	case Week:
		whole = end+7*day > unitEnd
	default:
		whole = b.own.End(end) >= unitEnd
	}
	if whole {
		return
	}
	start := b.Unit.Start(b.Ends[last]) - 1
	if b.Starts[last] != Unknown {
		start = b.End(b.Starts[last])
	}
	if fraction := float64(end-start) / year * b.Unit.perYear(); fraction > 0 && fraction < 1 {
		b.LastFraction = fraction
	}
}
