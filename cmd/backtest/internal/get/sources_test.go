package get

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func TestNames(t *testing.T) {
	for _, c := range []struct {
		source       Source
		typed, files string
	}{
		{twelveData, "spy SPY brk.b EUR/USD SHOP:TSX", "SPY.csv BRK.B.csv EUR_USD.csv SHOP_TSX.csv"},
		{alphaVantage, "PRN CON.DEX CONL", "PRN_.csv CON_.DEX.csv CONL.csv"},
		{french, "developed_3_factors_daily", "Developed_3_Factors_Daily.csv"},
		{french, "6_Portfolios_2x3_CSV.zip", "6_Portfolios_2x3.csv"},
		{classic, "", "nyse-o.csv nyse-n.csv tse.csv sp500.csv msci.csv djia.csv"},
		{classic, "DJIA", "djia.csv"},
		{ecb, "", "eurofxref-hist.csv"},
	} {
		names, err := c.source.Names(strings.Fields(c.typed))
		expect.NoError(t, err)
		for k := range names {
			names[k] = fileName(names[k])
		}
		same(t, strings.Join(names, " "), c.files)
	}
	for _, s := range Sources {
		for _, name := range []string{"../x", `..\x`, "/x", "x/../y", ".x", "", "A,B", "A?b=c", "A#", "A%2F", "A\n"} {
			_, err := s.Names([]string{name})
			expect.Error(t, err, "cannot be a name")
		}
	}
	_, err := twelveData.Names([]string{"EUR/USD", "EUR_USD"})
	expect.Error(t, err, "both be saved as EUR_USD.csv")
	_, err = french.Names(nil)
	expect.Error(t, err, "backtest get french 10_Industry_Portfolios")
}

func TestTheRequests(t *testing.T) {
	for _, c := range []struct {
		source                          Source
		name, reply, uri, authorization string
	}{
		{french, "Oak_daily", zipped(t, returns), "/pages/faculty/ken.french/ftp/Oak_daily_CSV.zip", ""},
		{ecb, ecbNames[0], zipped(t, returns), "/stats/eurofxref/eurofxref-hist.zip", ""},
		{
			twelveData, "M&M/X=Y", twoDays,
			"/time_series?adjust=all&interval=1day&outputsize=5000&symbol=M%26M%2FX%3DY", "apikey " + testKey,
		},
		{
			alphaVantage, "OAK.LON", months,
			"/query?apikey=s3cret%2Bkey%2F0123&function=TIME_SERIES_MONTHLY_ADJUSTED&symbol=OAK.LON", "",
		},
	} {
		tr := newTrial(t, c.source, ok(c.reply))
		tr.saved(t, c.name)
		same(t, tr.requests[0].RequestURI, c.uri)
		same(t, tr.requests[0].Header.Get("Authorization"), c.authorization)
		same(t, tr.requests[0].UserAgent(), "backtest/test")
	}
}

func TestArchivesThatAreNoUse(t *testing.T) {
	whole := zipped(t, returns)
	for words, body := range map[string]string{
		"not a whole zip":   whole[:len(whole)/2],
		"whole zip archive": whole[:60] + "x" + whole[61:],
		"has 2 files":       zipped(t, returns, returns),
		"cannot be read":    zipped(t, "This file has moved.\n"),
	} {
		_ = newTrial(t, french, ok(body)).refused(t, "OAK", words)
	}
	_ = newTrial(t, french, http.NotFound).refused(t, "10_Industry_Portfolio", "did you mean 10_Industry_Portfolios?")
}

// page has the days from newest down to oldest. Day k is k days after 1 January 1990, and its price is 100 + k.
func page(newest, oldest int) string {
	var values []string
	for k := newest; k >= oldest; k-- {
		date := time.Date(1990, 1, 1+k, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		values = append(values, fmt.Sprintf(`{"datetime": %q, "close": "%d"}`, date, 100+k))
	}
	return `{"meta": {"currency": "` + testKey + `"}, "status": "ok", "values": [` + strings.Join(values, ",") + `]}`
}

func refusal(code int, message string) string {
	return fmt.Sprintf(`{"code": %d, "message": %q, "status": "error"}`, code, message)
}

func TestTwelveDatasPages(t *testing.T) {
	full := ok(page(5009, 10))
	for _, c := range []struct {
		name   string
		second http.HandlerFunc
		first  string
		rows   int
	}{
		{"a short page that repeats a day", ok(page(10, 0)), "1990-01-01,100", 5010},
		{"one that does not", ok(page(9, 0)), "1990-01-01,100", 5010},
		{"the same page again", full, "1990-01-11,110", 5000},
		{"an empty page", ok(page(0, 1)), "1990-01-11,110", 5000},
		{"no older dates", answer(400, refusal(400, "No data is available on those dates")), "1990-01-11,110", 5000},
	} {
		tr := newTrial(t, twelveData, full, c.second)
		lines := strings.Split(strings.TrimSpace(tr.saved(t, "OAK")), "\n")
		if lines[0] != "Date,Adj Close" || lines[1] != c.first || len(lines) != 1+c.rows {
			t.Errorf("after %s the file has %d lines, and begins %q", c.name, len(lines), lines[:2])
		}
		tr.wantRequests(t, 2, 0)
		same(t, tr.requests[1].URL.Query().Get("end_date"), "1990-01-11")
	}
	_ = newTrial(t, twelveData, full, ok(refusal(403, ""))).refused(t, "OAK", "your plan")
	otherBasis := ok(strings.Replace(page(10, 0), `"110"`, `"220"`, 1))
	_ = newTrial(t, twelveData, full, otherBasis).refused(t, "OAK", "two prices for 1990-01-11")
}

type failure struct {
	body, words string
	requests    int
	waited      time.Duration
	affectsAll  bool
}

func (f failure) check(t *testing.T, s Source, status int) {
	t.Helper()
	tr := newTrial(t, s, answer(status, f.body))
	if err := tr.refused(t, "OAK", f.words); AffectsAll(err) != f.affectsAll {
		t.Errorf("%q affects all: %v", err, !f.affectsAll)
	}
	tr.wantRequests(t, f.requests, f.waited)
}

func TestTwelveDatasErrors(t *testing.T) {
	echo := strings.Repeat("x", 150) + strings.ToUpper(testKey) + strings.Repeat("x", 150)
	for code, failures := range map[int][]failure{
		400: {{refusal(400, echo), "does not know this symbol", 1, 0, false}},
		404: {{refusal(404, "key "+testKey), `It said "key [your key]"`, 1, 0, false}},
		401: {{refusal(401, echo), "refuses the key in TWELVEDATA_API_KEY", 1, 0, true}},
		403: {{refusal(403, echo), "your plan", 1, 0, false}},
		500: {{refusal(500, echo), "code 500", 3, 6 * time.Second, false}},
		429: {
			{refusal(429, "out of credits for the current minute"), "the minute's", 3, (46 + 60) * time.Second, false},
			{refusal(429, "out of credits for the day"), "tomorrow", 1, 0, true},
		},
		200: {
			{twoDays[:70], "broke off", 1, 0, false},
			{page(0, 0), "fewer than two prices", 1, 0, false},
			{strings.Replace(twoDays, "1.25000", "NaN", 1), `the price of 2024-01-03 is "NaN"`, 1, 0, false},
			{strings.Replace(twoDays, "1.25000", "0", 1), `the price of 2024-01-03 is "0"`, 1, 0, false},
			{strings.Replace(twoDays, "2024-01-03", testKey, 1), "is no date", 1, 0, false},
		},
	} {
		for _, f := range failures {
			f.check(t, twelveData, code)
			f.check(t, twelveData, http.StatusOK)
		}
	}
}

func TestAlphaVantagesErrors(t *testing.T) {
	for _, f := range []failure{
		{`{"Information": "Try spreading out, or 25 requests per day"}`, "too fast", 3, 6 * time.Second, false},
		{`{"Note": "Try spreading out"}`, "too fast", 3, 6 * time.Second, false},
		{`{"Information": "` + testKey + `: 25 requests per day; no premium endpoint"}`, "tomorrow", 1, 0, true},
		{`{"Note": "25 requests per day"}`, "tomorrow", 1, 0, true},
		{`{"Information": "This is a premium endpoint"}`, "paid key", 1, 0, true},
		{`{"Error Message": "the apikey is invalid or missing"}`, "ALPHAVANTAGE_API_KEY", 1, 0, true},
		{`{"Error Message": "Invalid API call"}`, "does not know this symbol", 1, 0, false},
		{`{"Information": "Hello, ` + testKey + `"}`, "Hello, [your key]", 1, 0, false},
	} {
		f.check(t, alphaVantage, http.StatusOK)
	}
}

func TestAlphaVantagesMonths(t *testing.T) {
	tr := newTrial(t, alphaVantage, ok(`{"Note": "Try spreading out"}`), ok(months))
	same(t, tr.saved(t, "OAK.LON"), "Date,Close,Adj Close\n2024-01-31,21,20\n2024-02-29,22,22\n")
}

func TestTheReaderFindsTheAdjustedPricesAndTheCurrency(t *testing.T) {
	file, err := newTrial(t, alphaVantage, ok(months)).Save(t.Context(), "OAK.LON")
	expect.NoError(t, err)
	expect.AllNear(t, "the relatives", file.Market.Relatives, []float64{1.1}, 1e-15)
	same(t, file.Market.Assets[0], "OAK.LON")

	for _, currency := range []string{"GBp", "USD", "TRY"} {
		file, err = newTrial(t, twelveData, ok(strings.Replace(twoDays, "GBp", currency, 1))).Save(t.Context(), "OAK")
		expect.NoError(t, err)
		expect.AllNear(t, "the relatives", file.Market.Relatives, []float64{1.25}, 0)
		same(t, file.Market.Listings[0].Currency, currency)
	}
}

// pretend puts one small market in the place of the six.
func pretend(t *testing.T, m ClassicMarket) {
	t.Helper()
	published := ClassicMarkets
	t.Cleanup(func() { ClassicMarkets = published })
	ClassicMarkets = []ClassicMarket{m}
}

func TestTheFirstRowOfNYSENIsARelative(t *testing.T) {
	const file = "C,H\n2,0.5\n3,0.5\n1.5,2\n"
	sum := fmt.Sprintf("%x", sha256.Sum256([]byte(file)))
	pretend(t, ClassicMarket{"nyse-n", 3, 2, "/nyse_n.csv", sum})
	same(t, newTrial(t, classic, ok(file)).saved(t, "nyse-n"), "period (relatives),A1,A2\n1,2,0.5\n2,1.5,1\n3,0.5,4\n")
	_ = newTrial(t, classic, ok(file+"1,1\n")).refused(t, "nyse-n", "SHA-256")

	pretend(t, ClassicMarket{"nyse-n", 4, 2, "/nyse_n.csv", sum})
	_ = newTrial(t, classic, ok(file)).refused(t, "nyse-n", "3 periods of 2 assets, and not 4")
}

func TestThePublishedDJIA(t *testing.T) {
	published, err := os.ReadFile(filepath.Join(os.Getenv("BACKTEST_DATA"), "downloads", "olps-mat", "djia.mat"))
	if err != nil {
		t.Skip("BACKTEST_DATA has no downloads/olps-mat/djia.mat")
	}
	tr := newTrial(t, classic, ok(string(published)))
	expect.Contains(t, tr.saved(t, "djia"), "\n1,1.0324258182930561,1.0052290315833508,", "\n507,")
	same(t, tr.requests[0].RequestURI, "/OLPS/OLPS/9120783cd59a7966b0f78e2b5668030a4378b8af/Data/djia.mat")
}

func TestSeveralClassicMarketsSuggestAStudy(t *testing.T) {
	allIn := func(folder string) (paths []string) {
		for _, name := range classicNames() {
			paths = append(paths, folder+name+".csv")
		}
		return paths
	}
	for want, paths := range map[string][]string{
		"backtest study classic":                         allIn("classic/"),
		"backtest study nyse-o.csv nyse-n.csv":           allIn("")[:2],
		"backtest classic/nyse-o.csv":                    allIn("classic/")[:1],
		"backtest study " + strings.Join(allIn(""), " "): allIn(""),
	} {
		same(t, strings.Join(classic.Command(paths), " "), want)
	}
}
