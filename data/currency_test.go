package data_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// converting is the steps from one currency to another. The files are pairs of a name and a content.
func converting(t *testing.T, from, to string, files ...string) data.Steps {
	t.Helper()
	steps, dir := data.Steps{Currency: to}, t.TempDir()
	if from != "" {
		steps.QuotedIn = []data.Quotation{{Currency: from}}
	}
	for k := 0; k < len(files); k += 2 {
		steps.Rates = append(steps.Rates, data.SideFile{Path: write(t, dir, files[k], files[k+1])})
	}
	return steps
}

// twoRates is a file with a rate on each date of flatPrices.
func twoRates(header string, first, second float64) string {
	return fmt.Sprintf("%s\n2024-01-02,%v\n2024-01-03,%v\n", header, first, second)
}

const flatPrices = "Date,A\n2024-01-02,100\n2024-01-03,100\n"

func TestEachSourceOfRatesIsReadTheRightWayUp(t *testing.T) {
	const (
		ecb      = "Date,USD,JPY,BGN,CYP,GBP,\n2024-01-03,1.25,150,1.9,N/A,0.5,\n2024-01-02,1,100,1.9,N/A,0.8,\n"
		yahoo    = "Date,Open,High,Low,Close,Adj Close,Volume\n2024-01-02,9,9,1,1,1,0\n2024-01-03,9,9,1,1.25,1.25,0\n"
		yfinance = "Price,Close,Close,Open,Open\nTicker,EURUSD=X,JPY=X,EURUSD=X,JPY=X\nDate,,,,\n2024-01-02,1,100,3,3\n2024-01-03,1.25,120,3,3\n"
	)
	for name, c := range map[string]struct {
		from, to     string
		files        []string
		growth, last float64
	}{
		"the ECB":                    {"USD", "EUR", []string{"r.csv", ecb}, 0.8, 80},
		"the ECB, through the euro":  {"JPY", "GBP", []string{"r.csv", ecb}, (0.5 / 150) / (0.8 / 100), 100 * 0.5 / 150},
		"pence":                      {"GBp", "EUR", []string{"r.csv", ecb}, 1.6, 2},
		"pence at home":              {"GBX", "gbp", nil, 1, 1},
		"FRED's dollars for a euro":  {"EUR", "USD", []string{"r.csv", twoRates("DATE,DEXUSEU", 1, 1.25)}, 1.25, 125},
		"FRED's CH is China":         {"CNY", "USD", []string{"DEXCHUS.csv", twoRates("DATE,VALUE", 5, 8)}, 0.625, 12.5},
		"the Bank of Canada":         {"USD", "CAD", []string{"r.csv", twoRates("date,FXUSDCAD", 1, 1.25)}, 1.25, 125},
		"the ECB in lower case":      {"USD", "EUR", []string{"r.csv", strings.ToLower(ecb)}, 0.8, 80},
		"Yahoo's pair":               {"EUR", "USD", []string{"EURUSD=X (1).csv", yahoo}, 1.25, 125},
		"Yahoo's yen for a dollar":   {"JPY", "USD", []string{"JPY=X.csv", yahoo}, 0.8, 80},
		"several pairs in one table": {"EUR", "JPY", []string{"r.csv", yfinance}, 1.5, 15000},
		"across files":               {"CHF", "GBP", []string{"a.csv", twoRates("DATE,DEXSZUS", 1, 0.8), "b.csv", twoRates("DATE,DEXUSUK", 1, 2)}, 0.625, 62.5},
	} {
		t.Run(name, func(t *testing.T) {
			m := stepped(t, flatPrices, converting(t, c.from, c.to, c.files...), data.Options{})
			expect.AllNear(t, "the relative and the last price", []float64{m.Relatives[0], m.Listings[0].Price}, []float64{c.growth, c.last}, 1e-9)
			if m.Listings[0].Currency != strings.ToUpper(c.to) || len(m.Warnings) > 0 {
				t.Errorf("the currency is %s, and the warnings are %q", m.Listings[0].Currency, m.Warnings)
			}
		})
	}
}

func TestACodeInAFileCountsAndADollarSignDoesNot(t *testing.T) {
	steps := converting(t, "", "EUR", "r.csv", twoRates("Date,EURUSD", 1, 1.25))
	m := stepped(t, "Date,A,B\n2024-01-02,100 USD,€5\n2024-01-03,100 USD,€5\n", steps, data.Options{})
	expect.AllNear(t, "the relatives", m.Relatives, []float64{0.8, 1}, 1e-12)
	silent(t, m)
	_, err := tryStepped(t, "Date,A\n2024-01-02,$100\n2024-01-03,$100\n", steps, data.Options{})
	expect.Error(t, err, "$ names no one currency", "`QuotedIn`")
}

// dailyRates has a dollar's price in euros on the weekdays from ≤ k < to, but for a hole.
func dailyRates(from, to, holeFrom, holeTo int) string {
	file := "Date,USDEUR\n"
	for k := from; k < to; k++ {
		if k < holeFrom || k >= holeTo {
			file += fmt.Sprintf("%s,%v\n", weekday(k).Format("2006-01-02"), 1+0.01*float64(k))
		}
	}
	return file
}

func TestRatesMustCoverThePeriodsThatNeedThem(t *testing.T) {
	prices := csvOf("Date,Home,Away", 40, func(k int) string {
		if k < 10 {
			return weekday(k).Format("2006-01-02") + ",5,"
		}
		return weekday(k).Format("2006-01-02") + ",5,7"
	})
	load := func(rates string, options data.Options) (*data.Market, error) {
		steps := converting(t, "USD", "EUR", "r.csv", rates)
		steps.QuotedIn = append(steps.QuotedIn, data.Quotation{Asset: "Home", Currency: "EUR"})
		return tryStepped(t, prices, steps, options)
	}
	expect.Near(t, "the first return abroad", relativesOf(must(load(dailyRates(10, 40, 0, 0), data.Options{})), "Away")[0], 1.11/1.10, 1e-12)
	_, err := load(dailyRates(11, 40, 0, 0), data.Options{})
	expect.Error(t, err, "USD in EUR", "covers 2021-03-16", "needs 2021-03-15")
	warned(t, must(load(dailyRates(0, 37, 0, 0), data.Options{})), "ends on 2021-04-20", "until 2021-04-23")
	warned(t, must(load(dailyRates(0, 40, 20, 30), data.Options{})), "no value between 2021-03-26 and 2021-04-12")

	m := must(load(dailyRates(18, 40, 0, 0), data.Options{From: weekday(21)}))
	expect.AllNear(t, "the look back, as far as the rates go", relativesOf(m.Earlier(), "Away"), []float64{1.19 / 1.18, 1.20 / 1.19}, 1e-12)
}

func TestMonthlyReturnsNeedTheRateOfTheMonthBefore(t *testing.T) {
	const returns, rates = "Date,A\n2024-01-01,0\n2024-02-01,0\n2024-03-01,0\n", "2024-01-31,1.1\n2024-02-29,1.21\n2024-03-28,1.089\n"
	m := stepped(t, returns, converting(t, "USD", "EUR", "r.csv", "Date,USDEUR\n2023-12-29,1\n"+rates), data.Options{Kind: data.Returns})
	expect.AllNear(t, "the relatives", m.Relatives, []float64{1.1, 1.1, 0.9}, 1e-12)
	_, err := tryStepped(t, returns, converting(t, "USD", "EUR", "r.csv", "Date,USDEUR\n"+rates), data.Options{Kind: data.Returns})
	expect.Error(t, err, "needs 2023-12-31")
}

func TestRatesThatCannotBeUsed(t *testing.T) {
	for want, file := range map[string][]string{
		"no rate leads from USD to EUR": {"r.csv", twoRates("DATE,DEXJPUS", 100, 110)},
		"which currencies it joins":     {"USD.csv", twoRates("Date,Close", 1, 2)},
		"0 is no exchange rate":         {"r.csv", twoRates("Date,EURUSD", 1, 0)},
	} {
		_, err := tryStepped(t, flatPrices, converting(t, "USD", "EUR", file...), data.Options{})
		expect.Error(t, err, want)
	}
	warned(t, stepped(t, flatPrices, converting(t, "USD", "EUR", "r.csv", twoRates("Date,USD", 1, 2)), data.Options{}), "units for one euro")
}

func TestConvertingThereAndBackChangesNothing(t *testing.T) {
	forDrawnMarkets(t, func(t *testing.T, random *rand.Rand, file string, options data.Options) {
		t.Helper()
		rate := 1.2
		rates := csvOf("Date,DEXUSEU", 200, func(k int) string {
			rate *= math.Exp(0.005 * random.NormFloat64())
			return fmt.Sprint(weekday(k).Format("2006-01-02"), ",", rate)
		})
		plain, abroad := stepped(t, file, data.Steps{}, options), stepped(t, file, converting(t, "USD", "EUR", "r.csv", rates), options)
		back, err := converting(t, "", "USD", "r.csv", rates).Load(t.Context(), func(data.Options) (*data.Market, error) { return abroad, nil }, options)
		expect.NoError(t, err)
		for i, asset := range plain.Assets {
			expect.AllNear(t, asset, withEarlier(back, asset), withEarlier(plain, asset), 1e-12)
			expect.Near(t, asset+"'s price", back.Listings[i].Price, plain.Listings[i].Price, 1e-9)
		}
		if abroad.Relatives[0] == plain.Relatives[0] {
			t.Error("nothing was converted")
		}
	})
}

func TestNoRateMovesWhileNothingIsListed(t *testing.T) {
	prices := csvOf("Date,A,B", 40, func(k int) string {
		return weekday(k).Format("2006-01-02") + []string{",5,", ",,", ",,", ",,7"}[k/10]
	})
	m := stepped(t, prices, converting(t, "USD", "EUR", "r.csv", dailyRates(0, 40, 0, 0)), data.Options{})
	expect.Near(t, "the first return after the gap", relativesOf(m, "B")[0], 1.31/1.30, 1e-12)
	_, err := tryStepped(t, prices, data.Steps{Backfill: []data.Backfill{{Fund: "B", Index: "A"}}}, data.Options{})
	expect.Error(t, err, "give an index that reaches the fund's start")
}

func TestHoldingsOfSharesInPence(t *testing.T) {
	const prices, owned = "Date,A\n2024-01-31,500\n2024-02-29,550\n", "asset,shares,price\nA,100,5.50\ncash,1000,\n"
	pence := []data.Quotation{{Currency: "GBp"}}
	h, err := readHoldings(t, stepped(t, prices, data.Steps{QuotedIn: pence}, data.Options{}), owned, false)
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(h.Warnings, "\n"), "hundredths of GBP", "`Currency` GBP")

	steps := converting(t, "GBp", "EUR", "rates.csv", "Date,GBPEUR\n2024-01-31,1.2\n2024-02-29,1.2\n")
	h, err = readHoldings(t, stepped(t, prices, steps, data.Options{}), owned, false)
	expect.NoError(t, err)
	expect.AllNear(t, "the holdings in euros", amountsOf(h), []float64{660, 1000}, 1e-12)
	if len(h.Warnings) > 0 {
		t.Errorf("a price in pounds gets %q", h.Warnings)
	}
}
