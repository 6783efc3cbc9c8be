package data_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// holds wants a market of those assets, each with that growth over its life.
func holds(t *testing.T, m *data.Market, assets string, growths ...float64) {
	t.Helper()
	if got := strings.Join(m.Assets, "|"); got != assets {
		t.Fatalf("the assets are %s, want %s; warnings: %q", got, assets, m.Warnings)
	}
	for i, want := range growths {
		got := 1.0
		for period := m.Listings[i].From; period < m.Listings[i].To; period++ {
			got *= m.Row(period)[i]
		}
		expect.Near(t, "the growth of "+m.Assets[i], got, want, 1e-9)
	}
}

// lines writes a row for each of that many weekdays under a header.
func lines(header string, rows int, row func(k int) string) string {
	for k := range rows {
		header += "\n" + weekday(k).Format(time.DateOnly) + "," + row(k)
	}
	return header
}

func walk(k int) float64 { return math.Round(100*level(weekday(k))) / 100 }

func TestShapes(t *testing.T) {
	for _, c := range []struct {
		name, file, assets, last string
		growths                  []float64
	}{
		{"months across, in German", "Jahr;Jan;Feb;Mär;Apr;Mai;Jun;Jul;Aug;Sep;Okt;Nov;Dez;Gesamt\n2024;-10%;0%;;;;;;;;;;;-10%\n2023;;;;;;;;;;;10%;20%;32%",
			"x", "2024-02-29", []float64{1.188}},
		{"a grid of two funds", "Fund,Year,Q1,Q2,Q3,Q4\nOak,2023,1%,0%,0%,-1%\nElm,2023,2%,0%,0%,0%", "Oak|Elm", "2023-12-31", []float64{0.9999, 1.02}},
		{"dates of their own", "Date,Oak,Date,Elm\n2024-01-02,10,2024-01-03,20\n2024-01-03,11,2024-01-04,30\n2024-01-04,12,,", "Oak|Elm", "2024-01-04", []float64{1.2, 1.5}},
		{"statistics under years", "Year,Oak,Elm\n2021,10%,-2%\n2022,-5%,4%\n2023,20%,3%\n2021-2023,8%,2%\nStd,9%,3%", "Oak|Elm", "2023-12-31", []float64{1.254}},
		{"metadata", "Series,Oak,Elm\nUnit,Index,Index\nStart,1990,1995\n2024-01-02,10,20\n2024-01-03,11,21", "Oak|Elm", "2024-01-03", []float64{1.1}},
		{"line breaks in many names", "Date" + strings.Repeat(",\"A\nfund\"", 11) + "\n2024-01-02" + strings.Repeat(",10", 11) + "\n2024-01-03" + strings.Repeat(",12", 11),
			"A fund|A fund (2)|A fund (3)|A fund (4)|A fund (5)|A fund (6)|A fund (7)|A fund (8)|A fund (9)|A fund (10)|A fund (11)", "2024-01-03", []float64{1.2}},
		{"a new ticker", "Date,Symbol,Close\n2024-01-04,OLD,10\n2024-01-05,OLD,11\n2024-01-08,NEW,12", "NEW", "2024-01-08", []float64{1.2}},
		{"one company after another", "Date,Symbol,Close\n2024-01,A,10\n2024-02,A,11\n2024-03,B,90\n2024-04,B,99", "A|B", "2024-04", []float64{1.1, 1.1}},
		{"dates across", "Name,ISIN,2023,2022,2021\nOak,X1,12,11,10\nElm,X2,30,20,\nTotal,,42,31,10", "Oak|Elm", "2023-12-31", []float64{1.2, 1.5}},
		{"dates across, as R writes them", "Fund,X2024.01.31,X2024.02.29\nOak,10,11\nElm,10,12", "Oak|Elm", "2024-02-29", []float64{1.1, 1.2}},
		{"dates across, without names", "2024-01-02,2024-01-03,2024-01-04\n10,11,12\n10,9,8", "A1|A2", "2024-01-04", []float64{1.2, 0.8}},
		{"fields down, dates across", "Field,2024-01-02,2024-01-03\nOpen,9,9\nClose,10,11\nVolume,500,700", "x", "2024-01-03", []float64{1.1}},
		{"tickers that are like years", "Date,2001,2002,2003\n2024-01-02,10,10,10\n2024-01-03,11,12,13", "2001|2002|2003", "2024-01-03", []float64{1.1}},
		{"a range of dates in a title", "Period,2024-01-02,2024-01-03\nSymbol,Date,Close\nA,20240102,10\nA,20240103,11", "A", "2024-01-03", []float64{1.1}},
		{"days by months", "Index, 2023\nDay,Jan,Feb,Mar\n1,,11,12\n30,10,,13\n31,10.5,,15", "x", "2023-03-31", []float64{1.5}},
		{"years of days by months", "Year,Day,Jan,Feb,Mar\n2022,1,10,11,12\n2022,2,10,11,12\n2023,1,13,14,15", "x", "2023-03-01", []float64{1.5}},
		{"months by years", "Month,2022,2023\nJan,10%,-10%\nFeb,0%,\nMar,0%,\nYTD,10%,-10%", "x", "2023-01-31", []float64{0.99}},
		{"no dates, by step", "ticker,step,close\nA,1,11\nA,0,10\nA,2,12\nB,1,20\nB,2,30", "A|B", "2", []float64{1.2, 1.5}},
		{"no dates, row by row", ",ticker,close\n0,A,10\n1,B,20\n2,A,\n3,B,25\n4,A,12\n5,B,30", "A|B", "2", []float64{1.2, 1.5}},
		{"notes beside", "Date,Oak,,About\n2024-01-02,10,,Sold as seen\n2024-01-03,11\n2024-01-04,12,,Mean,11\n,,,Ask us", "Oak", "2024-01-04", []float64{1.2}},
		{"an asset past an empty column", "Date,Oak,,Elm\n2024-01-02,10,,20\n2024-01-03,11,,30", "Oak|Elm", "2024-01-03", []float64{1.1, 1.5}},
		{"facts above years", "Ticker,Oak,Elm\nExpense,0.16,0.22\nSince,1992,1976\n2021,10,-2\n2022,-5,4\n2023,20,3\n3 years,8,2", "Oak|Elm", "2023-12-31", []float64{1.254}},
		{"returns called Stock", "Year,Stock,Bond\n2020,10,2\n2021,-5,2\n2022,10,2\n2023,-5,-2", "Stock|Bond", "2023-12-31", []float64{1.092025}},
		{"whole numbers under a wrapped header", "\"Fund\nA\",\"Fund\nB\"\n100,50\n110,60", "Fund A|Fund B", "1", []float64{1.1, 1.2}},
		{"a vendor's short names", "Stkcd,Trddt,Opnprc,Clsprc\n1,2024-01-02,9,10\n1,2024-01-03,9,11", "1", "2024-01-03", []float64{1.1}},
		{"quarters in a column", "Year,Quarter,Oak\n2023,3,10\n2023,4,11\n2024,1,12", "Oak", "2024-03-31", []float64{1.2}},
		{"the year written once", "Year,Month,Oak\n2023,Nov,10\n,Dec,11\n2024,Jan,12\n,Feb,13", "Oak", "2024-02-29", []float64{1.3}},
		{"day, month and year", "Day,Month,Year,Oak\n31,1,2024,10\n1,2,2024,11", "Oak", "2024-02-01", []float64{1.1}},
		{"weeks", "Week,Oak\n2020-W53,10\n2021-W01,11", "Oak", "2021-01-10", []float64{1.1}},
		{"the year after the time", "Date,Oak\nMon Jan 29 16:00:00 EST 2024,10\nTue Jan 30 16:00:00 EST 2024,11", "Oak", "2024-01-30", []float64{1.1}},
		{"Taiwan's years", "日期,Oak\n113/01/29,10\n113/01/30,11", "Oak", "2024-01-30", []float64{1.1}},
		{"fourteen digits", "Date,Oak\n20240129160000,10\n20240130160000,11", "Oak", "2024-01-30", []float64{1.1}},
		{"pence", "Date,Oak\n2024-01-29,100p\n2024-01-30,112.5p", "Oak", "2024-01-30", []float64{1.125}},
		{"log returns by their names", "Date,Oak_log_ret,Elm_log_ret\n2024-01-29,0.1,0.1\n2024-01-30,-0.1,0.1", "Oak|Elm", "2024-01-30", []float64{1}},
		{"percent by its name", "Date,Return (%)\n2024-01-29,0.1\n2024-01-30,-0.1", "x", "2024-01-30", []float64{0.999999}},
		{"large years in fractions", "Year,Oak\n2021,0.5\n2022,-0.4\n2023,0.8", "Oak", "2023-12-31", []float64{1.62}},
		{"cumulative returns", "Date,Cumulative Return\n2024-01-29,0\n2024-01-30,-0.01\n2024-01-31,0.02", "Cumulative", "2024-01-31", []float64{1.02}},
		{"what a script worked out", "date,equity,last_equity,drawdown,SMA_20\n2024-01-29,100,99,0,90\n2024-01-30,90,100,-0.1,91", "equity", "2024-01-30", []float64{0.9}},
		{"a field that the first rows do not show", lines("Date,variable,value", 80, func(int) string { return "Open,7" }) +
			lines("", 80, func(k int) string { return fmt.Sprint("Close,", 100+k) }), "x", "2021-06-18", []float64{1.79}},
		{"a row of units", "date,ticker,price\n,,$\n2024-01-02,A,10\n2024-01-03,A,11\n2024-01-02,B,10\n2024-01-03,B,12", "A|B", "2024-01-03", []float64{1.1, 1.2}},
		{"prices beside a return, by their names", "year,start_price,end_price,annual_return_pct\n2021,12,9.6,-20\n2022,9.5,10.45,10\n2023,10.5,15.75,50",
			"annual_return_pct", "2023-12-31", []float64{1.32}},
		{"returns that all gained, by their name", "date,oak_return_pct\n2024-01-02,0\n2024-01-03,0.1\n2024-01-04,0.1", "oak_return_pct", "2024-01-04", []float64{1.002001}},
		{"a strategy that is named for the close", "year,Same-Close,Index\n2021,0.1,0.2\n2022,0.05,-0.2\n2023,0.1,0.2", "Same-Close|Index", "2023-12-31", []float64{1.2705}},
		{"percent beside a value", "date,nav,bench_nav,daily_return_pct\n2024-01-02,100,100,0\n2024-01-03,100.1,99,0.1\n2024-01-04,100.2001,101,0.1",
			"daily_return_pct", "2024-01-04", []float64{1.002001}},
		{"a number for a name", "Date,Name,Close\n2024-01-04,1027,10\n2024-01-05,1027,11", "x", "2024-01-05", []float64{1.1}},
		{"a number for a ticker", "Date,Code,Close\n2024-01-04,7203,10\n2024-01-05,7203,11", "7203", "2024-01-05", []float64{1.1}},
		{"six digits", "Date,Oak\n991231,10\n000103,11\n000104,12", "Oak", "2000-01-04", []float64{1.2}},
		{"October as .1", "Date,Oak\n1871.08,10\n1871.09,11\n1871.1,12", "Oak", "1871-10-31", []float64{1.2}},
		{"months without a zero", "Date,Oak\n2023.8,10\n2023.9,11\n2023.10,12", "Oak", "2023-10-31", []float64{1.2}},
		{"full-width digits", "日付,Oak\n２０２４／１／４,１０．０\n２０２４／１／５,１２．５", "Oak", "2024-01-05", []float64{1.25}},
		{"an id that the first rows do not show", lines("When,Kd,Px", 80, func(k int) string { return fmt.Sprint("5001,", 100+k) }) +
			lines("", 80, func(k int) string { return fmt.Sprint("5002,", 200-k) }), "5001|5002", "2021-06-18", []float64{1.79, 0.605}},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := read(t, c.file, data.Options{})
			holds(t, m, c.assets, c.growths...)
			expect.Contains(t, m.Label(m.Periods()-1), c.last)
		})
	}
}

func TestColumnsThatAreNoAssets(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	months := func(header string, row func(k int, a, b float64) string) string {
		for k := range 40 {
			header += fmt.Sprintf("\n%s,%s", time.Date(2020, time.Month(k+2), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly),
				row(k, math.Round(400*rng.NormFloat64())/1e4, math.Round(100*rng.NormFloat64())/1e4))
		}
		return header
	}
	for _, c := range []struct{ name, file, assets, warning string }{
		{"a volume", lines("Date,a,b", 30, func(k int) string { return fmt.Sprint(walk(k), ",", 20000+rng.IntN(90000)) }), "a", "b (a volume)"},
		{"a change", lines("Date,a,b", 30, func(k int) string { return fmt.Sprintf("%v,%.2f%%", walk(k+1), 100*(walk(k+1)/walk(k)-1)) }), "a", "b (a change"},
		{"a timestamp", lines("Date,a,b", 30, func(k int) string { return fmt.Sprint(walk(k), ",", weekday(k).Unix()) }), "a", ""},
		{"a yield and an index, but not bills", months("Date,a,b,bills,c,d", func(k int, a, b float64) string {
			return fmt.Sprintf("%v,%v,%.5f,%.4f,%d", a, b, 0.003+float64(k)/1e5, 0.04+float64(k)/1e4, 100+k)
		}), "a|b|bills", "c, d (a level"},
		{"a premium and a pot", months("Date,a,b,c,d", func(k int, a, b float64) string {
			return fmt.Sprintf("%.2f%%,%.2f%%,$%d,%.2f%%", 100*a, 100*b, 100+k, 100*(a-b))
		}), "a|b", "d (a difference"},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := read(t, c.file, data.Options{})
			holds(t, m, c.assets)
			warned(t, m, c.warning)
			if m, err := data.Read(t.Context(), strings.NewReader(c.file), "x.csv", data.Options{Assets: []string{"b"}}); err == nil {
				holds(t, m, "b")
			} else {
				t.Errorf("a column that is asked for: %v", err)
			}
		})
	}
}

func TestWhatFollowsTheCompoundedReturnsIsNoAsset(t *testing.T) {
	rng, file, pots := rand.New(rand.NewPCG(2, 2)), "Year,Oak,Elm,Pot 1,Pot 2,Real", [2]float64{100, 100}
	for year := 1980; year < 2020; year++ {
		a, b := math.Round(800+1500*rng.NormFloat64())/100, math.Round(500+600*rng.NormFloat64())/100
		pots[0], pots[1] = pots[0]*(1+a/100), pots[1]*(1+b/100)
		file += fmt.Sprintf("\n%d,%.2f%%,%.2f%%,$%.2f,$%.2f,%.2f%%", year, a, b, pots[0], pots[1], a-3+2*rng.NormFloat64())
	}
	m := read(t, file, data.Options{})
	holds(t, m, "Oak|Elm", pots[0]/100, pots[1]/100)
	warned(t, m, "Real (worked out from the assets")
}

func TestTheChosenColumnsDecideTheKind(t *testing.T) {
	file := "Year,\"Oak, Ltd\",Pot 1,Pot 2\n2020,0.1,100,100\n2021,-0.1,110,120\n2022,0.2,120,130"
	holds(t, read(t, file, data.Options{Assets: []string{"Oak", "Ltd"}}), "Oak, Ltd", 1.188)
	holds(t, read(t, file, data.Options{Assets: []string{"Pot 2"}}), "Pot 2", 1.3)
}

func TestATickerThatIsAFieldChoosesItsFile(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "LOW.csv", "Date,Low,Close\n2024-01-02,1,10\n2024-01-03,3,11")
	write(t, dir, "KO.csv", "Date,Low,Close\n2024-01-02,1,10\n2024-01-03,3,12")
	m, err := data.Load(t.Context(), []string{dir}, data.Options{Assets: []string{"LOW"}})
	expect.NoError(t, err)
	holds(t, m, "LOW", 1.1)
}

func TestAbsurdResultsNameTheirColumn(t *testing.T) {
	m := read(t, lines("Date,a,b,c,d", 40, func(k int) string {
		return fmt.Sprint(walk(k), ",", 3*walk(k), ",", 50+k, ",", math.Pow(1.4, float64(k))*float64(1+k%2))
	}), data.Options{})
	warned(t, m, "near copies, period by period: a and b", "never falls: c.", "past any real market's: d")
}

func TestEncodings(t *testing.T) {
	for encoding, names := range map[string][]string{
		"shift-jis": {"トヨタ自動車", "日経平均"}, "gbk": {"贵州茅台", "招商银行"}, "euc-kr": {"삼성전자", "현대자동차"},
		"windows-1251": {"Газпром", "Сбербанк"}, "windows-1254": {"Şişecam", "Ereğli"}, "windows-1252": {"Société", "Münchener Rück"},
		"windows-1250": {"Żywiec", "Kęty Spółka"},
	} {
		found, err := htmlindex.Get(encoding)
		expect.NoError(t, err)
		file, err := found.NewEncoder().String("Date," + strings.Join(names, ",") + "\n2024-01-02,10,20\n2024-01-03,11,21")
		expect.NoError(t, err)
		for _, options := range []data.Options{{}, {Encoding: encoding}} {
			m := read(t, file, options)
			if holds(t, m, strings.Join(names, "|")); len(m.Warnings) > 0 {
				t.Errorf("%s: %q", encoding, m.Warnings)
			}
		}
	}
	// These two bytes are a Chinese and a Korean word, and two Russian letters.
	const file = "Date,\xc3\xc0\n2024-01-02,10\n2024-01-03,11"
	warned(t, read(t, file, data.Options{}), "`Encoding`")
	holds(t, read(t, file, data.Options{Assets: []string{"美"}}), "美", 1.1)
}

func TestFlagsOverrideEachGuess(t *testing.T) {
	holds(t, read(t, "2020,2021\n10,20\n11,30", data.Options{HeaderRow: 1, Kind: data.Prices}), "2020|2021", 1.1, 1.5)
	holds(t, read(t, "Year,Oak\n2020,10\n2021,11", data.Options{DateColumn: "none", Assets: []string{"Year"}}), "Year", 2021./2020)
	holds(t, read(t, "Date,Symbol,Close\n2024-01,A,10\n2024-02,A,11\n2024-03,B,12\n2024-04,B,12", data.Options{IDColumn: "Symbol"}), "A|B", 1.1, 1)
	holds(t, read(t, "Date,Symbol,Close\n2024-01-04,A,10\n2024-01-05,B,90", data.Options{IDColumn: "none"}), "x", 9)
	m := read(t, "a,b\n10,01022024\n11,01032024", data.Options{DateFormat: "mmddyyyy"})
	if holds(t, m, "a", 1.1); !slices.Equal(m.Dates, []time.Time{day("2024-01-03")}) {
		t.Errorf("the dates are %v", m.Dates)
	}
}

func TestHoldingsPreferTheClearerColumn(t *testing.T) {
	m, dir := read(t, comings, data.Options{}), t.TempDir()
	h, err := m.LoadHoldings(write(t, dir, "h.csv", "Symbol,Amount,Value\nA,10,300"), data.Options{})
	expect.NoError(t, err)
	expect.AllNear(t, "the holdings", h.Values, []float64{300, 0, 0}, 0)
	_, err = m.LoadHoldings(write(t, dir, "h.csv", "Symbol,Market Value,Value\nA,10,300"), data.Options{})
	expect.Error(t, err, `"market value" and "value" could each be the value`)
}
