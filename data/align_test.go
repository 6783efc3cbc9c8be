package data_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// spacings are ways in which a file may be dated.
var spacings = map[string]func(time.Time) bool{
	"weekdays":      onWeekdays,
	"every day":     everyDay,
	"Fridays":       func(d time.Time) bool { return d.Weekday() == time.Friday },
	"Mondays":       func(d time.Time) bool { return d.Weekday() == time.Monday },
	"the 1st":       func(d time.Time) bool { return d.Day() == 1 },
	"the 15th":      func(d time.Time) bool { return d.Day() == 15 },
	"month's end":   lastWeekdayOfMonth,
	"quarter's 1st": func(d time.Time) bool { return d.Day() == 1 && d.Month()%3 == 1 },
	"fortnights":    func(d time.Time) bool { return d.Unix()/86400%14 == 1 },
	"months, then days": func(d time.Time) bool {
		return lastWeekdayOfMonth(d) || d.Year() == 2017 && d.Month() > time.October && onWeekdays(d)
	},
}

// drawnFile has prices or returns from 2010 to 2017, on the dates that are chosen.
func drawnFile(random *rand.Rand, chosen func(time.Time) bool, returns bool) string {
	var out strings.Builder
	out.WriteString("Date,X\n")
	price := 100.0
	for date := day("2010-01-01"); date.Year() < 2018; date = date.AddDate(0, 0, 1) {
		if !chosen(date) {
			continue
		}
		change := 0.02 * random.NormFloat64()
		price *= 1 + change
		if returns {
			fmt.Fprintf(&out, "%s,%.3f%%\n", date.Format(time.DateOnly), 100*change)
		} else {
			fmt.Fprintf(&out, "%s,%.4f\n", date.Format(time.DateOnly), price)
		}
	}
	return out.String()
}

// csvOf has a header, and that many rows.
func csvOf(header string, rows int, row func(k int) string) string {
	all := []string{header}
	for k := range rows {
		all = append(all, row(k))
	}
	return strings.Join(all, "\n") + "\n"
}

func piped(file string) data.Options { return data.Options{Stdin: strings.NewReader(file)} }

func TestAnAssetIsLevelWithItsOwnFile(t *testing.T) {
	for name, chosen := range spacings {
		random, tried := rand.New(rand.NewPCG(1, uint64(len(name)))), 0
		for trial := range 40 {
			file := drawnFile(random, chosen, trial%2 == 1)
			options := data.Options{Frequency: pick(random, "", data.Daily, data.Weekly, data.Monthly, data.Quarterly, data.Yearly)}
			from := day("2010-01-01").AddDate(0, 0, random.IntN(2900))
			options.From = pick(random, time.Time{}, from)
			options.To = pick(random, time.Time{}, from.AddDate(0, 0, random.IntN(60)), from.AddDate(0, 0, random.IntN(1500)))
			m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", options)
			if err != nil { // the frequency is too fine, or the window too short
				continue
			}
			what := fmt.Sprintf("%s, trial %d, %q from %s to %s", name, trial, options.Frequency, m.Label(0), m.Label(m.Periods()-1))
			s, err := m.LoadBenchmark(t.Context(), "-", "", piped(file))
			if err != nil {
				t.Fatalf("%s: %v", what, err)
			}
			expect.AllNear(t, what, s.Growth, m.Relatives, 1e-10)
			tried++
		}
		if tried < 10 {
			t.Errorf("%s: only %d trials had a market", name, tried)
		}
	}
}

// everyMonths has a row for each stretch of some months from 2011 to 2016, dated by its first or its last day.
func everyMonths(months int, onTheFirst bool, value func(row int) string) string {
	return csvOf("Date,X", 72/months, func(row int) string {
		date := day("2011-01-01").AddDate(0, row*months, 0)
		if !onTheFirst {
			date = date.AddDate(0, months, -1)
		}
		return date.Format(time.DateOnly) + "," + value(row)
	})
}

func TestTheFirstStandsForItsWholeUnit(t *testing.T) {
	price := func(row int) string {
		return fmt.Sprintf("%.3f", 100*math.Exp(0.01*float64(row)+0.002*math.Sin(float64(row))))
	}
	change := func(row int) string { return fmt.Sprintf("%.2f%%", math.Sin(float64(row))) }
	daily := history("2009-01-01", "2017-12-31", onWeekdays)
	yields := csvOf("Date,Yield", 3000, func(row int) string {
		return fmt.Sprintf("%s,%.2f", day("2009-06-01").AddDate(0, 0, row).Format(time.DateOnly), 3+math.Sin(float64(row)))
	})
	growths := func(market string, options data.Options, index string) (all []float64) {
		m := read(t, market, options)
		for _, load := range []func() (*data.Series, error){
			func() (*data.Series, error) { return m.LoadPriceIndex(t.Context(), "-", "", piped(index)) },
			func() (*data.Series, error) { return m.LoadBenchmark(t.Context(), "-", "", piped(daily)) },
			func() (*data.Series, error) { return m.LoadYields(t.Context(), "-", "", piped(yields)) },
		} {
			s, err := load()
			expect.NoError(t, err)
			all = append(all, s.Growth...)
		}
		return all
	}
	for _, months := range []int{1, 3, 12} {
		for _, value := range []func(int) string{price, change} {
			for _, options := range []data.Options{{From: day("2013-01-01")}, {From: day("2013-01-01"), Frequency: data.Yearly}} {
				for _, indexMonths := range []int{1, 3, 12} {
					want := growths(everyMonths(months, false, value), options, everyMonths(indexMonths, false, price))
					for _, first := range [][2]bool{{true, false}, {false, true}, {true, true}} {
						got := growths(everyMonths(months, first[0], value), options, everyMonths(indexMonths, first[1], price))
						expect.AllNear(t, fmt.Sprint(months, " and ", indexMonths, " months, on the 1st: ", first), got, want, 1e-12)
					}
				}
			}
		}
	}
}

func TestACarriedValue(t *testing.T) {
	months := everyMonths(1, false, func(row int) string { return fmt.Sprintf("%.2f", 100+20*math.Sin(float64(row)/9)) })
	days := history("2024-01-01", "2024-03-25", onWeekdays)
	without := func(file, from, to string) string {
		before, _, _ := strings.Cut(file, from)
		return before + file[strings.LastIndex(file, to)+1:]
	}
	for _, c := range []struct{ name, market, file, warning, refusal string }{
		{name: "one month", market: months, file: without(months, "2016-12-31", "\n")},
		{name: "two months", market: months, file: without(months, "2016-11-30", "\n"), warning: "ends on 2016-10-31, and the market needs it until 2016-12-31"},
		{name: "three months", market: months, file: without(months, "2016-10-31", "\n"), warning: "ends on 2016-09-30"},
		{name: "four months", market: months, file: without(months, "2016-09-30", "\n"), refusal: "covers 2011-01-31 to 2016-08-31"},
		{name: "a hole", market: months, file: without(months, "2014-02-28", "\n2014-04-30"), warning: "no value between 2014-01-31 and 2014-04-30"},
		{name: "a weekend", market: days, file: without(days, "2024-03-25", "\n")},
		{name: "two weekdays", market: days, file: without(days, "2024-03-22", "\n"), warning: "ends on 2024-03-21"},
		{name: "over a week", market: days, file: without(days, "2024-03-18", "\n"), refusal: "to 2024-03-15"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, err := read(t, c.market, data.Options{}).LoadBenchmark(t.Context(), "-", "", piped(c.file))
			if c.refusal != "" {
				expect.Error(t, err, c.refusal)
				return
			}
			expect.NoError(t, err)
			expect.Contains(t, strings.Join(s.Warnings, "\n"), c.warning)
			if c.warning == "" && len(s.Warnings) > 0 {
				t.Errorf("warned: %v", s.Warnings)
			}
		})
	}
}

func TestAShortLastPeriod(t *testing.T) {
	file := history("2000-06-01", "2004-12-31", onWeekdays)
	for _, c := range []struct {
		frequency         data.Frequency
		to                string
		fraction, perYear float64
	}{
		{data.Yearly, "2004-01-05", 5 / 365.25, 1},
		{data.Yearly, "2001-01-05", 7 / 365.25, 1}, // from Friday 29 December
		{data.Monthly, "2004-04-07", 7 * 12 / 365.25, 12},
		{data.Weekly, "2004-04-06", 4 * 52 / 365.25, 52},
		{data.Monthly, "2004-05-28", 0, 12}, // only a long weekend is left
		{data.Weekly, "2004-04-08", 0, 52},
	} {
		m := read(t, file, data.Options{Frequency: c.frequency, To: day(c.to)})
		expect.AllNear(t, c.to, []float64{m.LastFraction, m.PeriodsPerYear}, []float64{c.fraction, c.perYear}, 1e-12)
	}
	// Three years and five days at 5%.
	cash := read(t, file, data.Options{Frequency: data.Yearly, To: day("2004-01-05")}).Steady(0.05)
	expect.AllNear(t, "cash", cash.Growth, []float64{1.05, 1.05, 1.05, 1.000668}, 1e-6)
}

func TestTheEarlierPeriods(t *testing.T) {
	const file = "Date,A,B,Gone\n2024-01-31,10,,5\n2024-02-29,20,10,5\n2024-03-31,10,40,\n2024-04-30,30,20,\n2024-05-31,15,20,\n"
	options := data.Options{Kind: data.Prices, From: day("2024-04-01")}
	m := read(t, file, options)
	expect.AllNear(t, "the market", m.Relatives, []float64{3, 0.5, 0.5, 1}, 0)
	earlier := m.WithCash(0).Earlier()
	expect.NoError(t, earlier.Validate())
	expect.AllNear(t, "before it", earlier.Relatives, []float64{2, 2, 1, 0.5, 4, 1}, 0)
	if earlier.Listings[1].From != 1 || earlier.Label(1) != "2024-03-31" || !earlier.Start.Equal(day("2024-01-31")) {
		t.Errorf("listings %v, dates %v from %v", earlier.Listings, earlier.Dates, earlier.Start)
	}
	options.Missing = data.Common
	expect.AllNear(t, "in common", read(t, file, options).Earlier().Relatives, []float64{0.5, 4}, 0)
	if read(t, file, data.Options{Kind: data.Prices}).Earlier() != nil {
		t.Error("a whole file has earlier periods")
	}
}

func TestASeriesThatIsTooCoarseForTheDatesSaysSo(t *testing.T) {
	daily, level := history("2012-01-01", "2014-10-24", onWeekdays), func(row int) string { return fmt.Sprint(100 + row) }
	benchmark, err := read(t, daily, data.Options{Frequency: data.Quarterly}).LoadBenchmark(t.Context(), "-", "", piped(everyMonths(1, false, level)))
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(benchmark.Warnings, ""), "lacks the market's last days, up to 2014-10-24")
	index, err := read(t, daily, data.Options{}).LoadPriceIndex(t.Context(), "-", "", piped(everyMonths(12, false, level)))
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(index.Warnings, ""), "all at once")
}
