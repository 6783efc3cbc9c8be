package data_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestASideFileIsNoAsset(t *testing.T) {
	dir := t.TempDir()
	prices := write(t, dir, "prices.csv", "Date,A,B,Yield\n2024-01-31,100,50,4%\n2024-02-29,101,52,4.1%\n2024-03-31,103,51,4.2%\n")
	bills := write(t, dir, "bills.csv", "Date,Open,Close\n2024-01-31,5,5\n2024-02-29,5,5.1\n2024-03-31,5,5.2\n")
	held := write(t, dir, "held.csv", "asset,shares\nA,10\n")
	for _, billsColumn := range []string{"", "Close"} {
		sides := []data.SideFile{{Path: prices, Column: "yield"}, {Path: bills, Column: billsColumn}, {Path: filepath.Dir(held) + "/./held.csv"}}
		m, err := data.Load(t.Context(), []string{dir}, data.Options{SideFiles: sides})
		expect.NoError(t, err)
		if !slices.Equal(m.Assets, []string{"A", "B"}) {
			t.Errorf("the assets are %v", m.Assets)
		}
		_, err = data.Load(t.Context(), []string{bills}, data.Options{SideFiles: sides})
		expect.Error(t, err, "bills.csv", "leaves no asset")
	}
}

func TestRowsOfWeights(t *testing.T) {
	const (
		ends   = "Date,A,B\n2024-01-31,10,10\n2024-02-29,11,12\n2024-03-31,12,11\n2024-04-30,13,12\n"
		firsts = "Date,A,B\n2024-02-01,1%,2%\n2024-03-01,2%,-1%\n2024-04-01,-1%,1%\n"
		weeks  = "Date,A,B\n2024-01-01,10,10\n2024-01-08,11,12\n2024-01-15,12,11\n2024-01-22,13,12\n"
	)
	for _, c := range []struct {
		name, market, file, warning string
		want                        []float64 // the period of each row, and its weights
	}{
		{"an empty row", ends, "Date,A,B\n2024-01-31,0.5,0.5\n2024-02-29,,\n", "1 row is without weights", []float64{0, 0.5, 0.5, 1, 0, 0}},
		{"an empty date of a long file", ends, "date,asset,weight\n2024-01-31,A,0.5\n2024-01-31,B,0.5\n2024-02-29,A,\n", "move to cash", []float64{0, 0.5, 0.5, 1, 0, 0}},
		{"each cell its unit", ends, "Date,A,B\n2024-01-31,60%,0.4\n2024-02-29,0.3,70%\n", "", []float64{0, 0.6, 0.4, 1, 0.3, 0.7}},
		{"in a long file", ends, "date,asset,weight\n2024-01-31,A,60%\n2024-01-31,B,0.4\n", "", []float64{0, 0.6, 0.4}},
		{"bare percentages", ends, "Date,A,B\n2024-01-31,60%,40\n2024-02-29,1,50\n", "", []float64{0, 0.6, 0.4, 1, 0.01, 0.5}},
		{"shares beside a full row", ends, "Date,A,B\n2024-01-31,60%,40%\n2024-02-29,0.2,0.5\n", "", []float64{0, 0.6, 0.4, 1, 0.2, 0.5}},
		{"month-end rows on the 1st", firsts, "Date,A,B\n2024-01-31,1,0\n2024-03-31,0,1\n", "", []float64{0, 1, 0, 2, 0, 1}},
		{"rows on the 1st", firsts, "Date,A,B\n2024-02-01,1,0\n2024-04-01,0,1\n", "`Delay` 1", []float64{0, 1, 0, 2, 0, 1}},
		{"a Friday and a Thursday", weeks, "Date,A,B\n2024-01-05,1,0\n2024-01-11,0,1\n", "", []float64{0, 1, 0, 1, 0, 1}},
	} {
		t.Run(c.name, func(t *testing.T) {
			targets, err := read(t, c.market, data.Options{}).LoadTargets(t.Context(), "-", piped(c.file))
			expect.NoError(t, err)
			var got []float64
			for _, row := range targets.Rows {
				got = append(append(got, float64(row.Period)), row.Weights...)
			}
			expect.AllNear(t, "the rows", got, c.want, 1e-12)
			expect.Contains(t, strings.Join(targets.Warnings, "\n"), c.warning)
		})
	}
}

func TestRatesOfInflationAreToldFromLevels(t *testing.T) {
	m := read(t, "Date,A\n2011-12-31,10\n2012-01-31,11\n2012-02-29,12\n2012-03-31,11\n", data.Options{})
	for _, c := range []struct {
		values  string
		months  int
		isRates bool
	}{
		{"1.2 1.5 1.8 2.4 3.9 4.6", 1, true},
		{"2.1 3.4 3.5 4.4 4.9 7.0", 12, true},
		{"2.0 2.1 2.0 2.1 2.0 2.1", 12, true},
		{"0.021 0.023 0.025 0.024 0.028 0.03", 1, true},
		{"9.8 9.8 9.7 9.8 9.9 10.0", 1, false},
		{"1 1.02 1.05 1.09 1.1 1.13", 12, false},
		{"17.1 16.7 15.2 13.7 13.0 13.4", 12, false},
		{"10 20 45 100 250 700", 12, false},
	} {
		values := strings.Fields(c.values)
		file := csvOf("Date,X", len(values), func(row int) string {
			return day("2011-12-01").AddDate(0, row*c.months, 0).Format("2006-01-02,") + values[row]
		})
		_, err := m.LoadPriceIndex(t.Context(), "-", "", piped(file))
		if refused := err != nil && strings.Contains(err.Error(), "rates of inflation"); refused != c.isRates || err != nil && !refused {
			t.Errorf("%s: %v", c.values, err)
		}
	}
}
