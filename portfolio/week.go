package portfolio

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data"
)

// tradingWeek is the days on which a market is open, as its dates show.
type tradingWeek struct {
	open [7]bool // lately
	// early is how many days before Monday the market's week begins.
	early int
}

func weekOf(m *data.Market) tradingWeek {
	var w tradingWeek
	if frequency := m.Frequency(); frequency != "daily" && frequency != "intraday" {
		return w
	}
	// With a Saturday off, Sunday opens the week; with only a Friday off, Saturday does.
	switch always := openDays(m.Dates); {
	case always[time.Sunday] && !always[time.Saturday]:
		w.early = 1
	case always[time.Sunday] && !always[time.Friday]:
		w.early = 2
	}
	lately, _ := slices.BinarySearchFunc(m.Dates, m.Dates[len(m.Dates)-1].AddDate(0, -3, 0), time.Time.Compare)
	w.open = openDays(m.Dates[lately:])
	return w
}

// openDays are the weekdays that are not rare among the dates. Less than a week of
// dates shows only whether there are weekends.
func openDays(dates []time.Time) (open [7]bool) {
	var count [7]int
	for _, date := range dates {
		count[date.Weekday()]++
	}
	brief := dates[len(dates)-1].Sub(dates[0]) < 13*24*time.Hour
	for day := range open {
		weekday := day != int(time.Saturday) && day != int(time.Sunday)
		open[day] = 10*count[day] > slices.Max(count[:]) || brief && weekday && count[time.Sunday] == 0
	}
	return open
}

// monthsIn is the length of a period of some [data.Market.Frequency]. It is zero unless that is a
// month, a quarter or a year.
func monthsIn(frequency string) int {
	switch frequency {
	case "monthly":
		return 1
	case "quarterly":
		return 3
	case "yearly":
		return 12
	}
	return 0
}

// comingDate estimates when the period after the last will end. It knows weekends,
// but not holidays or trading hours.
func (w tradingWeek) comingDate(m *data.Market) time.Time {
	last, before := m.Dates[m.Periods()-1], m.Start
	if m.Periods() > 1 {
		before = m.Dates[m.Periods()-2]
	}
	if m.LastFraction > 0 { // what comes is the rest of the last period
		return last.AddDate(0, 0, 1)
	}
	frequency := m.Frequency()
	if months := monthsIn(frequency); months > 0 {
		return time.Date(last.Year(), last.Month()+time.Month(months), 15, 0, 0, 0, 0, time.UTC)
	}
	switch frequency {
	case "weekly":
		return last.AddDate(0, 0, 7)
	case "daily":
		next := last.AddDate(0, 0, 1)
		for !w.open[next.Weekday()] {
			next = next.AddDate(0, 0, 1)
		}
		return next
	}
	if before.IsZero() {
		return last.AddDate(0, 0, 1)
	}
	return last.Add(last.Sub(before))
}
