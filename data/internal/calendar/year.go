package calendar

import (
	"math"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// The conventional numbers of daily periods in a year.
const (
	TradingDays  = 252
	CalendarDays = 365
)

// measureYear keeps the conventional number of periods a year where the dates bear it
// out or are too few to tell, and otherwise measures it. A last period that was cut short has no say.
func (b *builder) measureYear() {
	ends, cut := b.Ends, 0
	if b.LastFraction > 0 {
		cut = 1
	}
	// A short window borrows some dates from before it.
	const enough = 14
	dates := ends[:len(ends)-cut]
	if len(dates) < enough {
		dates = nil
		for date := b.at(ends[len(ends)-1]) - cut; date > 0 && len(dates) < enough; date-- {
			if !b.dropped[date] {
				dates = append(dates, b.dates[date])
			}
		}
		slices.Reverse(dates)
	}
	b.PerYear = conventional(dates)
	if len(dates) < 2 && b.Frequency >= Week {
		b.PerYear = b.Frequency.perYear()
	}
	ends = ends[:len(ends)-cut]
	if len(ends) < 2 {
		return
	}
	years := float64(b.Date(ends[len(ends)-1])-b.Date(ends[0])) / year
	rate := float64(len(ends)-1) / years
	if tooShort := years < 2 && !b.anyHolidays && !hasSixDayWeeks(ends); !tooShort && math.Abs(rate/b.PerYear-1) > 0.015 {
		b.PerYear = rate
	}
}

// hasSixDayWeeks reports whether three weeks or more of days have a sixth, as brokers' Sunday
// bars do. No conventional number fits those.
func hasSixDayWeeks(times []int64) bool {
	const fewest = 18
	days, weekdays := distinctDays(times)
	open := 0
	for _, count := range weekdays {
		if 10*count >= len(days) {
			open++
		}
	}
	return open == 6 && len(days) >= fewest && len(days) == len(times) && MedianStep(days) < 2*float64(day)
}

// conventional is the usual number of periods a year for ascending times.
func conventional(times []int64) float64 {
	if len(times) < 2 {
		return TradingDays
	}
	days, weekdays := distinctDays(times)
	daily := float64(TradingDays)
	// Some exchanges open on Sundays, or the odd Saturday: a full week needs both.
	saturdays, sundays := weekdays[time.Saturday], weekdays[time.Sunday]
	if 20*min(saturdays, sundays) >= len(days) || len(days) < 5 && saturdays+sundays > 0 {
		daily = CalendarDays
	}
	if len(days) < len(times) {
		return daily * rowsADay(times)
	}
	step := MedianStep(days)
	if step < 2*float64(day) || step <= 4*float64(day) && len(days) <= 10 {
		return daily
	}
	if count := usualCount(step); count > 0 {
		return count
	}
	return year * float64(len(days)-1) / float64(days[len(days)-1]-days[0])
}

// usualCount is the number of weeks, fortnights, months and so on in a year, if the step
// is one of those, and else zero.
func usualCount(step float64) float64 {
	for _, count := range []float64{52, 26, 12, 4, 2, 1} {
		if math.Abs(step*count/year-1) < 0.16 {
			return count
		}
	}
	return 0
}

// Frequency names the spacing of two or more ascending times: "intraday", "daily" up to
// "yearly", or for any other "dated".
func Frequency(times []int64) string {
	days, _ := distinctDays(times)
	if len(days) < len(times) {
		return None.String()
	}
	step := MedianStep(days)
	if count := usualCount(step); step <= 4*float64(day) || count > 0 && count != 26 && count != 2 {
		return unitOf(step * 1.2).String()
	}
	return "dated"
}

func distinctDays(times []int64) (days []int64, weekdays [7]int) {
	for _, t := range times {
		if date := parse.Midnight(t); len(days) == 0 || date != days[len(days)-1] {
			days = append(days, date)
			weekdays[weekday(date)]++
		}
	}
	return days, weekdays
}

// rowsADay is the median number of rows in a day; of two, the fuller.
func rowsADay(times []int64) float64 {
	counts := []float64{1}
	for i := 1; i < len(times); i++ {
		if parse.Midnight(times[i]) != parse.Midnight(times[i-1]) {
			counts = append(counts, 0)
		}
		counts[len(counts)-1]++
	}
	slices.Sort(counts)
	return counts[len(counts)/2]
}

// Rate is how many of two or more ascending times fall in a year.
func Rate(times []int64) float64 {
	return year * float64(len(times)-1) / float64(times[len(times)-1]-times[0])
}
