package calendar

import (
	"math"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

// The conventional numbers of daily periods in a year.
const (
	TradingDays  = 252
	CalendarDays = 365
)

// measureYear keeps the conventional number of periods a year where the dates bear it
// out or are too few to tell, and otherwise measures it. A last period that was cut short does not count.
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
	if len(dates) < 2 && b.Frequency >= timeline.Week {
		b.PerYear = b.Frequency.PerYear()
	}
	ends = ends[:len(ends)-cut]
	if len(ends) < 2 {
		return
	}
	years := float64(b.Date(b.closeOf(ends[len(ends)-1]))-b.Date(b.closeOf(ends[0]))) / timeline.OneYear
	rate := float64(len(ends)-1) / years
	tooShort := years < 2 && !b.anyHolidays && !hasSixDayWeeks(ends)
	if !tooShort && math.Abs(rate/b.PerYear-1) > 0.015 {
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
	return open == 6 && len(days) >= fewest && len(days) == len(times) &&
		timeline.MedianStep(days) < 2*float64(timeline.OneDay)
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
	step := timeline.MedianStep(days)
	if step < 2*float64(timeline.OneDay) || step <= 4*float64(timeline.OneDay) && len(days) <= 10 {
		return daily
	}
	if count := timeline.UsualCount(step); count > 0 {
		return count
	}
	return timeline.Rate(days)
}

func distinctDays(times []int64) (days []int64, weekdays [7]int) {
	for _, t := range times {
		if date := timeline.Midnight(t); len(days) == 0 || date != days[len(days)-1] {
			days = append(days, date)
			weekdays[timeline.Weekday(date)]++
		}
	}
	return days, weekdays
}

// rowsADay is the median number of rows in a day; of two, the fuller.
func rowsADay(times []int64) float64 {
	counts := []float64{1}
	for i := 1; i < len(times); i++ {
		if timeline.Midnight(times[i]) != timeline.Midnight(times[i-1]) {
			counts = append(counts, 0)
		}
		counts[len(counts)-1]++
	}
	slices.Sort(counts)
	return counts[len(counts)/2]
}

// measureLastPeriod finds whether Frequency has left a last period that is only part of its unit.
// It is whole if the assets' next quote would have fallen in the next unit.
// In daily data, it is whole if no more than a long weekend is missing.
func (b *builder) measureLastPeriod() {
	if b.Frequency < timeline.Week || b.Frequency <= b.own {
		return
	}
	last := len(b.Ends) - 1
	end := b.End(b.Ends[last])
	unitEnd := b.Unit.End(end)
	var whole bool
	switch b.own {
	case timeline.None, timeline.Day:
		whole = b.Unit.Closes(end)
	case timeline.Week:
		whole = end+7*timeline.OneDay > unitEnd
	default:
		whole = b.own.End(end) >= unitEnd
	}
	if whole {
		return
	}
	start := b.Unit.Start(end) - 1
	if b.Starts[last] != Unknown {
		start = b.End(b.Starts[last])
	}
	if fraction := float64(end-start) / timeline.OneYear * b.Unit.PerYear(); fraction > 0 && fraction < 1 {
		b.LastFraction = fraction
	}
}
