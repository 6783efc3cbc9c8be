package data_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func day(s string) time.Time {
	date, _ := time.Parse(time.DateOnly, s)
	return date
}

// level is a made-up price for any date, so that files on different calendars agree.
func level(date time.Time) float64 {
	days := float64(date.Unix() / 86400)
	return 100 + 10*math.Sin(days/9) + math.Sin(days*7)
}

func onWeekdays(date time.Time) bool {
	return date.Weekday() != time.Saturday && date.Weekday() != time.Sunday
}

func everyDay(time.Time) bool { return true }

// history is a file of one asset's levels on the dates for which open is true.
func history(from, to string, open func(time.Time) bool, stamp ...func(time.Time) string) string {
	file := "Date,Close\n"
	for date := day(from); !date.After(day(to)); date = date.AddDate(0, 0, 1) {
		if written := date.Format(time.DateOnly); open(date) {
			for _, s := range stamp {
				written = s(date)
			}
			file += fmt.Sprintf("%s,%.6f\n", written, level(date))
		}
	}
	return file
}

// join loads the files as the assets a, b, c and so on.
func join(t *testing.T, options data.Options, files ...string) *data.Market {
	t.Helper()
	dir := t.TempDir()
	for i, file := range files {
		write(t, dir, string(rune('a'+i))+".csv", file)
	}
	m, err := data.Load(t.Context(), []string{dir}, options)
	expect.NoError(t, err)
	return m
}

func warned(t *testing.T, m *data.Market, parts ...string) {
	t.Helper()
	expect.Contains(t, strings.Join(m.Warnings, "\n"), parts...)
}

// twins wants both assets to have one relative in every period.
func twins(t *testing.T, m *data.Market, periods int) {
	t.Helper()
	if m.Periods() != periods || len(m.Halts) > 0 {
		t.Errorf("there are %d periods and %d halts, want %d and none", m.Periods(), len(m.Halts), periods)
	}
	for period := range m.Periods() {
		expect.Near(t, "the twin's relative on "+m.Label(period), m.Row(period)[1], m.Row(period)[0], 1e-12)
	}
}

func lastWeekdayOfMonth(date time.Time) bool {
	next := date.AddDate(0, 0, 1)
	for !onWeekdays(next) {
		next = next.AddDate(0, 0, 1)
	}
	return onWeekdays(date) && next.Month() != date.Month()
}

func TestOneAssetOnTwoCalendarsIsTwins(t *testing.T) {
	const from, to = "2024-01-01", "2024-06-28" // 130 weekdays
	daily := history(from, to, onWeekdays)
	for _, c := range []struct {
		name, other, warning string
		periods              int
	}{
		{"weekends", history(from, to, everyDay), "50 of 180 dates left out for lack of a quote (a on 50); their moves count in the next period", 129},
		{"a late last quote", history(from, "2024-06-26", onWeekdays), "the market ends before that, on 2024-06-26", 127},
		{"Wednesdays", history(from, to, func(d time.Time) bool { return d.Weekday() == time.Wednesday }), "b: quoted weekly", 25},
		{"month ends", history(from, to, lastWeekdayOfMonth), "one date a month", 5},
		{"months stamped with their 1st", history(from, to, lastWeekdayOfMonth, func(d time.Time) string { return d.Format("2006-01") + "-01" }), "month", 5},
		{"weeks stamped with their Monday", history(from, to, func(d time.Time) bool { return d.Weekday() == time.Friday },
			func(d time.Time) string { return d.AddDate(0, 0, -4).Format(time.DateOnly) }), "week", 25},
		{"Tokyo's midnight in UTC", history(from, to, onWeekdays, func(d time.Time) string { return d.Add(-9 * time.Hour).Format(time.RFC3339) }), "local midnights", 129},
		{"London's midnight in UTC", history(from, to, onWeekdays, func(d time.Time) string {
			if d.After(day("2024-03-31")) {
				d = d.Add(-time.Hour)
			}
			return d.Format(time.RFC3339)
		}), "local midnights", 129},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := join(t, data.Options{}, daily, c.other)
			twins(t, m, c.periods)
			warned(t, m, c.warning)
		})
	}
}

func TestStampsAreJudgedForEachAssetOfAFile(t *testing.T) {
	wide, long := "Date,a,b\n", "Date,Symbol,Close\n"
	for date := day("2024-01-01"); date.Before(day("2024-02-01")); date = date.AddDate(0, 0, 1) {
		if tokyo, york := date.Add(-9*time.Hour).Format(time.RFC3339), date.Add(5*time.Hour).Format(time.RFC3339); onWeekdays(date) {
			wide += fmt.Sprintf("%s,%f,\n%s,,%[2]f\n", tokyo, level(date), york)
			long += fmt.Sprintf("%s,a,%f\n%s,b,%[2]f\n", tokyo, level(date), york)
		}
	}
	twins(t, read(t, wide, data.Options{}), 22)
	twins(t, read(t, long, data.Options{}), 22)
}

func TestIntradayStampsJoinByInstant(t *testing.T) {
	// Summer time begins in New York between the two days.
	m := join(t, data.Options{},
		"Date,Close\n2024-03-08 10:00-05:00,100\n2024-03-08 11:00-05:00,101\n2024-03-11 10:00-04:00,103\n2024-03-11 11:00-04:00,102",
		"Date,Close\n2024-03-08T15:00:00Z,100\n2024-03-08T16:00:00Z,101\n2024-03-11T14:00:00Z,103\n2024-03-11T15:00:00Z,102")
	twins(t, m, 3)
	expect.Contains(t, m.Label(0)+" "+m.Label(2), "2024-03-08 11:00:00 2024-03-11 11:00:00")

	hours := "Date,Close\n"
	for date := day("2024-01-01"); date.Before(day("2024-01-06")); date = date.AddDate(0, 0, 1) {
		hours += fmt.Sprintf("%s 10:00,7\n%[1]s 16:00,%f\n", date.Format(time.DateOnly), level(date))
	}
	twins(t, join(t, data.Options{}, hours, history("2024-01-01", "2024-01-05", everyDay)), 4)
}

func TestReturnsAreCompounded(t *testing.T) {
	// The first return, on 1 February, starts at January's end, so February is whole.
	daily, monthly := "Date,Return\n", "Date,Return\n"
	before, monthEnd := day("2024-01-31"), day("2024-01-31")
	for date := day("2024-02-01"); date.Before(day("2024-06-01")); date = date.AddDate(0, 0, 1) {
		if onWeekdays(date) {
			daily, before = daily+fmt.Sprintf("%s,%.15f\n", date.Format(time.DateOnly), level(date)/level(before)-1), date
		}
		if lastWeekdayOfMonth(date) {
			monthly, monthEnd = monthly+fmt.Sprintf("%s,%.15f\n", date.Format("2006-01"), level(date)/level(monthEnd)-1), date
		}
	}
	m := join(t, data.Options{}, daily, monthly)
	if twins(t, m, 4); m.Listings[0].From != 0 {
		t.Errorf("the daily returns are listed from period %d", m.Listings[0].From)
	}
	_, fromMidMonth, _ := strings.Cut(daily, "2024-02-14")
	if m := join(t, data.Options{}, "Date,Return\n2024-02-14"+fromMidMonth, monthly); m.Listings[0].From != 1 {
		t.Errorf("half a month of returns was taken for a month: %+v", m.Listings[0])
	}
}

func TestHolidaysOfAFewAssets(t *testing.T) {
	// One of eleven assets lacks some of 200 dates. Four are 2% of them, and five are more.
	for holes, periods := range map[int]int{4: 195, 5: 199} {
		file := "Date,A,B,C,D,E,F,G,H,I,J,K\n"
		for k := range 200 {
			last := ",5"
			if k%10 == 5 && k/10 < holes {
				last = ","
			}
			file += weekday(k).Format(time.DateOnly) + strings.Repeat(",5", 10) + last + "\n"
		}
		if m := read(t, file, data.Options{Kind: data.Prices}); m.Periods() != periods || len(m.Halts) != holes-(199-periods) {
			t.Errorf("%d holes give %d periods and the halts %v", holes, m.Periods(), m.Halts)
		}
	}
}

func TestLongHolesAreHalts(t *testing.T) {
	for lastClosed, halted := range map[string]int{"2024-02-15": 0, "2024-02-16": 10} {
		open := func(d time.Time) bool {
			return onWeekdays(d) && (d.Before(day("2024-02-05")) || d.After(day(lastClosed)))
		}
		m := join(t, data.Options{}, history("2024-01-01", "2024-03-29", onWeekdays), history("2024-01-01", "2024-03-29", open))
		if m.Listings[1].Gaps != halted {
			t.Errorf("closed until %s, it is halted for %d periods, want %d", lastClosed, m.Listings[1].Gaps, halted)
		}
	}
}

func TestTheYearIsMeasured(t *testing.T) {
	// 2021-01-05 to 2023-12-29 is 1,088 days with 779 weekdays.
	expect.Near(t, "three years without holidays", join(t, data.Options{}, history("2021-01-04", "2023-12-29", onWeekdays)).PeriodsPerYear, 778/(1088/365.25), 1e-12)
	expect.Near(t, "one such year", join(t, data.Options{}, history("2023-01-02", "2023-12-29", onWeekdays)).PeriodsPerYear, 252, 0)
	m := join(t, data.Options{Frequency: data.Monthly, PeriodsPerYear: 252}, history("2021-01-04", "2023-12-29", onWeekdays))
	if m.Periods() != 35 || m.Frequency() != "monthly" || !m.Start.Equal(day("2021-01-29")) {
		t.Errorf("%d %s periods from %v", m.Periods(), m.Frequency(), m.Start)
	}
	_, err := data.Read(t.Context(), strings.NewReader(comings), "x.csv", data.Options{Frequency: data.Weekly})
	expect.Error(t, err, "`Frequency` weekly", "only monthly")
}

func TestOddSpacingNamesItsDates(t *testing.T) {
	year := history("2016-01-04", "2016-12-30", onWeekdays)
	warned(t, join(t, data.Options{}, strings.Replace(year, "2016-06-01", "2061-06-01", 1)), "2061-06-01 stands alone, after 2016-12-30")
	warned(t, join(t, data.Options{}, history("2010-01-04", "2016-12-30", func(d time.Time) bool { return onWeekdays(d) && d.Year()%6 == 0 })),
		"no row between 2010-12-31 and 2016-01-01")
	warned(t, join(t, data.Options{}, history("2010-01-04", "2016-12-30", func(d time.Time) bool { return lastWeekdayOfMonth(d) || onWeekdays(d) && d.Year() > 2014 })),
		"monthly before about 2015-")
	if m := join(t, data.Options{}, year); len(m.Warnings) > 0 {
		t.Errorf("a plain year gets %q", m.Warnings)
	}
}

func TestCurrencies(t *testing.T) {
	warned(t, read(t, "Date,S,B\n2024-01-01,$100,¥3000\n2024-01-02,$101,¥3010", data.Options{}), "different currencies (S in $, B in ¥)")
	warned(t, read(t, "Date,Symbol,Close,Currency\n2024-01-01,S,5,USD\n2024-01-02,S,6,USD\n2024-01-01,B,5,EUR\n2024-01-02,B,6,EUR", data.Options{}), "B in EUR")
	m := join(t, data.Options{}, "Date,Close\n2024-01-01,$5\n2024-01-02,$6", "Date,Close (USD)\n2024-01-01,5\n2024-01-02,6")
	if len(m.Warnings) > 0 || m.Listings[1].Currency != "USD" {
		t.Errorf("dollars written in two ways: %q, %+v", m.Warnings, m.Listings)
	}
}

func TestSplitsAndDividends(t *testing.T) {
	for _, c := range []struct {
		name, header, rows string
		want               []float64
	}{
		{"a split that shows", "close,divCash,splitFactor", "90,0,1 89,1,1 44.5,0,2 45,0,1", []float64{1, 1, 45 / 44.5}},
		{"a reverse split as a ratio", "Close,Split", "5, 5, 50,1:10 45,", []float64{1, 1, 0.9}},
		{"a split that is allowed for", "Close,Dividends,Stock Splits", "60,0,0 60,3,0 60,0,2 45,0,0", []float64{1, 1, 0.75}},
		{"dividends alone", "Close,Dividends", "60,0 60,3 60,0 45,0", []float64{1, 1, 0.75}},
		{"an adjusted close", "Close,Adj Close,Stock Splits", "90,45,0 90,45,0 45,45,2 45,45,0", []float64{1, 1, 1}},
		{"cumulative factors", "prccd,ajexdi,trfd", "90,2,1 90,2,1.1 45,1, 45,1,1.21", []float64{1.1, 1, 1.1}},
	} {
		file := "Date," + c.header + "\n"
		for k, row := range strings.Fields(c.rows) {
			file += weekday(k).Format(time.DateOnly) + "," + row + "\n"
		}
		m := read(t, file, data.Options{})
		expect.AllNear(t, c.name, append(m.Relatives, m.Listings[0].Price), append(c.want, 45), 1e-12)
	}
}

// TestFilesReadAsTheWholeDoes splits seeded markets with holes, listings and a coarse asset.
func TestFilesReadAsTheWholeDoes(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 0))
		options := data.Options{
			Kind: pick(rng, data.Prices, data.Relatives), Calendar: pick(rng, data.CommonDates, data.AllDates),
			Frequency: pick(rng, "", "", data.Monthly), From: pick(rng, time.Time{}, weekday(70)),
		}
		n := 2 + rng.IntN(3)
		cells := make([][]string, 200)
		files := slices.Repeat([]string{"Date,Close\n"}, n)
		for i := range n {
			first, last, step, halt := pick(rng, 0, rng.IntN(60)), 199-pick(rng, 0, rng.IntN(60)), pick(rng, 1, 1, 1, 5), 60+rng.IntN(200)
			for k := range cells {
				quoted := k >= first && k <= last && k%step == 0 && rng.IntN(30) > 0 && (k < halt || k > halt+15)
				cells[k] = append(cells[k], "")
				if quoted {
					cells[k][i] = fmt.Sprintf("%.4f", 1+rng.NormFloat64()/50)
					files[i] += weekday(k).Format(time.DateOnly) + "," + cells[k][i] + "\n"
				}
			}
		}
		file := "Date," + strings.Join(strings.Split("abcd"[:n], ""), ",") + "\n"
		for k, row := range cells {
			file += weekday(k).Format(time.DateOnly) + "," + strings.Join(row, ",") + "\n"
		}
		whole, split := read(t, file, options), join(t, options, files...)
		var exported strings.Builder
		expect.NoError(t, whole.Export(&exported))
		for name, m := range map[string]*data.Market{"files": split, "export": read(t, exported.String(), data.Options{})} {
			expect.AllNear(t, "the relatives", m.Relatives, whole.Relatives, 0)
			sameLives := slices.EqualFunc(m.Listings, whole.Listings, func(a, b data.Listing) bool { return a.From == b.From && a.To == b.To })
			if t.Failed() || !sameLives || !slices.Equal(m.Dates, whole.Dates) || !slices.Equal(m.Halts, whole.Halts) {
				t.Fatalf("seed %d, %+v: the %s give %+v and %v, the whole %+v and %v", seed, options, name, m.Listings, m.Halts, whole.Listings, whole.Halts)
			}
		}
	}
}

// An export without halts is also what the first release wrote.
func TestAnExportKeepsEveryRow(t *testing.T) {
	m := read(t, "date (relatives),A,B\n2024-01-02,1.1,1\n2024-01-03,1.2,0.9\n2024-01-04,1.3,\n", data.Options{})
	expect.AllNear(t, "the relatives", m.Relatives, []float64{1.1, 1, 1.2, 0.9, 1.3, 1.3}, 0)
}

func TestSixDaysAWeekAreCounted(t *testing.T) {
	for closed, want := range map[time.Weekday]float64{time.Saturday: 365.25 * 6 / 7, time.Friday: 252} {
		// Sunday bars make six days. A week from Sunday to Thursday still has five.
		isOpen := func(date time.Time) bool { return date.Weekday() != time.Saturday && date.Weekday() != closed }
		expect.Near(t, "the periods a year", read(t, history("2024-01-07", "2024-06-30", isOpen), data.Options{}).PeriodsPerYear, want, 0.01)
	}
}
