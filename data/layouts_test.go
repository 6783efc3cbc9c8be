package data_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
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
	for _, c := range []struct{ name, file, assets, stranger string }{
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
			warned(t, m, c.stranger)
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
	warned(t, read(t, file, data.Options{}), "--encoding")
	holds(t, read(t, file, data.Options{Assets: []string{"美"}}), "美", 1.1)
}

// TestAdviceWorks follows each refusal's advice, with the first choice that it offers.
func TestAdviceWorks(t *testing.T) {
	shuffled := lines("Date,p,q,r,s", 40, func(k int) string {
		mid, swing := walk(k), float64(1+k%3)*float64(1-2*(k*k/3%2))
		return fmt.Sprint(mid+swing, ",", mid-swing, ",", mid+math.Abs(swing), ",", mid-math.Abs(swing))
	})
	for _, c := range []struct {
		file, advice string
		follow       func(choice string) data.Options
	}{
		{"Date,Symbol,p,q\n2024-01-02,A,5,6\n2024-01-02,B,5,6\n2024-01-03,A,7,8", `one of (\w+).* with .Column.`, func(s string) data.Options { return data.Options{Column: s} }},
		{shuffled, `one of (\w+).* with .Column.`, func(s string) data.Options { return data.Options{Column: s} }},
		{shuffled, `one of (\w+).* with .Assets.`, func(s string) data.Options { return data.Options{Assets: []string{s}} }},
		{"Date,P,D,CPI,Earnings,CAPE,Real Price\n1871.01,4,1,12,1,9,8\n1871.02,5,1,12,1,9,8", `among (\w+).* with .Assets.`, func(s string) data.Options { return data.Options{Assets: []string{s}} }},
		{"Date,A\n01/02/2024,5\n02/01/2024,6", `.DateOrder. (\w+)`, func(s string) data.Options { return data.Options{DateOrder: data.DateOrder(s)} }},
		{"Date,A\n2024:002,5\n2024:003,6", `.Date(Format)`, func(string) data.Options { return data.Options{DateFormat: "%Y:%j"} }},
		{"Date,Tenor,Close\n2024-01-02,0.5,5\n2024-01-02,1.5,6\n2024-01-03,0.5,7", `.ID(Column)`, func(string) data.Options { return data.Options{IDColumn: "Tenor"} }},
		{"Date,A,B\n2024-01-02,1%,0.01\n2024-01-03,-1%,-0.02", `percentages \((\w+)\).* .Assets.`, func(s string) data.Options { return data.Options{Assets: []string{s}} }},
		{"Date,Close\n2024-01-02,5\n2024-01-03,-1\n2024-01-04,6\n2024-01-05,7", `.(From).`, func(string) data.Options { return data.Options{From: day("2024-01-04")} }},
	} {
		_, err := data.Read(t.Context(), strings.NewReader(c.file), "x.csv", data.Options{})
		found := regexp.MustCompile(c.advice).FindStringSubmatch(fmt.Sprint(err))
		if found == nil {
			t.Errorf("the error %v lacks %s", err, c.advice)
		} else if _, again := data.Read(t.Context(), strings.NewReader(c.file), "x.csv", c.follow(found[1])); again != nil {
			t.Errorf("after %q comes %q", err, again)
		}
	}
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
