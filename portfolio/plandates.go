package portfolio

import (
	"strconv"
	"time"
)

// When says when the flow is paid: "yearly from 2003", "monthly until year 10", "in 1999".
func (f DatedFlow) When() string {
	if f.Once && f.From.IsZero() {
		return "at the start"
	}
	if f.Once {
		layout := max(opens(f.From.Date), closes(f.Until.Date))
		if layout >= dayLayout {
			return "on " + f.From.written(layout)
		}
		return "in " + f.From.written(layout)
	}
	when := f.Every.String()
	if !f.From.IsZero() {
		when += " from " + f.From.written(opens(f.From.Date))
	}
	if !f.Until.IsZero() {
		when += " until " + f.Until.written(closes(f.Until.Date))
	}
	return when
}

// dateLayout is how finely a date is written.
type dateLayout int

const (
	yearLayout dateLayout = iota
	monthLayout
	dayLayout
	timeLayout
)

var dateLayouts = [...]string{yearLayout: "2006", monthLayout: "2006-01", dayLayout: time.DateOnly, timeLayout: time.DateTime}

// opens is the coarsest layout that names a stretch which opens at that time.
func opens(date time.Time) dateLayout {
	switch {
	case !date.Equal(date.Truncate(24 * time.Hour)):
		return timeLayout
	case date.Day() > 1:
		return dayLayout
	case date.Month() > time.January:
		return monthLayout
	}
	return yearLayout
}

// closes is like opens, for the last day of a stretch. No date is no finer than a year.
func closes(date time.Time) dateLayout {
	if date.IsZero() {
		return yearLayout
	}
	return opens(date.AddDate(0, 0, 1))
}

func (m Moment) written(layout dateLayout) string {
	if m.Year > 0 {
		return "year " + strconv.Itoa(m.Year)
	}
	return m.Date.Format(dateLayouts[layout])
}

// justAfter is the first time that an Until does not include.
func justAfter(until time.Time) time.Time {
	if until.Equal(until.Truncate(24 * time.Hour)) {
		return until.AddDate(0, 0, 1)
	}
	return until.Add(time.Nanosecond)
}
