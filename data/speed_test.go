package data_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

// cleanFile has a header, dates, and relatives with that many decimals, or with −1 all.
func cleanFile(periods, assets, decimals int) []byte {
	file := []byte("Date")
	for i := range assets {
		file = fmt.Appendf(file, ",S%d", i)
	}
	for k, c := range testmarket.Factor(1, periods, assets) {
		if k%assets == 0 {
			file = weekday(k/assets).AppendFormat(append(file, '\n'), "2006-01-02")
		}
		file = strconv.AppendFloat(append(file, ','), c, 'f', decimals, 64)
	}
	return file
}

// readWithStandardLibrary is the yardstick, given every advantage.
func readWithStandardLibrary(tb testing.TB, file []byte, size int) []float64 {
	tb.Helper()
	r, values := csv.NewReader(bytes.NewReader(file)), make([]float64, 0, size)
	r.ReuseRecord = true
	for header := true; ; header = false {
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return values
		}
		for i := 1; i < len(record) && !header && err == nil; i++ {
			var v float64
			v, err = strconv.ParseFloat(record[i], 64)
			values = append(values, v)
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
}

func TestValuesMatchTheStandardLibraryToTheBit(t *testing.T) {
	for decimals := -1; decimals <= 22; decimals++ {
		file := cleanFile(100, 30, decimals)
		if !slices.Equal(read(t, string(file), data.Options{Kind: data.Relatives}).Relatives, readWithStandardLibrary(t, file, 0)) {
			t.Errorf("they differ at %d decimals", decimals)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	const periods, assets = 5040, 500
	for _, decimals := range []int{6, -1} {
		file := cleanFile(periods, assets, decimals)
		b.Run(fmt.Sprintf("decimals=%d/reader=backtest", decimals), func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			for b.Loop() {
				_, err := data.Read(b.Context(), bytes.NewReader(file), "x.csv", data.Options{})
				expect.NoError(b, err)
			}
		})
		b.Run(fmt.Sprintf("decimals=%d/reader=standard", decimals), func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			for b.Loop() {
				readWithStandardLibrary(b, file, periods*assets)
			}
		})
	}
}

// Plain rows are parsed many at a time, and the others between them one by one.
func TestOddRowsAmongManyPlainOnes(t *testing.T) {
	file := cleanFile(6000, 40, 6)
	want := readWithStandardLibrary(t, file, 0)
	lines := bytes.Split(file, []byte("\n"))
	for _, r := range []int{700, 701, 2500, 5999} {
		lines[r] = bytes.Replace(lines[r], []byte(","), []byte(", "), 1)
	}
	lines[4000] = slices.Concat([]byte(`"`), bytes.Replace(lines[4000], []byte(","), []byte(`",`), 1))
	if !slices.Equal(read(t, string(bytes.Join(lines, []byte("\n"))), data.Options{}).Relatives, want) {
		t.Error("the values differ")
	}
	lines[5000] = append(lines[5000], 'x')
	_, err := data.Read(t.Context(), bytes.NewReader(bytes.Join(lines, []byte("\n"))), "x.csv", data.Options{})
	expect.Error(t, err, "line 5001, column 41")
}

func BenchmarkGearedFunds(b *testing.B) {
	file := cleanFile(3000, 1, 4)
	var steps data.Steps
	read := func(o data.Options) (*data.Market, error) {
		return data.Read(b.Context(), bytes.NewReader(file), "x", o)
	}
	m, err := read(data.Options{})
	if err != nil {
		b.Fatal(err)
	}
	for k := range 600 {
		fund := data.GearedFund{Name: fmt.Sprint("Fund", k), Source: m.Assets[0], Multiple: 2}
		steps.Funds = append(steps.Funds, fund)
	}
	for b.Loop() {
		if _, err := steps.Load(b.Context(), read, data.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
