package portfolio

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/data"
)

// Schedule says in which periods the target is bought; in the others, holdings
// drift. The zero value buys it every period.
type Schedule struct {
	every int
	unit  string
}

// ParseSchedule reads daily, weekly, monthly, quarterly or yearly, for the first
// period that ends in each of those; or a number N, for periods 1, N + 1, 2N + 1, ...
func ParseSchedule(s string) (Schedule, error) {
	switch unit := strings.ToLower(s); unit {
	case "daily", "weekly", "monthly", "quarterly", "yearly":
		return Schedule{unit: unit}, nil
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
func (s Schedule) days(m *data.Market) ([]bool, error) {
	due := make([]bool, m.Periods()+1)
	if s.unit == "" || s.unit == "daily" && m.Dates == nil {
		for t := 0; t < len(due); t += min(max(1, s.every), len(due)) {
			due[t] = true
		}
		return due, nil
	}
	if m.Dates == nil {
		return nil, &SettingError{"rebalancing " + s.unit + " needs dates, and the input has none; give a number of periods, such as 21"}
	}
	for t, date := range m.Dates {
		due[t] = t == 0 || s.bucket(date) != s.bucket(m.Dates[t-1])
	}
	due[m.Periods()] = s.bucket(comingDate(m)) != s.bucket(m.Dates[m.Periods()-1])
	return due, nil
}

// bucket numbers the day, week, month, quarter or year of a date.
func (s Schedule) bucket(date time.Time) int {
	switch s.unit {
	case "daily":
		return date.Year()*400 + date.YearDay()
	case "weekly":
		year, week := date.ISOWeek()
		return year*60 + week
	case "monthly":
		return date.Year()*12 + int(date.Month())
	case "quarterly":
		return date.Year()*4 + int(date.Month()-1)/3
	}
	return date.Year()
}

// comingDate estimates when the period after the last will end. It knows weekends,
// but not holidays or trading hours.
func comingDate(m *data.Market) time.Time {
	last := m.Dates[m.Periods()-1]
	switch perYear := m.PeriodsPerYear; {
	case perYear <= 12:
		return time.Date(last.Year(), last.Month()+time.Month(12/perYear+0.5), 15, 0, 0, 0, 0, time.UTC)
	case perYear == 252:
		next := last.AddDate(0, 0, 1)
		for next.Weekday() == time.Saturday || next.Weekday() == time.Sunday {
			next = next.AddDate(0, 0, 1)
		}
		return next
	case perYear <= 366:
		return last.AddDate(0, 0, int(365/perYear+0.5))
	}
	return last.Add(last.Sub(m.Dates[max(0, m.Periods()-2)]))
}
