package data_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func silent(t *testing.T, m *data.Market) {
	t.Helper()
	if len(m.Warnings) > 0 {
		t.Errorf("the warnings are %q, want none", m.Warnings)
	}
}

// withOutlier is fifty days of returns of one size, up and down in turn, and then another value.
func withOutlier(size, outlier float64) string {
	return lines("Date,Oak", 51, func(k int) string {
		if k == 50 {
			return fmt.Sprint(outlier)
		}
		return fmt.Sprint(size * float64(1-2*(k%2)))
	})
}

func TestOneOutlierDoesNotMakePercent(t *testing.T) {
	m := read(t, withOutlier(0.01, -math.Log(4)), data.Options{})
	holds(t, m, "Oak", 0.25)
	warned(t, m, "read as log", "`Kind`")

	m = read(t, withOutlier(0.5, -2), data.Options{})
	holds(t, m, "Oak", math.Pow(1.005*0.995, 25)*0.98)
	silent(t, m)

	_, err := data.Read(t.Context(), strings.NewReader(withOutlier(0.01, -9999)), "x.csv", data.Options{})
	expect.Error(t, err, "line 52, column 2", "would lose more than everything")
}

func TestOnlyPricesCanHoldASplit(t *testing.T) {
	silent(t, read(t, withOutlier(0.01, -0.6), data.Options{}))
	warned(t, read(t, withOutlier(0.01, 25), data.Options{}), "may be a mistake")
	warned(t, read(t, "Date,Close\n2024-01-02,100\n2024-01-03,50", data.Options{}), "unadjusted split")
	silent(t, read(t, "Year,Close\n1930,100\n1931,50\n1932,45", data.Options{}))
}

func TestUndatedMonthsNameTheSetting(t *testing.T) {
	undated := func(mean, deviation float64) string {
		rng, file := rand.New(rand.NewPCG(1, 2)), "Oak"
		for range 240 {
			file += fmt.Sprintf("\n%.5f", mean+deviation*rng.NormFloat64())
		}
		return file
	}
	warned(t, read(t, undated(0.008, 0.045), data.Options{}), "`PeriodsPerYear`")
	warned(t, read(t, undated(0.005, 0.012), data.Options{}), "`PeriodsPerYear`")
	silent(t, read(t, undated(0.008, 0.045), data.Options{PeriodsPerYear: 12}))
	silent(t, read(t, undated(0.0005, 0.02), data.Options{}))
}

func TestAWideMarketHasOnlyItsTrueCopies(t *testing.T) {
	const assets = 1500
	for _, rows := range []int{25, 120} {
		rng, header, logs := rand.New(rand.NewPCG(3, 4)), "Date", make([]float64, assets)
		for i := range assets {
			header += fmt.Sprint(",S", i)
		}
		m := read(t, lines(header+",Twin", rows, func(int) string {
			var row []byte
			market := 0.01 * rng.NormFloat64()
			for i := range logs {
				logs[i] += market + 0.01*rng.NormFloat64()
				row = fmt.Appendf(row, "%.4f,", 100*math.Exp(logs[i]))
			}
			return fmt.Sprintf("%s%.4f", row, 300*math.Exp(logs[7]))
		}), data.Options{})
		warned(t, m, "near copies, period by period: S7 and Twin;")
	}
}

func TestAListOfAssetsIsNoHistory(t *testing.T) {
	for _, file := range []string{
		"Symbol,Price\nOAK,5\nELM,6\nYEW,7",
		",0,1\nOAK3,5.5,6.5\nELM4,6.5,7.5\nYEW3,7.5,8.5",
		"Symbol,Date,Price\nOAK,2024-01-02,5\nELM,2024-01-03,60\nYEW,2024-01-03,7",
	} {
		_, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{})
		expect.Error(t, err, "a list of assets")
	}
}

func TestTheVIXCannotBeHeld(t *testing.T) {
	file := func(name string) string {
		return lines("Date,Oak,"+name, 30, func(k int) string { return fmt.Sprint(walk(k), ",", 15+k*k%7) })
	}
	warned(t, read(t, file("^VIX"), data.Options{Kind: data.Prices}), "^VIX is an index of volatility")
	if warnings := read(t, file("VIXY"), data.Options{Kind: data.Prices}).Warnings; len(warnings) > 0 {
		t.Errorf("a fund gets %q", warnings)
	}
}

func TestAShortLastYearLeavesNoRowAlone(t *testing.T) {
	m := read(t, history("2017-12-01", "2019-04-30", onWeekdays), data.Options{Frequency: data.Yearly})
	if len(m.Warnings) > 0 {
		t.Errorf("the warnings are %q", m.Warnings)
	}
}
