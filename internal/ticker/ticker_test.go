package ticker_test

import (
	"testing"

	"github.com/bsm-backtest/backtest/internal/ticker"
)

func TestFind(t *testing.T) {
	assets := []string{
		"HistoricalData_AAPL", "Download Data - FUND_US_ARCX_OAKX", "ajust p/ prov em moeda orig ELMX4", "VL",
		"Nestle\u0301", "FIR.L", "FIR.DE", "Short SPY", "cash_daily", "KO", "ko_us_d",
	}
	files := ticker.Files{"VL": "Yew_history", "KO": "AAPL"}
	for typed, want := range map[string]int{
		"aapl": 0, "OAKX": 1, "ELMX4": 2, "VL": 3, "Yew": 3, "Yew_history": 3, "NESTL\u00c9": 4, "FIR.L": 5, "KO": 9,
		"FIR": -1, "SPY": -1, "cash": -1, "": -1, "ARCX": -1,
	} {
		if got := ticker.Find(assets, files, typed); got != want {
			t.Errorf("%q finds asset %d, want %d", typed, got, want)
		}
	}
}
