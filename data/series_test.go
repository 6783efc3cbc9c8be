package data_test

import (
	"context"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestSeriesBesideAMarket(t *testing.T) {
	const (
		months = "Date,A\n2024-01-31,100\n2024-02-29,101\n2024-03-28,103\n2024-04-30,102\n"
		days   = "Date,A\n2024-01-30,100\n2024-01-31,101\n2024-02-01,103\n2024-02-02,102\n"
		french = ",Mkt-RF,RF\n202401,1.5,0.4\n202402,-2.1,0.5\n202403,3.2,0.2\n202404,0.7,0.3\n"
	)
	type loader func(*data.Market, context.Context, string, string, data.Options) (*data.Series, error)
	yields, index, returns, benchmark := (*data.Market).LoadYields, (*data.Market).LoadPriceIndex, (*data.Market).LoadRiskFreeReturns, (*data.Market).LoadBenchmark
	for _, c := range []struct {
		name, market, file, column string
		load                       loader
		want                       []float64
		message                    string
	}{
		{name: "the yield at a period's start", market: months, load: yields,
			file: "DATE,Y\n2024-01-15,12.682503\n2024-02-15,.\n2024-03-15,0\n", want: []float64{1.01, 1.01, 1}},
		{name: "yields that begin late", market: months, load: yields,
			file: "DATE,Y\n2024-02-15,5\n2024-03-15,5\n", message: "covers 2024-02-15 to 2024-03-15, and the market needs 2024-01-31 to 2024-03-28"},
		{name: "yields that end early", market: months, load: yields, file: "DATE,Y\n2024-01-30,5\n2024-01-31,5\n", message: "covers 2024-01-30 to 2024-01-31"},
		{name: "prices for yields", market: months, load: yields, file: months, message: "looks like a price"},
		{name: "several columns", market: months, load: yields, file: french, message: "as in -:RF"},
		{name: "an index", market: months, load: index, file: "DATE,CPI\n2024-01-01,200\n2024-02-01,202\n2024-03-01,202\n", want: []float64{1.01, 1, 1}},
		{name: "rates for an index", market: months, load: index, file: "DATE,I\n2024-01-01,0.3\n2024-02-01,-0.1\n", message: "levels of a price index"},
		{name: "each period's return", market: months, load: returns, file: french, column: "RF", want: []float64{1.005, 1.002, 1.003}},
		{name: "returns as fractions", market: months, load: returns, column: "RF",
			file: "Date,RF\n2024-02-29,0.0045\n2024-03-31,0.0042\n2024-04-30,0.0047\n", want: []float64{1.0045, 1.0042, 1.0047}},
		{name: "a benchmark with a holiday", market: days, load: benchmark,
			file: "Date,B\n2024-01-29,9\n2024-01-30,10\n2024-01-31,11\n2024-02-02,22\n", want: []float64{1.1, 1, 2}},
		{name: "a benchmark by its month", market: months, load: benchmark,
			file: "Date,B\n2024-01-01,10\n2024-02-01,12\n2024-03-01,15\n2024-04-01,12\n", want: []float64{1.2, 1.25, 0.8}},
		// A bill bought at 5% off costs 0.987361, and pays 1 after 91 days: 5.2341% a year.
		{name: "a bill's discount", market: months, load: yields,
			file: "DATE,DTB3\n2024-01-31,5\n2024-02-29,5\n2024-03-28,0\n", want: []float64{1.0042605, 1.0042605, 1}},
		{name: "a month's yield is known at its end", market: months, load: yields,
			file: "DATE,Y\n2024-01-01,0\n2024-02-01,0\n2024-03-01,12.682503\n", want: []float64{1, 1, 1.01}},
		{name: "and not before", market: days, load: yields, file: "DATE,Y\n2023-12-01,0\n2024-01-01,0\n2024-02-01,9\n", want: []float64{1, 1, 1}},
		{name: "French's RF", market: months, load: yields, file: french, column: "RF", want: []float64{1.005, 1.002, 1.003}},
		{name: "yields that are called RF", market: months, load: yields,
			file: "Date,RF\n2024-01-31,12.682503\n2024-02-29,12.682503\n2024-03-28,0\n", want: []float64{1.01, 1.01, 1}},
		{name: "French's market", market: months, load: benchmark, file: french, column: "Mkt-RF", want: []float64{0.984, 1.034, 1.01}},
		{name: "without his RF", market: months, load: benchmark, file: ",Mkt-RF\n202402,-2.1\n202403,3.2\n202404,0.7\n", message: "needs its column RF"},
		{name: "a month's index on each of its days", market: days, load: index,
			file: "DATE,CPI\n2023-12-31,99\n2024-01-31,100\n2024-02-29,101\n", want: []float64{1, 1.01, 1}},
		{name: "a coarser benchmark", market: days, load: benchmark, file: months, message: "`Frequency` monthly"},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, err := data.Read(t.Context(), strings.NewReader(c.market), "m.csv", data.Options{Kind: data.Prices})
			expect.NoError(t, err)
			s, err := c.load(m, t.Context(), "-", c.column, data.Options{Stdin: strings.NewReader(c.file)})
			if c.message != "" {
				expect.Error(t, err, c.message)
				return
			}
			expect.NoError(t, err)
			expect.AllNear(t, "the growth", s.Growth, c.want, 1e-7)
		})
	}
}
