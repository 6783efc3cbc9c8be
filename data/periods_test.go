package data_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func allNear(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	expect.AllNear(t, what, got, want, 1e-12)
}

// weeksFrom has the prices 100, 101 and so on for 15 weeks. From Monday 1 January 2024, the last
// weeks of the months have 103, 107, 112 and, on 12 April, 114.
func weeksFrom(first string) string {
	return csvOf("Date,A", 15, func(k int) string {
		return fmt.Sprintf("%s,%d", day(first).AddDate(0, 0, 7*k).Format(time.DateOnly), 100+k)
	})
}

func TestMondayOrFriday(t *testing.T) {
	for _, own := range []string{"2024-01-01", "2024-01-05"} {
		m := read(t, weeksFrom(own), data.Options{Frequency: data.Monthly})
		allNear(t, "the months from "+own, m.Relatives, 107./103, 112./107, 114./112)
		start, ends := m.LastDays()
		want := []time.Time{day("2024-01-26"), day("2024-02-23"), day("2024-03-29"), day("2024-04-12")}
		if got := append([]time.Time{start}, ends...); !slices.Equal(got, want) {
			t.Errorf("from %s, the last days are %v", own, got)
		}
		for _, other := range []string{"2024-01-01", "2024-01-05"} {
			s, err := m.LoadBenchmark(t.Context(), "-", "", piped(weeksFrom(other)))
			expect.NoError(t, err)
			allNear(t, "a benchmark from "+other, s.Growth, 107./103, 112./107, 114./112)
		}
	}
}

func TestWeekendBenchmarkIsMatchedOnSunday(t *testing.T) {
	// Its price is 100 and the day of the month.
	daily := csvOf("Date,B", 31, func(k int) string { return fmt.Sprintf("2024-01-%02d,%d", k+1, 101+k) })
	for first, want := range map[string]float64{"2024-01-01": 114. / 107, "2024-01-05": 112. / 105} {
		m := read(t, weeksFrom(first), data.Options{To: day("2024-01-26")})
		s, err := m.LoadBenchmark(t.Context(), "-", "", piped(daily))
		expect.NoError(t, err)
		expect.Near(t, "the first week from "+first, s.Growth[0], want, 1e-12)
	}
}

func TestSideFilesSkipATimeWhenNothingIsListed(t *testing.T) {
	m := read(t, "Date,A,B\n2020-01-31,10,\n2020-02-29,11,\n2020-03-31,12,\n"+
		"2020-06-30,,20\n2020-07-31,,21\n2020-08-31,,22\n", data.Options{})
	levels := "Date,I\n2020-01-31,100\n2020-02-29,101\n2020-03-31,102\n2020-04-30,103\n2020-05-31,104\n" +
		"2020-06-30,105\n2020-07-31,106\n2020-08-31,107\n"
	benchmark, err := m.LoadBenchmark(t.Context(), "-", "", piped(levels))
	expect.NoError(t, err)
	index, err := m.LoadPriceIndex(t.Context(), "-", "", piped(levels))
	expect.NoError(t, err)
	for _, s := range []*data.Series{benchmark, index} {
		allNear(t, s.Reading.Meaning, s.Growth, 101./100, 102./101, 106./105, 107./106)
	}
	// Weights of May are in time for July, whose period starts on 30 June.
	targets, err := m.LoadTargets(t.Context(), "-", piped("Date,A,B\n2020-01-31,1,0\n2020-05-15,0,1\n"))
	expect.NoError(t, err)
	if got := targets.Rows[1].Period; got != 2 {
		t.Errorf("the weights of May are bought for period %d, want 2", got)
	}
}

func TestPeriodsByNumber(t *testing.T) {
	// The last value of each is impossible, and lies past the range.
	for kind, file := range map[data.Kind]string{
		data.Prices: "A\n100\n110\n132\n66\n99\n-1\n", data.Relatives: "A\n1.1\n1.2\n0.5\n1.5\n-1\n",
	} {
		options := data.Options{Kind: kind, FirstPeriod: 3, LastPeriod: 4}
		m := read(t, file, options)
		allNear(t, "periods 3 and 4", m.Relatives, 0.5, 1.5)
		allNear(t, "the look back", m.Earlier().Relatives, 1.1, 1.2)
		if got := m.Earlier().Label(0) + m.Label(0) + m.Label(1); got != "134" {
			t.Errorf("%s: the labels are %s, want 1, 3 and 4", kind, got)
		}
		whole, err := m.LoadBenchmark(t.Context(), "-", "", piped("Close\n100\n101\n103\n106\n110\n115\n"))
		expect.NoError(t, err)
		allNear(t, "a benchmark of the whole input", append(whole.Earlier, whole.Growth...),
			101./100, 103./101, 106./103, 110./106)
		part, err := m.LoadBenchmark(t.Context(), "-", "", piped("Close\n100\n101\n103\n"))
		expect.NoError(t, err)
		allNear(t, "a benchmark of the range", part.Growth, 101./100, 103./101)

		fund := stepped(t, file, data.Steps{Funds: []data.GearedFund{{Name: "F", Source: "A", Multiple: 1.5}}}, options)
		allNear(t, "a geared fund", withEarlier(fund, "F"), 1.15, 1.3, 0.25, 1.75)
	}
}

func TestARowWithoutValuesMisplacesNoBenchmark(t *testing.T) {
	m := read(t, "A,B\n100,5\n110,6\n0,7\n121,8\n133,9\n", data.Options{Assets: []string{"A"}, FirstPeriod: 1})
	warned(t, m, "lower numbers")
	_, err := m.LoadBenchmark(t.Context(), "-", "", piped("Close\n100\n101\n103\n106\n110\n"))
	expect.Error(t, err, "has 4 periods and the market 3")
}

func TestBoundsMustSuitTheInput(t *testing.T) {
	const undated = "Close\n100\n110\n132\n"
	refuses(t, undated, data.Options{From: day("2020-01-31")}, "has no dates", "`From` needs the number")
	refuses(t, undated, data.Options{FirstPeriod: 3}, "from 1 to 2")
	refuses(t, weeksFrom("2024-01-05"), data.Options{LastPeriod: 3}, "`To`: 3 is not a date")
	warned(t, read(t, undated, data.Options{To: day("2020-12-31"), LastPeriod: 2020}), "2020 is past the last")

	m := read(t, weeksFrom("2024-01-05"), data.Options{From: day("2024-01-01"), FirstPeriod: 2024})
	if m.Periods() != 14 || len(m.Warnings) > 0 {
		t.Errorf("with dates there are %d periods, want 14, and the warnings %q", m.Periods(), m.Warnings)
	}
}
