package portfolio

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Schedule says in which periods the target is bought; in the others, holdings
// drift. The zero value buys it every period.
type Schedule struct {
	every int
	unit  string
}

// calendarUnit is a stretch of the calendar that a schedule can go by.
type calendarUnit struct {
	adverb, noun string
	perYear      float64
}

var calendarUnits = []calendarUnit{{"daily", "day", 260}, {"weekly", "week", 52}, {"monthly", "month", 12}, {"quarterly", "quarter", 4}, {"yearly", "year", 1}}

func (s Schedule) calendarUnit() (_ calendarUnit, found bool) {
	for _, u := range calendarUnits {
		if u.adverb == s.unit {
			return u, true
		}
	}
	return calendarUnit{}, false
}

// ParseSchedule reads daily, weekly, monthly, quarterly or yearly, for the first
// period that ends in each of those; or a number N, for periods 1, N + 1, 2N + 1, ...
// It takes day, week and so on too.
func ParseSchedule(s string) (Schedule, error) {
	for _, u := range calendarUnits {
		if strings.EqualFold(s, u.adverb) || strings.EqualFold(s, u.noun) {
			return Schedule{unit: u.adverb}, nil
		}
	}
	if n, err := strconv.Atoi(s); err == nil && n > 0 {
		return Schedule{every: n}, nil
	}
	return Schedule{}, errors.New("want daily, weekly, monthly, quarterly, yearly, or a number of periods such as 21")
}

// String describes the schedule: "monthly", "every 21 periods".
func (s Schedule) String() string {
	switch {
	case s.unit != "":
		return s.unit
	case s.every > 1:
		return fmt.Sprintf("every %d periods", s.every)
	}
	return "every period"
}

// days marks the periods in which the target is bought, and then the coming one.
func (s Schedule) days(m *data.Market) (engine.Due, error) {
	due := make(engine.Due, m.Periods()+1)
	if s.unit == "" || s.unit == "daily" && m.Dates == nil {
		for t := 0; t < len(due); t += min(max(1, s.every), len(due)) {
			due[t] = true
		}
		return due, nil
	}
	if m.Dates == nil {
		return nil, &SettingError{"rebalancing " + s.unit + " needs dates, and the input has none; give a number of periods, such as 21"}
	}
	week := weekOf(m)
	for t, date := range m.Dates {
		due[t] = t == 0 || s.bucket(date, week) != s.bucket(m.Dates[t-1], week)
	}
	due[m.Periods()] = s.bucket(week.comingDate(m), week) != s.bucket(m.Dates[m.Periods()-1], week)
	return due, nil
}

// bucket numbers the day, week, month, quarter or year of a date.
func (s Schedule) bucket(date time.Time, w tradingWeek) int {
	switch s.unit {
	case "daily":
		return date.Year()*400 + date.YearDay()
	case "weekly":
		year, week := date.AddDate(0, 0, w.early).ISOWeek()
		return year*60 + week
	case "monthly":
		return date.Year()*12 + int(date.Month())
	case "quarterly":
		return date.Year()*4 + int(date.Month()-1)/3
	}
	return date.Year()
}
