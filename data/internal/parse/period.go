package parse

import (
	"bytes"
	"slices"
	"time"
)

// period reads the spellings of a stretch of time that statistical programs use, each as its
// last day: the month 2024:01, the quarter 2024:1, the week 2024-W05, and 2024-01-29/2024-02-04.
func period(cell []byte) (Stamp, bool) {
	if leadingDigits(cell) != 4 || len(cell) < 6 {
		return Stamp{}, false
	}
	year, rest := digits(cell[:4]), cell[4:]
	week, isWeek := bytes.CutPrefix(bytes.TrimPrefix(rest, []byte("-")), []byte("W"))
	switch {
	case rest[0] == ':' && len(rest) == 3:
		return fixed(year, digits(rest[1:]), 0)
	case rest[0] == ':' && len(rest) == 2:
		return fixed(year, 3*digits(rest[1:]), 0)
	case isWeek && len(week) <= 2:
		return endOfWeek(year, digits(week))
	case len(cell) == 21 && cell[10] == '/':
		if _, ok := Date(cell[:10]); ok {
			return Date(cell[11:])
		}
	}
	return Stamp{}, false
}

// endOfWeek is the Sunday of a week of ISO 8601, whose first has the 4th of January.
func endOfWeek(year, week int) (Stamp, bool) {
	fourth := time.Date(year, 1, 4, 0, 0, 0, 0, time.UTC)
	sunday := fourth.AddDate(0, 0, (7-int(fourth.Weekday()))%7+7*(week-1))
	if inYear, _ := sunday.ISOWeek(); inYear != year {
		return Stamp{}, false
	}
	return fixed(sunday.Year(), int(sunday.Month()), sunday.Day())
}

// yearBeforeClock moves the year of "Mon Jan 29 16:00:00 EST 2024" to the rest of its date.
func yearBeforeClock(cell []byte) []byte {
	colon, end := bytes.IndexByte(cell, ':'), len(cell)-len(" 2024")
	if colon < 0 || colon > end || cell[end] != ' ' || digits(cell[end+1:]) < 1000 {
		return cell
	}
	clock := max(0, bytes.LastIndexByte(cell[:colon], ' '))
	if tokens, ok := tokenize(cell[:clock]); !ok || tokens.count != 1 || tokens.month == 0 {
		return cell
	}
	return slices.Concat(cell[:clock], cell[end:], cell[clock:end])
}
