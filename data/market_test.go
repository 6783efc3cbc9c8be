package data_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

func write(tb testing.TB, dir, name, content string) string {
	tb.Helper()
	path := filepath.Join(dir, name)
	expect.NoError(tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// A is halted, B lists late, and C is delisted.
const comings = `Date,A,B,C
2024-01-31,100,,10
2024-02-29,110,50,13
2024-03-31,,45,13
2024-04-30,132,54,
2024-05-31,132,54,
`

func TestAssetsComeAndGo(t *testing.T) {
	m := read(t, comings, data.Options{})
	expect.AllNear(t, "the relatives", m.Relatives, []float64{1.1, 1.2, 1.3, 1, 0.9, 1, 1.2, 1.2, 1.2, 1, 1, 1}, 1e-12)
	want := []data.Listing{{From: 0, To: 4, Gaps: 1, Price: 132}, {From: 1, To: 4, Price: 54}, {From: 0, To: 2, Price: 13}}
	if !slices.Equal(m.Listings, want) || !slices.Equal(m.Halts, []data.Halt{{Asset: 0, From: 1, To: 2}}) {
		t.Errorf("the listings are %+v, and the halts %+v", m.Listings, m.Halts)
	}
	expect.Contains(t, strings.Join(m.Warnings, "\n"), "halted (A for 1 period)", "listed late (B)", "listed from 2024-03-31", "C on 2024-03-31")
	expect.AllNear(t, "the common period", read(t, comings, data.Options{Missing: data.Common}).Relatives, []float64{1, 0.9, 1}, 1e-12)
}

func TestSelection(t *testing.T) {
	day := time.Date(2024, 3, 31, 0, 0, 0, 0, time.UTC)
	m := read(t, comings, data.Options{Assets: []string{"c", "B"}, From: day, To: day})
	expect.AllNear(t, "the relatives", m.Relatives, []float64{1, 0.9}, 1e-12)
}

func TestTotalLossAndSplit(t *testing.T) {
	m := read(t, "Date,A,B\n2024-01-01,100,80\n2024-01-02,90,40\n2024-01-03,0,41\n2024-01-04,0,41", data.Options{})
	expect.AllNear(t, "the relatives", m.Relatives, []float64{0.9, 0.5, 0, 1.025, 1, 1}, 1e-12)
	expect.Contains(t, strings.Join(m.Warnings, "\n"), "total loss: A", "split")
}

func TestAFolderIsJoinedOnDates(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "A.csv", "Date,Close\n2024-01-01,100\n2024-01-02,110\n2024-01-03,99")
	write(t, dir, "B.txt", "Datum;Schluss\n03.01.2024;60,5\n31.12.2023;50\n01.01.2024;55")
	write(t, dir, "README.txt", "Not a table.")
	m, err := data.Load(t.Context(), []string{dir}, data.Options{Missing: data.Common})
	expect.NoError(t, err)
	expect.AllNear(t, "the relatives", m.Relatives, []float64{0.99, 1.1}, 1e-12)
}

func TestPeriodsAYear(t *testing.T) {
	start := time.Date(2020, 1, 6, 0, 0, 0, 0, time.UTC)
	for want, date := range map[float64]func(k int) time.Time{
		252:  func(k int) time.Time { return start.AddDate(0, 0, k+k/5*2) },
		365:  func(k int) time.Time { return start.AddDate(0, 0, k) },
		52:   func(k int) time.Time { return start.AddDate(0, 0, 7*k) },
		12:   func(k int) time.Time { return start.AddDate(0, k, 0) },
		4:    func(k int) time.Time { return start.AddDate(0, 3*k, 0) },
		1:    func(k int) time.Time { return start.AddDate(k, 0, 0) },
		1008: func(k int) time.Time { return start.AddDate(0, 0, k/4+k/20*2).Add(time.Duration(10+k%4) * time.Hour) },
	} {
		file := "Date,A\n"
		for k := range 80 {
			file += date(k).Format(time.DateTime) + ",1.01\n"
		}
		expect.Near(t, "periods a year", read(t, file, data.Options{Kind: data.Relatives}).PeriodsPerYear, want, 0)
	}
}

func TestProductionCycles(t *testing.T) {
	dir := t.TempDir()
	m := read(t, "A,B\n10,8\n12,3", data.Options{UnitCosts: write(t, dir, "costs.csv", "B,A\n4,10\n6,8")})
	expect.AllNear(t, "the relatives", m.Relatives, []float64{1, 2, 1.5, 0.5}, 0)
	for costs, message := range map[string]string{
		"A,C\n1,1\n1,1": `no column "B"`,
		"A,B\n1,1":      "the same periods",
		"A,B\n1,1\n1,0": "line 3, column 2 (B): the unit cost 0 is not positive",
	} {
		_, err := data.Read(t.Context(), strings.NewReader("A,B\n10,8\n12,3"), "x.csv", data.Options{UnitCosts: write(t, dir, "costs.csv", costs)})
		expect.Error(t, err, message)
	}
}

func TestHoldings(t *testing.T) {
	m, dir := read(t, comings, data.Options{}), t.TempDir()
	h, err := m.LoadHoldings(write(t, dir, "h.csv", "My account\nSymbol;Shares;Value\nA;2;\nb;;1.000,50\nA;;6\nCash;;30\n"), data.Options{})
	expect.NoError(t, err)
	expect.AllNear(t, "the holdings", append(h.Values, h.Uninvested), []float64{270, 1000.5, 0, 30}, 1e-12)
	for file, message := range map[string]string{
		"asset,value\nA,1\n\nZ,2": `line 4: the holding "Z" is not in the data`,
		"asset,value\nA,-1":       "line 2: column value",
		"asset,value\nA,1,000":    "line 2 has more cells",
		"A,1\n":                   "needs a header",
	} {
		_, err := m.LoadHoldings(write(t, dir, "h.csv", file), data.Options{})
		expect.Error(t, err, "h.csv: ", message)
	}
}

func TestSwellingFilesAreRefused(t *testing.T) {
	for piece, message := range map[string]string{"1.0": "16 MiB", "1,1\n": "`MaxCells`"} {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, err := w.Write(bytes.Repeat([]byte(piece), 6<<20))
		expect.NoError(t, errors.Join(err, w.Close()))
		_, err = data.Read(t.Context(), &packed, "x.gz", data.Options{MaxCells: 1000})
		expect.Error(t, err, message)
	}
}

func TestReadingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := data.Sample(ctx, data.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestNewChecksItsInput(t *testing.T) {
	for message, relatives := range map[string][]float64{"do not fill rows": {1, 1, 1}, "not a price relative": {1, -1}, "every asset is zero": {0, 0}} {
		_, err := data.New([]string{"A", "B"}, relatives)
		expect.Error(t, err, message)
	}
}

func TestClassicSets(t *testing.T) {
	for name, want := range map[string]string{
		"nyse-o": "5651 36", "nyse-n": "6431 23", "tse": "1259 88", "sp500": "1276 25", "msci": "1043 24", "djia": "507 30",
	} {
		m, err := data.Load(t.Context(), []string{testmarket.Real(t, "classic/"+name+".csv")}, data.Options{})
		expect.NoError(t, err)
		if got := fmt.Sprint(m.Periods(), len(m.Assets)); got != want || m.Sources[0].Kind != data.Relatives {
			t.Errorf("%s: %s of size %s, want relatives of size %s", name, m.Sources[0].Kind, got, want)
		}
	}
}
