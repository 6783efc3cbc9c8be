package calendar

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// on is a date of 2024, such as "01-31". That year begins on a Monday.
func on(date string) int64 {
	t, _ := time.Parse(time.DateOnly, "2024-"+date)
	return t.UnixMicro()
}

// every lists the dates that lie so many days apart.
func every(days int64, from, to string) (times []int64) {
	for t := on(from); t <= on(to); t += days * timeline.OneDay {
		times = append(times, t)
	}
	return times
}

func weekdays(from, to string) []int64 {
	return slices.DeleteFunc(every(1, from, to), timeline.IsWeekend)
}

func without(times []int64, from, to string) []int64 {
	return slices.DeleteFunc(times, func(t int64) bool { return t >= on(from) && t <= on(to) })
}

// prices is an asset that is quoted at some times.
func prices(times []int64) *Group {
	g := &Group{Names: []string{"A"}, Times: times, Quoted: NewRows(len(times)), FirstReturn: -1}
	for row := range times {
		g.Quoted.Add(row)
	}
	return g
}

func returns(times []int64) *Group {
	g := prices(times)
	g.FirstReturn = 0
	return g
}

func build(t *testing.T, options Options, groups ...*Group) *Calendar {
	t.Helper()
	if options.From == 0 {
		options.From = math.MinInt64
	}
	if options.To == 0 {
		options.To = math.MaxInt64
	}
	c, err := Build(groups, options)
	expect.NoError(t, err)
	return c
}

func written(times []int64) string {
	var dates []string
	for _, t := range times {
		dates = append(dates, timeline.Time(t).Format("01-02"))
	}
	return strings.Join(dates, " ")
}

func TestWhichDatesEndAPeriod(t *testing.T) {
	monthly := Options{Frequency: timeline.Month}
	for _, c := range []struct {
		name    string
		options Options
		groups  []*Group
		want    string
	}{
		{
			"a holiday is left out", Options{},
			[]*Group{prices(weekdays("01-08", "01-16")), prices(without(weekdays("01-08", "01-16"), "01-11", "01-11"))},
			"01-09 01-10 01-12 01-15 01-16",
		},
		{
			// The weeks of 29 January and 26 February end on 2 February and 1 March.
			"a week dated Monday is in its Friday's month", monthly,
			[]*Group{prices(every(7, "01-01", "04-08"))}, "02-19 03-25 04-08",
		},
		{
			"a last quote in mid-week keeps that week in its month", monthly,
			[]*Group{prices(append(every(7, "01-01", "04-29"), on("04-30")))}, "02-19 03-25 04-30",
		},
		{
			"the first week of February does not fill it", monthly,
			[]*Group{returns(every(7, "02-05", "04-22"))}, "03-25 04-22",
		},
		{
			"the week of 29 January opens February", monthly,
			[]*Group{returns(every(7, "01-29", "04-22"))}, "02-19 03-25 04-22",
		},
		{
			"Mondays beside weekdays become Fridays", Options{},
			[]*Group{prices(every(7, "01-01", "01-22")), prices(weekdays("01-01", "01-26"))}, "01-12 01-19 01-26",
		},
		{
			"Mondays beside weekends become Sundays", Options{},
			[]*Group{prices(every(7, "01-01", "01-22")), prices(every(1, "01-01", "01-28"))}, "01-14 01-21 01-28",
		},
		{
			"From and To go by the stamps", Options{From: on("01-09"), To: on("01-29")},
			[]*Group{prices(every(7, "01-01", "04-08"))}, "01-15 01-22 01-29",
		},
	} {
		if got := written(build(t, c.options, c.groups...).Ends); got != c.want {
			t.Errorf("%s: the periods end on %s, want %s", c.name, got, c.want)
		}
	}
}

func TestShortLastPeriod(t *testing.T) {
	// From Friday 29 March to Friday 12 April are 14 days, and a mean month has 30.4375.
	for _, weeks := range [][]int64{every(7, "01-01", "04-08"), every(7, "01-05", "04-12")} {
		c := build(t, Options{Frequency: timeline.Month}, prices(weeks))
		expect.Near(t, "the last fraction", c.LastFraction, 0.459959, 1e-6)
		expect.Near(t, "the periods a year", c.PerYear, 12, 0)
	}
	// No Friday of April follows the 26th.
	c := build(t, Options{Frequency: timeline.Month}, prices(every(7, "01-01", "04-22")))
	expect.Near(t, "the fraction of a whole month", c.LastFraction, 0, 0)
}

func TestPeriodsAYear(t *testing.T) {
	for want, times := range map[float64][]int64{
		252: weekdays("01-01", "03-01"), 365: every(1, "01-01", "03-01"), 52: every(7, "01-05", "06-28"),
		26: every(14, "01-05", "06-28"), 36.525: every(10, "01-01", "06-28"),
	} {
		expect.Near(t, "the periods a year", build(t, Options{}, prices(times)).PerYear, want, 1e-9)
	}
}

func TestListingsAndHalts(t *testing.T) {
	// Period 0 ends on Tuesday 2 January, period 4 on Monday the 8th, and period 43 on 1 March.
	all := weekdays("01-01", "03-01")
	late, gone := prices(weekdays("01-08", "03-01")), prices(weekdays("01-01", "01-31"))
	halted := prices(without(weekdays("01-01", "03-01"), "01-15", "02-02"))
	build(t, Options{}, prices(all), late, gone, halted)
	got := fmt.Sprint(late.From, late.To, gone.From, gone.To, halted.Halts)
	if want := "5 44 0 22 [{9 24}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEarlierPeriods(t *testing.T) {
	old, young := prices(weekdays("01-01", "01-12")), prices(weekdays("01-04", "01-12"))
	c := build(t, Options{From: on("01-09")}, old, young)
	got := fmt.Sprint(written(c.Earlier), ", then ", written(c.Starts[:1]), "; ", old.Earlier, young.Earlier)
	if want := "01-01 01-02 01-03 01-04 01-05, then 01-08; 5 2"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNoPeriodInCommon(t *testing.T) {
	groups := []*Group{prices(weekdays("01-01", "01-31")), prices(weekdays("03-01", "03-29"))}
	_, err := Build(groups, Options{Common: true, From: math.MinInt64, To: math.MaxInt64})
	if !errors.Is(err, ErrNoCommon) {
		t.Errorf("the error is %v", err)
	}
}
