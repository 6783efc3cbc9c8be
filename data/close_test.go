package data_test

import (
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestThePriceIsThePlainClose(t *testing.T) {
	for name, c := range map[string]struct {
		file    string
		options data.Options
		prices  []float64
	}{
		"one asset":      {file: "Date,Close,Adj Close\n2024-01-02,100,80\n2024-01-03,110,88\n", prices: []float64{110}},
		"newest first":   {file: "Date,Close,Adj Close\n2024-01-03,110,88\n2024-01-02,100,80\n", prices: []float64{110}},
		"no plain close": {file: "Date,Adj Close\n2024-01-02,80\n2024-01-03,88\n", prices: []float64{88}},
		"up to a date": {
			file:    "Date,Close,Adj Close\n2024-01-02,100,80\n2024-01-03,110,88\n2024-01-04,120,96\n",
			options: data.Options{To: day("2024-01-03")}, prices: []float64{110},
		},
		"a long table": {
			file:   "Date,Symbol,Close,Adj Close\n2024-01-02,OAK,100,80\n2024-01-02,ELM,10,5\n2024-01-03,OAK,110,88\n2024-01-03,ELM,12,6\n",
			prices: []float64{110, 12},
		},
		"fields and tickers": {
			file:   "Date,OAK.Close,OAK.Adjusted,ELM.Close,ELM.Adjusted\n2024-01-02,100,80,10,5\n2024-01-03,110,88,12,6\n",
			prices: []float64{110, 12},
		},
	} {
		var prices []float64
		for _, listing := range read(t, c.file, c.options).Listings {
			prices = append(prices, listing.Price)
		}
		expect.AllNear(t, name, prices, c.prices, 0)
	}
}
