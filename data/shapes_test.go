package data_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func ExampleRead() {
	const sheet = "Meine Kurse\n\nDatum;Stahl;Bier\n30.01.2024;1.000,00;50,00\n31.01.2024;1.100,00;49,00\n"
	m, err := data.Read(context.Background(), strings.NewReader(sheet), "kurse.csv", data.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Sources[0].Kind, m.Assets, m.Label(0), m.Row(0))
	// Output: prices [Stahl Bier] 2024-01-31 [1.1 0.98]
}

func read(tb testing.TB, file string, options data.Options) *data.Market {
	tb.Helper()
	m, err := data.Read(tb.Context(), strings.NewReader(file), "x.csv", options)
	expect.NoError(tb, err)
	return m
}

// In each of these files one asset goes from 100 to 110 to 99 on 29, 30 and 31 January 2024.
var oneAsset = []struct{ name, asset, file string }{
	{"adjusted close", "x", `Date,Open,High,Low,Close,Adj Close,Volume
2024-01-29,1,9,1,5,100,700
2024-01-30,1,9,1,5,110,800
2024-01-31,1,9,1,5,99,900`},
	{"newest first, with dollars", "x", `Date,Close/Last,Volume,Open,High,Low
01/31/2024,$99.00,7,$1.00,$9.00,$1.00
01/30/2024,$110.00,8,$1.00,$9.00,$1.00
01/29/2024,$100.00,9,$1.00,$9.00,$1.00`},
	{"quoted, with abbreviated volumes", "x", `"Date","Price","Open","High","Low","Vol.","Change %"
"Jan 31, 2024","990.0","1,000.0","1,200.0","900.0","1.2M","-10.00%"
"Jan 30, 2024","1,100.0","1,000.0","1,200.0","900.0","800.5K","10.00%"
"Jan 29, 2024","1,000.0","1,000.0","1,200.0","900.0","","0.50%"`},
	{"thousands that only another column explains", "x", `"Data","Último","Abertura","Vol.","Var%"
"31.01.2024","99.000","1.000","1,2M","-10,00%"
"30.01.2024","110.000","1.000","1,2M","10,00%"
"29.01.2024","100.000","1.000","1,2M","0,58%"`},
	{"names in angle brackets", "ACME.US", `<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>
ACME.US,D,20240129,000000,1,200,1,100,5,0
ACME.US,D,20240130,000000,1,200,1,110,5,0
ACME.US,D,20240131,000000,1,200,1,99,5,0`},
	{"dotted dates and tabs", "x", "<DATE>\t<OPEN>\t<HIGH>\t<LOW>\t<CLOSE>\t<TICKVOL>\t<VOL>\t<SPREAD>\n" +
		"2024.01.29\t1\t200\t1\t100\t4\t0\t2\n2024.01.30\t1\t200\t1\t110\t4\t0\t2\n2024.01.31\t1\t200\t1\t99\t4\t0\t2\n"},
	{"a link above, Unix time and a symbol", "COIN/USD", `https://example.com
unix,date,symbol,open,high,low,close,Volume COIN,Volume USD
1706659200000,2024-01-31 00:00:00,COIN/USD,1,200,1,99,5,6
1706572800000,2024-01-30 00:00:00,COIN/USD,1,200,1,110,5,6
1706486400,2024-01-29 00:00:00,COIN/USD,1,200,1,100,5,6`},
	{"Unix time alone", "x", "time,open,high,low,close\n1706486400,1,200,1,100\n1706572800,1,200,1,110\n1706659200,1,200,1,99"},
	{"zones", "x", `Date,Open,High,Low,Close,Volume,Dividends,Stock Splits
2024-01-29 00:00:00+09:00,1,200,1,100,5,0.0,0.0
2024-01-30 00:00:00+09:00,1,200,1,110,5,0.0,0.0
2024-01-31 00:00:00+09:00,1,200,1,99,5,0.0,0.0`},
	{"three header rows", "ACME", `Price,Close,High,Low,Open,Volume
Ticker,ACME,ACME,ACME,ACME,ACME
Date,,,,,
2024-01-29,100,200,1,1,5
2024-01-30,110,200,1,1,5
2024-01-31,99,200,1,1,5`},
	{"ticker above field", "ACME", "Ticker,ACME,ACME\nPrice,Open,Close\nDate,,\n2024-01-29,1,100\n2024-01-30,1,110\n2024-01-31,1,99"},
	{"ticker joined to field", "ACME", `"Index","ACME.Open","ACME.Close","ACME.Volume","ACME.Adjusted"
2024-01-29,1,5,7,100
2024-01-30,1,5,7,110
2024-01-31,1,5,7,99`},
	{"numbered fields", "x", "date,1. open,4. close,5. adjusted close,6. volume\n2024-01-31,1,5,99,7\n2024-01-30,1,5,110,7\n2024-01-29,1,5,100,7"},
	{"a series with holes", "IDX", "DATE,IDX\n2024-01-26,.\n2024-01-29,100\n2024-01-30,110\n2024-01-31,99\n2024-02-01,."},
	{"Polish", "x", "Data,Otwarcie,Najwyższy,Najniższy,Zamknięcie,Wolumen\n2024-01-29,1,200,1,100,5\n2024-01-30,1,200,1,110,5\n2024-01-31,1,200,1,99,5"},
	{"German in Windows-1252", "x", "Datum;Er\xf6ffnung;Hoch;Tief;Schlusskurs;St\xfccke\r\n31.01.24;1,0;2,0;1,0;99,00 \x80;1.200\r\n" +
		"30.01.24;1,0;2,0;1,0;110,00 \x80;1.200\r\n29.01.24;1,0;2,0;1,0;100,00 \x80;1.200\r\n"},
	{"French months and spaced thousands", "x", "Date;Ouverture;Clôture\n29 janv. 2024;1;1 000,0\n30 janv. 2024;1;1 100,0\n31 janv. 2024;1;990,0"},
	{"padded names and a series column", "ACME", `"Symbol  ","Series  ","Date  ","Prev Close  ","Last Price  ","Close Price  ","Average Price "
"ACME","EQ","31-Jan-2024","110.00","5.00","99.00","7.00"
"ACME","EQ","30-Jan-2024","100.00","5.00","110.00","7.00"
"ACME","EQ","29-Jan-2024","90.00","5.00","100.00","7.00"`},
	{"blanks after commas", "x", "Date, Open, High, Low, Close\n01/31/24, 1, 200, 1, 99\n01/30/24, 1, 200, 1, 110\n01/29/24, 1, 200, 1, 100"},
	{"a long preamble", "x", `"Data download"

"ACME - price history, 1980 to 2024"
"Terms: for information only."
"Prices are adjusted for splits, such as 2 for 1."

date,open,high,low,close,volume
2024-01-29,1,200,1,100,5
2024-01-30,1,200,1,110,5
2024-01-31,1,200,1,99,5

Source: the exchange`},
	{"several stamps a row", "x", `timeOpen;timeClose;name;open;close;volume;marketCap;timestamp
"2024-01-31T00:00:00.000Z";"2024-01-31T23:59:59.999Z";"";1.5;99.0;5.5;6.5;"2024-01-31T23:59:59.999Z"
"2024-01-30T00:00:00.000Z";"2024-01-30T23:59:59.999Z";"";1.5;110.0;5.5;6.5;"2024-01-30T23:59:59.999Z"
"2024-01-29T00:00:00.000Z";"2024-01-29T23:59:59.999Z";"";1.5;100.0;5.5;6.5;"2024-01-29T23:59:59.999Z"`},
	{"price beside market value", "x", "snapped_at,price,market_cap,total_volume\n2024-01-29 00:00:00 UTC,100,5,6\n2024-01-30 00:00:00 UTC,110,5,6\n2024-01-31 00:00:00 UTC,99,5,6"},
	{"a price by another name", "x", "As Of,NAV per Share,Units\n2024-01-29,100,5\n2024-01-30,110,6\n2024-01-31,99,7"},
	{"settings above", "x", "Period,D\nCurrency,USD\n\nDate,PX_LAST,PX_VOLUME\n2024-01-29,100,5\n2024-01-30,110,6\n2024-01-31,99,7"},
	{"fields named twice", "ACME", ",ACME,ACME\n,Last Price,Volume\nDates,PX_LAST,PX_VOLUME\n2024-01-29,100,5\n2024-01-30,110,6\n2024-01-31,99,7"},
	{"indicators beside joined fields", "ACME", "Date,ACME.Open,ACME.High,ACME.Low,ACME.Close,ACME.Adjusted,trend\n" +
		"2024-01-29,1,9,1,5,100,3\n2024-01-30,1,9,1,5,110,3\n2024-01-31,1,9,1,5,99,3"},
	{"today's quote above the history", "x", "date,close,volume\n16:00,98,5\n2024/01/31,99,5\n2024/01/30,110,5\n2024/01/29,100,5"},
	{"returns by permanent id", "NEW", "PERMNO,date,TICKER,PRC,RET\n10001,29JAN2024,OLD,-5,C\n10001,30JAN2024,OLD,6,0.1\n10001,31JAN2024,NEW,7,-0.1"},
	{"year, month and day apart", "ACME", "Year,Month,Day,ACME\n2024,1,29,100\n2024,1,30,110\n2024,1,31,99"},
	{"spreadsheet serials and a total", "ACME", "Date,ACME\n45320,100\n45321,110\n45322,99\nTotal,309"},
	{"percent in brackets", "ACME", "Date|ACME\n2024-01-30|10.0%\n2024-01-31|(10.0%)"},
	{"columns of blanks", "ACME", "   Date       ACME\n2024-01-29   100.0\n2024-01-30   110.0\n2024-01-31    99.0"},
	{"a repeated row", "ACME", "sep=;\nDate;ACME\n2024-01-30;110\n2024-01-29;100\n2024-01-30;110\n2024-01-31;99"},
}

func TestLookAlikes(t *testing.T) {
	for _, c := range oneAsset {
		t.Run(c.name, func(t *testing.T) {
			m := read(t, c.file, data.Options{})
			expect.AllNear(t, "the relatives", m.Relatives, []float64{1.1, 0.9}, 1e-12)
			if !slices.Equal(m.Assets, []string{c.asset}) || m.Label(0) != "2024-01-30" {
				t.Errorf("read %q from %s", m.Assets, m.Label(0))
			}
		})
	}
}

func TestSeveralTables(t *testing.T) {
	const file = `Made from the 2024 database.

  Value Weighted Returns -- Monthly
,Food,Oil
202401,   1.50,  -2.00
202402,  -3.00, -99.99
202403,   2.00,   4.00

  Equal Weighted Returns -- Monthly
,Food,Oil
202401,   5.00,  -6.00
202402,   7.00,   8.00
`
	m := read(t, file, data.Options{})
	expect.AllNear(t, "the first table", m.Relatives, []float64{1.015, 0.98, 0.97, 1, 1.02, 1.04}, 1e-12)
	expect.Near(t, "periods a year", m.PeriodsPerYear, 12, 0)
	expect.Contains(t, strings.Join(m.Warnings, "\n"), "`Table` 2", "Oil for 1 period")
	for _, table := range []string{"2", "equal weighted"} {
		expect.AllNear(t, "table "+table, read(t, file, data.Options{Table: table}).Relatives, []float64{1.05, 0.94, 1.07, 1.08}, 1e-12)
	}
}

func TestYearsWithFractionsAreDates(t *testing.T) {
	// The second of ten rows ends the first period. Trading days have no dates that a fraction could tell.
	for perYear, want := range map[float64]string{4: "1991-06-30", 12: "1991-02-28", 52: "1991-01-08", 260: "1"} {
		m := read(t, csvOf("time,ACME", 10, func(k int) string { return fmt.Sprintf("%.4f,%d", 1991+float64(k)/perYear, 100+k*k%7) }), data.Options{})
		if !slices.Equal(m.Assets, []string{"ACME"}) || m.Label(0) != want {
			t.Errorf("at %v a year, the assets are %q, and the first period ends on %s; want %s", perYear, m.Assets, m.Label(0), want)
		}
		if isLeftOut := m.Dates == nil; isLeftOut && len(m.Warnings) != 1 {
			t.Errorf("at %v a year the column is left out, with the warnings %q", perYear, m.Warnings)
		}
	}
}

func TestHistoriesInRowsNeedDates(t *testing.T) {
	for _, file := range []string{"Oak,10,11,12,11.5\nElm,20,21,19,22", "Stock,Day 1,Day 2,Day 3,Day 4\nA1,10,11,12,11.5\nA2,10,12,11,13"} {
		refuses(t, file, data.Options{}, "an asset in each row")
	}
	m := read(t, "when,A,B,C,D\nMon,10,20,30,40\nTue,11,21,31,41\nWed,12,22,32,42", data.Options{})
	if len(m.Assets) != 4 {
		t.Errorf("rows that are periods give the assets %q", m.Assets)
	}
}

func TestAYieldBesidePricesIsNoAsset(t *testing.T) {
	file := func(bills func(k int) float64) string {
		return lines("Date,Oak,T-bill", 60, func(k int) string { return fmt.Sprintf("%v,%.3f", walk(k), bills(k)) })
	}
	m := read(t, file(func(k int) float64 { return 5 - float64(k)/30 }), data.Options{})
	warned(t, m, "T-bill", "an interest rate")
	if !slices.Equal(m.Assets, []string{"Oak"}) {
		t.Errorf("beside a yield, the assets are %q", m.Assets)
	}
	if m := read(t, file(func(k int) float64 { return 10 + float64(k*k)/9000 }), data.Options{}); len(m.Assets) != 2 {
		t.Errorf("beside a fund of bills, the assets are %q", m.Assets)
	}
}

func TestAFewGainsInAFileOfReturns(t *testing.T) {
	m, err := data.Read(t.Context(), strings.NewReader("Year,Oak\n2021,20\n2022,10\n2023,25"), "annual returns.csv", data.Options{})
	expect.NoError(t, err)
	expect.AllNear(t, "the relatives", m.Relatives, []float64{1.2, 1.1, 1.25}, 1e-12)
	warned(t, m, "`Kind`")
}

func TestARareRepeatedDateAmongPricesIsLeftOut(t *testing.T) {
	history := func(value func(k int) float64, dayOf func(k int) int) string {
		return csvOf("Date,Oak", 200, func(k int) string { return fmt.Sprintf("%s,%v", weekday(dayOf(k)).Format(time.DateOnly), value(k)) })
	}
	price := func(k int) float64 { return float64(100 + k) }
	instead := func(row, day int) func(int) int {
		return func(k int) int {
			if k == row {
				return day
			}
			return k
		}
	}
	for line, file := range map[string]string{"line 52": history(price, instead(50, 20)), "line 200": history(price, instead(199, 198))} {
		m := read(t, file, data.Options{})
		warned(t, m, "left out, for repeating a date", line)
		expect.Near(t, "the growth", floats.Prod(m.Relatives), 2.99, 1e-12)
	}
	refuses(t, history(price, instead(50, 49)), data.Options{}, "line 5") // either of two neighbours may be the wrong one
	refuses(t, history(func(k int) float64 { return float64(k%7-3) / 100 }, instead(50, 20)), data.Options{}, "line 52")
}

func TestAReusedTickerIsTwoAssets(t *testing.T) {
	m := read(t, "permno,date,ticker,ret\n1,20240129,T,0.1\n1,20240130,T,-0.1\n2,20240130,T,0.2\n2,20240131,T,0.1", data.Options{})
	if !slices.Equal(m.Assets, []string{"T", "T (2)"}) {
		t.Errorf("the assets are %q", m.Assets)
	}
}

func TestFaultsNameThePlace(t *testing.T) {
	const head = "Date,A,B\n2024-01-29,100,50\n2024-01-30,101,51\n"
	for _, c := range []struct {
		file    string
		options data.Options
		message string
	}{
		{file: head + "2024-01-31,1o2,52\n2024-02-01,103,53", message: `line 4, column 2 (A): "1o2" is not a number`},
		{file: head + "2024-02-30,102,52\n2024-03-01,103,53", message: `line 4, column 1 (Date): "2024-02-30" is not a date`},
		{file: head + "2024-01-31,102,-52", options: data.Options{Kind: data.Prices}, message: "line 4, column 3 (B on 2024-01-31): the price -52 is negative"},
		{file: head + "2024-01-30,102,51", message: "repeated with another value: 102 here, 101 on line 3"},
		{file: head + "2024-01-31,102,52,7", message: "line 4 has 4 cells"},
		{file: "Date;A;B\n2024-01-29;1.5;2,5\n2024-01-30;1.6;2,6", message: `line 2, column 3 (B): "2,5" does not fit the decimal mark`},
		{file: head + "2024-01-31,102", message: "line 4 has fewer cells"},
		{file: head + "2024-01-31,,52\n2024-02-01,103,53", options: data.Options{Missing: data.Refuse}, message: "`Missing`"},
		{file: head, options: data.Options{Assets: []string{"C"}}, message: `there is no asset "C"`},
		{file: head, options: data.Options{Column: "Close"}, message: "`Column`"},
		{file: head, options: data.Options{MaxCells: 3}, message: "`MaxCells`"},
		{file: "Date,A\n01/02/2024,5\n02/01/2024,6", message: "`DateOrder`"},
		{file: "A,B\n1.1,0.9\n0,0\n1,1", options: data.Options{Kind: data.Relatives}, message: "line 3"},
		{file: "Asset,2024-01-29,2024-01-30,2024-01-31\nA,1,-2,3", options: data.Options{Kind: data.Prices}, message: "line 2, column 3 (A on 2024-01-30)"},
		{file: "2021\nDay,Jan,Feb,Mar\n28,5,6,7\n29,5,6,7\n30,5,,7", message: "line 4, column 3 (Feb): has a value on a day that the month does not have"},
		{file: "Day,Jan,Feb,Mar\n1,5,6,7\n2,5,6,7", message: "write the year"},
		{file: "ticker,step,close\nA,0,5\nA,1,6\nA,1,7\nB,0,5\nB,1,6", message: "line 4, column 2 (step): the asset has this period twice"},
		{file: "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", message: "binary"},
		{file: "<!DOCTYPE html><html>", message: "web page"},
		{file: strings.Repeat("1,", 50_001) + "1", message: "50,000 assets"},
		{file: "", message: "no table"},
	} {
		_, err := data.Read(t.Context(), strings.NewReader(c.file), "x.csv", c.options)
		expect.Error(t, err, c.message)
	}
}
