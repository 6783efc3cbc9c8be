package data_test

import (
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// jsonShapes each have a first asset that goes from 100 to 110 on 1 and 2 April 2024, and any second from 50 to 40.
var jsonShapes = []struct{ name, assets, document string }{
	{"records", "Oak|Elm", `[{"Date": "2024-04-01", "Oak": 100, "Elm": 50}, {"Elm": 40, "Oak": 110.000, "Date": "2024-04-02"}]`},
	{"lines", "Oak", `{"date": "2024-04-01", "ticker": "Oak", "close": 1e2}` + "\n" + `{"date": "2024-04-02", "ticker": "O\u0061k", "close": 110}`},
	{"records of records", "Oak|Elm", `[{"date": "2024-04-01", "prices": {"Oak": 100, "Elm": 50}}, {"date": "2024-04-02", "prices": {"Oak": 110, "Elm": 40}}]`},
	{"records with more in them", "x", `[{"date": "2024-04-01", "range": [1, 2], "close": 100}, {"date": "2024-04-02", "range": [3, 4], "close": 110}]`},
	{"pandas columns", "Oak|Elm", `{"Oak": {"1711929600000": 100, "1712016000000": 110}, "Elm": {"1712016000000": 40, "1711929600000": 50}}`},
	{"pandas columns, by row number", "Oak", `{"Date": {"0": 1711929600000, "1": 1712016000000}, "Oak": {"0": 100.0, "1": 110.0}}`},
	{"pandas index", "7203|6758", `{"2024-04-01T00:00:00.000": {"7203": 100, "6758": 50}, "2024-04-02T00:00:00.000": {"7203": 110, "6758": 40}}`},
	{"pandas split", "Oak", `{"columns": [["Volume", "Oak"], ["Close", "Oak"]], "index": [1711929600000, 1712016000000], "data": [[7, 100], [9, 110]]}`},
	{"pandas table", "7203", `{"schema": {"fields": [{"name": "7203"}]}, "data": [{"index": "2024-04-01", "7203": 100}, {"index": "2024-04-02", "7203": 110}]}`},
	{"pandas series", "x", `{"1711929600000": 100, "1712016000000": 110}`},
	{"lists, from Python", "Oak", `{"date": ["2024-03-29", "2024-04-01", "2024-04-02"], "Oak": [NaN, 100, 110], "note": "NaN"}`},
	{"dates beside the series", "Oak|Elm", `{"dates": ["2024-04-01", "2024-04-02"], "series": [{"name": "Oak", "data": [100, 110]}, {"name": "Elm", "data": [50, 40]}]}`},
	{"bars by letter, for each symbol", "Oak|Elm", `{"bars": {
		"Oak": [{"t": 1711929600, "o": 1, "h": 200, "l": 1, "c": 100}, {"t": 1712016000, "o": 1, "h": 200, "l": 1, "c": 110}],
		"Elm": [{"c": 50, "t": 1711929600, "o": 1, "h": 200, "l": 1}, {"t": 1712016000, "o": 1, "h": 200, "l": 1, "c": 40}]}}`},
	{"a symbol in the metadata", "Oak", `{"Meta Data": {"2. Symbol": "Oak"}, "Daily": {"2024-04-02": {"1. open": "5", "4. close": "110"}, "2024-04-01": {"1. open": "7", "4. close": "100"}}}`},
	{"pairs", "x", `{"prices": [[1711929600000, 100], [1712016000000, 110]], "total_volumes": [[1711929600000, 7], [1712016000000, 9]]}`},
	{"fields with the same columns", "x", `{"volume": [{"date": "2024-04-01", "value": 7}, {"date": "2024-04-02", "value": 9}],
		"close": [{"date": "2024-04-01", "value": 100}, {"date": "2024-04-02", "value": 110}]}`},
	{"a chart, whose days begin on the one before in UTC", "Oak", `{"chart": {"result": [{
		"meta": {"symbol": "Oak", "currency": "AUD", "exchangeTimezoneName": "Australia/Sydney"}, "timestamp": [1711926000, 1712012400],
		"indicators": {"quote": [{"close": [5, 7], "volume": [1, 2]}], "adjclose": [{"adjclose": [100, 110]}]}}], "error": null}}`},
}

func TestJSONShapes(t *testing.T) {
	for _, shape := range jsonShapes {
		t.Run(shape.name, func(t *testing.T) {
			m := read(t, shape.document, data.Options{})
			holds(t, m, shape.assets, []float64{1.1, 0.8}[:1+strings.Count(shape.assets, "|")]...)
			dated(t, m, "2024-04-02")
		})
	}
	holds(t, read(t, "[[100, 50], [110, 40]]", data.Options{}), "A1|A2", 1.1, 0.8)
	holds(t, read(t, `{"7203": [10.5, 11, 21], "6758": [50, 45, 40]}`, data.Options{}), "7203|6758", 2, 0.8)
}

func TestJSONNamesTheTablesThatItLeavesOut(t *testing.T) {
	const document = `{"currency": "EUR", "payouts": [{"date": "2024-04-01", "paid": 1}, {"date": "2024-04-02", "paid": 3}],
		"quotes": [{"date": "2024-04-01", "close": 100}, {"date": "2024-04-02", "close": 110}, {"date": "2024-04-03", "close": 120}]}`
	m := read(t, document, data.Options{})
	holds(t, m, "x", 1.2)
	expect.Contains(t, strings.Join(m.Warnings, "\n")+m.Listings[0].Currency, `"quotes", and left out payouts`, "EUR")
	holds(t, read(t, document, data.Options{Sheet: "payouts", Kind: data.Prices}), "paid", 3)
}

func TestJSONRefusals(t *testing.T) {
	for document, message := range map[string]string{
		`{"Note": "Too many calls"}`:                              "Too many calls",
		"[{\"a\": 1},\n{\"a\": 2,}]":                              "line 2 is not valid JSON",
		"{\"a\": 1}\n{\"a\": 2}\n{\"a\":":                         "line 3 is not valid JSON",
		`{"Oak": [1, 2, 3], "Elm": [1, 2]}`:                       `"Oak" has 3 values and "Elm" has 2`,
		`{"columns": ["a", "b"], "data": [[1, 2], [3]]}`:          "row 2 has 1 value for 2 columns",
		`{"Oak": {"2024-04-01": 1, "2024-04-01": 2}}`:             "the date is repeated",
		strings.Repeat("[", 50_000) + strings.Repeat("]", 50_000): "not valid JSON",
	} {
		refuses(t, document, data.Options{}, message)
	}
	refuses(t, `{"Oak": {"0": 1, "1": 2}, "Elm": {"0": 1, "1": 2}}`, data.Options{MaxCells: 3}, "`MaxCells`")
}

func FuzzJSON(f *testing.F) {
	for _, shape := range jsonShapes {
		f.Add(shape.document)
	}
	f.Fuzz(survives)
}
