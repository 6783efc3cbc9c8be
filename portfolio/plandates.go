package portfolio

import (
	"math"
	"slices"
	"sort"
	"strconv"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
)

// daysInMonth is the mean.
const daysInMonth = 365.25 / 12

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

// window is the periods in which the flow may fall. Months numbers the month of each period,
// and of the coming one. The dates are needed only if the flow has one.
func (f DatedFlow) window(months []int, dates []time.Time) cashflow.Span {
	periods := len(months) - 1
	afterYears := func(years int) int {
		return sort.Search(periods, func(t int) bool { return (months[t]-months[0])/12 >= years })
	}
	firstFrom := func(date time.Time) int {
		return sort.Search(periods, func(t int) bool { return !dates[t].Before(date) })
	}
	window := cashflow.Span{From: afterYears(f.From.Year - 1), To: periods}
	if !f.From.Date.IsZero() {
		window.From = firstFrom(f.From.Date)
	}
	switch {
	case f.Once:
		window.To = min(periods, window.From+1)
	case f.Until.Year > 0:
		window.To = afterYears(f.Until.Year)
	case !f.Until.Date.IsZero():
		window.To = firstFrom(justAfter(f.Until.Date))
	}
	return window
}

func (p *planner) windows(months []int, dates []time.Time) (windows []cashflow.Span) {
	for _, f := range p.flows {
		windows = append(windows, f.window(months, dates))
	}
	return windows
}

// perYear is how often the flow falls in a year, or zero if it falls once.
func (f DatedFlow) perYear(m *data.Market) float64 {
	switch unit, found := f.Every.calendarUnit(); {
	case f.Once:
		return 0
	case !found:
		return m.PeriodsPerYear / float64(max(1, f.Every.every))
	case unit.adverb == "daily":
		days, _ := f.Every.days(m) // days suit every market
		return min(365, m.PeriodsPerYear*float64(days[:m.Periods()].Count())/float64(m.Periods()))
	default:
		return unit.perYear
	}
}

// runTimetable is that of the run itself.
func (p *planner) runTimetable() *cashflow.Timetable {
	months, dates := p.monthsFromStart(), p.market.Dates
	start, ends := p.market.LastDays()
	windows, rebalances := p.windows(months, ends), make([][]bool, len(p.flows))
	for k, f := range p.flows {
		if f.kind == cashflow.SafeRate || f.Once && p.isOverAtStart(f.DatedFlow, start, ends) {
			windows[k] = cashflow.Span{}
			continue
		}
		paysNow := p.FirstPayment == PayNow || p.FirstPayment == DepositNow && f.kind == cashflow.Deposit
		if !paysNow && !f.Once {
			rebalances[k], _ = f.Every.days(p.market) // checked
			rebalances[k][0] = false
		}
	}
	return cashflow.NewTimetable(p.rules.Flows, windows, months, func(k, t int) int {
		if rebalances[k] != nil {
			return onceIf(rebalances[k][t])
		}
		return onceIf(p.flows[k].fallsOnAnniversary(t, months, dates))
	})
}

// replayTimetable is that of the replay over a span.
func (p *planner) replayTimetable(s cashflow.Span) *cashflow.Timetable {
	months, dates := p.months[s.From:s.To+1], p.market.Dates
	if dates != nil {
		dates = dates[s.From:s.To]
	}
	return cashflow.NewTimetable(p.rules.Flows, p.windows(months, dates), months, func(k, t int) int {
		return onceIf(p.flows[k].fallsOnAnniversary(t, months, dates))
	})
}

func onceIf(falls bool) int {
	if falls {
		return 1
	}
	return 0
}

// fallsOnAnniversary reports whether the flow falls before period t of its window, if it falls
// before period 0 and then every unit after that.
func (f *DatedFlow) fallsOnAnniversary(t int, months []int, dates []time.Time) bool {
	switch s := f.Every; {
	case f.Once || t == 0:
		return true
	case s.unit == "" || dates == nil && s.unit == "daily":
		return t%max(1, s.every) == 0
	case s.unit == "daily":
		return dates[t].YearDay() != dates[t-1].YearDay()
	case s.unit == "weekly":
		weeks := func(t int) int64 { return (dates[t].Unix() - dates[0].Unix()) / (7 * 86400) }
		return weeks(t) != weeks(t-1)
	case months[t] == months[t-1]:
		return false
	}
	unit, _ := f.Every.calendarUnit()
	length := int(12 / unit.perYear)
	return (months[t]-months[0])/length != (months[t-1]-months[0])/length
}

// monthsOf numbers the month in which each period ends, and the coming one. A last quarter or year
// that is short ends where it would if it were whole, so that what falls due as it opens is paid.
func monthsOf(m *data.Market) []int {
	if m.Dates == nil {
		return evenMonths(m.Periods(), m.PeriodsPerYear)
	}
	months := make([]int, m.Periods()+1)
	for t, date := range datesAndComing(m) {
		months[t] = 12*date.Year() + int(date.Month())
	}
	if length := monthsOfShortLastPeriod(m); length > 0 {
		last := m.Periods() - 1
		months[last] = (months[last] + length - 1) / length * length
		months[last+1] = months[last] + length
	}
	return months
}

// monthsOfShortLastPeriod is the length that it would have if it were whole. It is zero if the
// last period is whole, or is less than a month.
func monthsOfShortLastPeriod(m *data.Market) int {
	if m.LastFraction == 0 {
		return 0
	}
	return monthsIn(m.Frequency())
}

// evenMonths is like monthsOf, for periods of equal length.
func evenMonths(periods int, perYear float64) []int {
	months := make([]int, periods+1)
	for t := range months {
		months[t] = int(12*float64(t)/perYear + 1e-9)
	}
	return months
}

func datesAndComing(m *data.Market) []time.Time {
	return append(slices.Clip(m.Dates), weekOf(m).comingDate(m))
}

// hasShortPeriods reports whether the market is dated, and has several periods in a month.
func (p *planner) hasShortPeriods() bool { return p.market.Dates != nil && p.usualDays < 20 }

// startsMidMonth reports whether the market misses more than the first week of its first month.
func (p *planner) startsMidMonth() bool {
	if !p.hasShortPeriods() {
		return false
	}
	first := p.market.Dates[0]
	day := first.Day()
	if isWeekly := p.usualDays > 5; isWeekly { // the period began on its Monday
		day -= (int(first.Weekday()) + 6) % 7
	}
	return day > 7
}

// firstWholeMonth is the period with which that begins.
func (p *planner) firstWholeMonth() int {
	if p.startsMidMonth() {
		return sort.SearchInts(p.months, p.months[0]+1)
	}
	return 0
}

// monthsFromStart is like monthsOf. After a start in the middle of a month, each month begins on
// that day, or on its last if it is too short.
func (p *planner) monthsFromStart() []int {
	if !p.startsMidMonth() {
		return p.months
	}
	months, firstDay := slices.Clone(p.months), p.market.Dates[0].Day()
	for t, date := range datesAndComing(p.market) {
		if endsMonth := date.AddDate(0, 0, 1).Day() == 1; date.Day() < firstDay && !endsMonth {
			months[t]--
		}
	}
	return months
}

// isOverAtStart reports whether a flow's dates lie before the market's first period. A year whose
// last close is the start is over, though a few of its days may be left.
func (p *planner) isOverAtStart(f DatedFlow, start time.Time, ends []time.Time) bool {
	until := f.Until.Date
	if until.IsZero() {
		return false
	}
	first := ends[0]
	if start.IsZero() && p.hasShortPeriods() {
		start = first.Add(-time.Duration(max(1, 24*p.usualDays)) * time.Hour)
	} else if start.IsZero() {
		months := time.Month(math.Round(p.usualDays / daysInMonth))
		start = time.Date(first.Year(), first.Month()-months+1, 0, 0, 0, 0, 0, time.UTC)
	}
	endsWithStart := !f.From.Date.After(start) && until.Before(start.AddDate(0, 0, 7))
	return (!until.After(start) || endsWithStart) && !justAfter(until).After(first)
}

// usualDays is the median length of a dated market's periods.
func usualDays(m *data.Market) float64 {
	var days []float64
	for t := 1; t < len(m.Dates); t++ {
		days = append(days, m.Dates[t].Sub(m.Dates[t-1]).Hours()/24)
	}
	if days == nil {
		return 0
	}
	low, _ := float.Middle(days)
	return low
}
