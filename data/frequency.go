package data

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	tradingDays  = 252
	calendarDays = 365
)

// Frequency names the length of a period: "daily", "monthly" and so on.
func (m *Market) Frequency() string {
	if m.Dates == nil {
		return "undated"
	}
	return frequency(m.PeriodsPerYear)
}

func frequency(perYear float64) string {
	switch perYear {
	case tradingDays, calendarDays:
		return "daily"
	case 52:
		return "weekly"
	case 12:
		return "monthly"
	case 4:
		return "quarterly"
	case 1:
		return "yearly"
	}
	if perYear > calendarDays+1 {
		return "intraday"
	}
	return "dated"
}

// periodsPerYear goes by the periods' dates, or by the first file's if they are too few.
func (j *joiner) periodsPerYear() float64 {
	all := j.parts[0].Times
	switch {
	case all == nil:
		return tradingDays
	case len(j.times) < 2 || len(j.times) < 14 && len(all) > len(j.times)+1:
		return perYear(all)
	}
	return perYear(j.times)
}

// perYear is the usual number of periods a year for ascending times.
func perYear(times []int64) float64 {
	if len(times) < 2 {
		return tradingDays
	}
	days := make([]int64, 0, len(times))
	var weekdays [7]int // from Thursday, as 1970 began
	for _, t := range times {
		if day := parse.Midnight(t) / parse.Day; len(days) == 0 || day != days[len(days)-1] {
			days = append(days, day)
			weekdays[(day%7+7)%7]++
		}
	}
	// Some exchanges open on Sundays, or the odd Saturday: a full week needs both.
	daily := float64(tradingDays)
	if saturdays, sundays := weekdays[2], weekdays[3]; 20*min(saturdays, sundays) >= len(days) || len(days) < 5 && saturdays+sundays > 0 {
		daily = calendarDays
	}
	if len(days) < len(times) {
		return daily * rowsADay(times)
	}

	steps := make([]float64, len(days)-1)
	for i := range steps {
		steps[i] = float64(days[i+1] - days[i])
	}
	slices.Sort(steps)
	step := steps[(len(steps)-1)/2]
	if step == 1 || step <= 4 && len(steps) < 10 {
		return daily
	}
	for _, count := range []float64{52, 26, 12, 4, 2, 1} {
		if math.Abs(step*count/365.25-1) < 0.16 {
			return count
		}
	}
	return 365.25 * float64(len(steps)) / float64(days[len(days)-1]-days[0])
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

// warnOfFrequencies speaks up when the files' calendars do not fit each other.
func (j *joiner) warnOfFrequencies() {
	if len(j.parts) < 2 || j.market.Dates == nil {
		return
	}
	var each []string
	mixed := false
	joined := perYear(j.times)
	for _, p := range j.parts {
		own := perYear(p.Times)
		if p.Rows() > 2 && (own < joined/1.5 || own > joined*1.5) {
			mixed = true
		}
		each = append(each, fmt.Sprintf("%s (%.4g)", p.File, own))
	}
	if mixed {
		j.warnf("the files' dates do not line up; together they give %.4g periods a year (--periods-per-year), and alone: %s", joined, text.List(each))
	}
}
