package analysis_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/job"
)

func TestFactorsAgreeWithR(t *testing.T) {
	spec := fund()
	spec.Factors, spec.RiskFree = []string{"testdata/factors.csv", "testdata/momentum.csv"}, "9%" // RF counts instead
	r, warnings := firstRow(t, spec)
	f := r.Factors
	if got := fmt.Sprint(f.Periods, " ", f.From, " ", f.To, warnings); got != "27 2019-12-31 2022-03-31" {
		t.Errorf("the periods and the warnings are %s", got)
	}
	near(t, "alpha", f.Alpha, 0.0337957935958)
	near(t, "its t", f.AlphaT, 0.827209730541)
	near(t, "R²", f.RSquared, 0.9276540738816)
	for k, want := range [][2]float64{
		{1.19693258422979, 15.274133049635}, {0.58596449549927, 4.082614010194}, {-0.25456994044338, -2.258871849756},
	} {
		near(t, f.Loadings[k].Name, f.Loadings[k].Loading, want[0])
		near(t, "its t", f.Loadings[k].T, want[1])
	}
}

func TestWithoutRFTheBillIsTheRunsOwn(t *testing.T) {
	spec := fund()
	spec.Factors, spec.RiskFree = []string{"testdata/momentum.csv"}, "3%"
	r, _ := firstRow(t, spec)
	near(t, "alpha", r.Factors.Alpha, 0.430277340316)
	near(t, "its t", r.Factors.AlphaT, 4.104429373511)
}

// dailyPrices move only on each month's first weekday, by 1% and twice the month's number in tenths of a percent.
func dailyPrices(from, to time.Time) string {
	out, price, month := "Date,Fund\n", 100.0, from.Month()
	for day := from; !day.After(to); day = day.AddDate(0, 0, 1) {
		if timeline.IsWeekend(day.UnixMicro()) {
			continue
		}
		if day.Month() != month {
			month, price = day.Month(), price*(1.01+0.002*float64(day.Month()))
		}
		out += fmt.Sprintf("%s,%.12f\n", day.Format(time.DateOnly), price)
	}
	return out
}

func TestDailyReturnsAreCompoundedToWholeMonths(t *testing.T) {
	factors := "Date,F\n"
	for month := 1; month <= 12; month++ {
		if month != 5 {
			factors += fmt.Sprintf("2021%02d,%.1f%%\n", month, 0.1*float64(month))
		}
	}
	// January lacks its start, May its factor, and November its last day. June follows a gap in the file.
	prices := dailyPrices(time.Date(2021, 1, 5, 0, 0, 0, 0, time.UTC), time.Date(2021, 11, 29, 0, 0, 0, 0, time.UTC))
	spec := job.Spec{
		Files: []string{write(t, "fund.csv", prices)}, Strategies: []string{"bah"}, NoReport: true,
		Factors: []string{write(t, "factors.csv", factors)},
	}
	r, _ := firstRow(t, spec)
	if got := fmt.Sprint(r.Factors.Periods, " ", r.Factors.From, " ", r.Factors.To); got != "7 2021-01-29 2021-10-29" {
		t.Errorf("the periods are %s", got)
	}
	near(t, "alpha", r.Factors.Alpha, 0.12)
	near(t, "the loading", r.Factors.Loadings[0].Loading, 2)
	near(t, "the t of an exact fit", r.Factors.AlphaT, math.NaN())

	spec.Frequency = "weekly"
	_, warnings := firstRow(t, spec)
	expect.Contains(t, warnings, "do not end when its months do")
}

func TestFactorsBesideAnotherCurrencyGetAWarning(t *testing.T) {
	spec := fund()
	spec.Factors, spec.Currency, spec.QuotedIn = []string{"testdata/factors.csv"}, "EUR", []string{"EUR"}
	_, warnings := firstRow(t, spec)
	expect.Contains(t, warnings, "the run is in EUR, and factors are not converted")
}

func TestFactorsThatCannotBeUsed(t *testing.T) {
	const french = "testdata/factors.csv"
	steady := "Date,Same\n202001,1%\n202002,1%\n202003,1%\n202004,1%\n"
	for want, change := range map[string]func(*job.Spec){
		"is monthly, and the market quarterly": func(s *job.Spec) { s.Frequency = "quarterly" },
		`"Mkt-RF" only repeats`:                func(s *job.Spec) { s.Factors = []string{french, french} },
		"3 whole periods in common":            func(s *job.Spec) { s.From = "2022" },
		"there is no factor":                   func(s *job.Spec) { s.Factors = []string{french + ":RF"} },
		"is the same in every period": func(s *job.Spec) {
			s.Factors = []string{write(t, "same.csv", steady)}
		},
		"has none of its periods whole": func(s *job.Spec) {
			s.Factors = []string{write(t, "old.csv", strings.ReplaceAll(steady, "2020", "1990"))}
		},
		"give files of one frequency": func(s *job.Spec) {
			s.Factors = []string{french, write(t, "years.csv", "Year,F\n2019,1%\n2020,2%\n2021,4%\n")}
		},
	} {
		spec := fund()
		spec.Factors = []string{french}
		change(&spec)
		_, err := job.Run(t.Context(), spec)
		expect.Error(t, err, want)
	}
}
