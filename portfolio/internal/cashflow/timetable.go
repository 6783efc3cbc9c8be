package cashflow

import (
	"slices"
	"sort"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Span is the periods From ≤ t < To.
type Span struct{ From, To int }

func (s Span) contains(t int) bool { return s.From <= t && t < s.To }

// Timetable says when a plan's flows fall on a path.
type Timetable struct {
	// Dues are in order of time.
	Dues []Due
	// SpendingYears are the whole years of regular withdrawals, counted from the first of those.
	SpendingYears []Span
	// windows has the periods in which each flow may fall.
	windows []Span
	periods int
}

// Due is a flow that falls before a period.
type Due struct {
	Period, Flow int
	// month is the whole months since the start.
	month int
	// times is above 1 if the flow repeats within the period.
	times int
}

// Timing says when one flow falls: only in its Window, and there as often as Payments counts.
type Timing struct {
	Window   Span
	Payments timeline.Payments
}

// NewTimetable lays a plan's flows on a timeline. There is a timing for each flow.
func NewTimetable(l *timeline.Timeline, flows []Flow, timings []Timing) *Timetable {
	table, month := &Timetable{periods: l.Periods}, l.Age(timeline.Every{Unit: timeline.Month})
	for _, timing := range timings {
		table.windows = append(table.windows, timing.Window)
	}
	for t := range table.periods {
		for k, timing := range timings {
			if !timing.Window.contains(t) {
				continue
			}
			if n := timing.Payments(t); n > 0 {
				table.Dues = append(table.Dues, Due{Period: t, Flow: k, month: month(t), times: n})
			}
		}
	}
	table.findSpendingYears(flows, month)
	return table
}

// Pays reports whether a flow ever falls.
func (table *Timetable) Pays(flow int) bool {
	return slices.ContainsFunc(table.Dues, func(d Due) bool { return d.Flow == flow })
}

// IsOutside reports whether a flow begins after the path, or ends before it.
func (table *Timetable) IsOutside(flow int) bool {
	return table.windows[flow].From >= table.periods || table.windows[flow].To == 0
}

// findSpendingYears leaves out a year that the path or the withdrawals' dates cut short, since
// it would look like a lean one.
func (table *Timetable) findSpendingYears(flows []Flow, month func(t int) int) {
	firstOf := func(wanted int) int {
		return sort.Search(table.periods+1, func(t int) bool { return month(t) >= wanted })
	}
	var year Span
	firstMonth := -1
	for _, due := range table.Dues {
		if !flows[due.Flow].isSpending() || due.Period < year.To {
			continue
		}
		if firstMonth < 0 {
			firstMonth = due.month
		}
		opening := due.month - (due.month-firstMonth)%12
		year = Span{firstOf(opening), firstOf(opening + 12)}
		if table.spendsThroughout(flows, year) {
			table.SpendingYears = append(table.SpendingYears, year)
		}
	}
}

// spendsThroughout reports whether each period of a span is in the window of a regular withdrawal.
func (table *Timetable) spendsThroughout(flows []Flow, s Span) bool {
	for s.From < s.To {
		reached := s.From
		for k, window := range table.windows {
			if flows[k].isSpending() && window.contains(s.From) {
				reached = max(reached, window.To)
			}
		}
		if reached == s.From {
			return false
		}
		s.From = reached
	}
	return true
}
