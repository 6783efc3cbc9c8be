package data_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// tryStepped reads a file of prices, and takes some steps.
func tryStepped(t *testing.T, file string, steps data.Steps, options data.Options) (*data.Market, error) {
	t.Helper()
	options.Kind, options.IDColumn = cmp.Or(options.Kind, data.Prices), "none"
	return steps.Load(t.Context(), func(o data.Options) (*data.Market, error) {
		return data.Read(t.Context(), strings.NewReader(file), "m.csv", o)
	}, options)
}

func stepped(t *testing.T, file string, steps data.Steps, options data.Options) *data.Market {
	t.Helper()
	m, err := tryStepped(t, file, steps, options)
	expect.NoError(t, err)
	expect.NoError(t, m.Validate())
	if earlier := m.Earlier(); earlier != nil {
		expect.NoError(t, earlier.Validate())
	}
	return m
}

// relativesOf are an asset's, in the periods in which it is listed.
func relativesOf(m *data.Market, asset string) (relatives []float64) {
	i := slices.Index(m.Assets, asset)
	for t := m.Listings[i].From; t < m.Listings[i].To; t++ {
		relatives = append(relatives, m.Row(t)[i])
	}
	return relatives
}

// withEarlier are relativesOf an asset, after those of the earlier periods.
func withEarlier(m *data.Market, asset string) []float64 {
	if m.Earlier() == nil {
		return relativesOf(m, asset)
	}
	return append(relativesOf(m.Earlier(), asset), relativesOf(m, asset)...)
}

func steady(rate float64) func(*data.Market) (*data.Series, error) {
	return func(m *data.Market) (*data.Series, error) { return m.Steady(rate), nil }
}

func geared(multiple float64) []data.GearedFund {
	return []data.GearedFund{{Name: "G", Source: "A", Multiple: multiple}}
}

func ExampleSteps_Load() {
	ctx := context.Background()
	const prices = "Date,Fund,Index\n2024-01-02,,100\n2024-01-03,50,110\n2024-01-04,51,99\n"
	steps := data.Steps{
		Funds:    []data.GearedFund{{Name: "Double", Source: "Index", Multiple: 2}},
		Backfill: []data.Backfill{{Fund: "Fund", Index: "Index"}},
	}
	read := func(o data.Options) (*data.Market, error) {
		return data.Read(ctx, strings.NewReader(prices), "prices", o)
	}
	m := must(steps.Load(ctx, read, data.Options{Assets: []string{"Fund", "Double"}}))
	fmt.Printf("%v %.2f %.2f\n", m.Assets, m.Row(0), m.Row(1))
	// Output: [Fund Double] [1.10 1.20] [1.02 0.80]
}

const yearlyPrices = "Date,A\n2020-12-31,100\n2021-12-31,110\n2022-12-31,55\n2023-12-31,66\n"

func TestAGearedFundByHand(t *testing.T) {
	for multiple, want := range map[float64][]float64{
		3:   {1.1796, 0, 1.4796}, // the debt grows by 1.05 × 1.0097… = 1.0602
		0.5: {1.075, 0.775, 1.125},
		-1:  {1, 1.6, 0.9},
	} {
		m := stepped(t, yearlyPrices, data.Steps{Funds: geared(multiple), RiskFree: steady(0.05), BorrowSpread: 1.0602/1.05 - 1}, data.Options{})
		expect.AllNear(t, fmt.Sprint(multiple, " times"), relativesOf(m, "G"), want, 1e-12)
		warned(t, m, "real geared funds reset daily")
		if multiple == 3 {
			warned(t, m, "G loses everything on 2022-12-31")
		}
	}
}

func TestAGearedFundResetsBeforeTheFrequency(t *testing.T) {
	const file = "Date,A\n2024-01-04,100\n2024-01-05,100\n2024-01-08,110\n2024-01-09,99\n2024-01-12,99\n2024-01-15,108.9\n2024-01-16,119.79\n"
	steps := data.Steps{Funds: append(geared(2), data.GearedFund{Name: "H", Source: "G", Multiple: 2})}
	m := stepped(t, file, steps, data.Options{Frequency: data.Weekly, From: day("2024-01-16"), Assets: []string{"H", "G"}})
	expect.AllNear(t, "twice A", withEarlier(m, "G"), []float64{1.2 * 0.8, 1.2 * 1.2}, 1e-12)
	expect.AllNear(t, "twice that", withEarlier(m, "H"), []float64{1.4 * 0.6, 1.4 * 1.4}, 1e-12)
	if reset := m.Changes.Simulated[0].Reset; reset != "daily" {
		t.Errorf("it resets %s; want daily", reset)
	}
}

func TestAGearedFundResetsOnAnotherAssetsHoliday(t *testing.T) {
	// On the 3rd, which B lacks, A gains a tenth. It loses an eleventh on the 4th.
	const file = "Date,A,B\n2024-01-02,100,50\n2024-01-03,110,\n2024-01-04,100,51\n2024-01-05,100,52\n2024-01-08,100,51\n"
	m := stepped(t, file, data.Steps{Funds: geared(3)}, data.Options{})
	expect.AllNear(t, "three times A", relativesOf(m, "G"), []float64{1.3 * 8 / 11, 1, 1}, 1e-12)
}

func TestAnExpenseCountsAShortLastPeriodAsItsFraction(t *testing.T) {
	const file = "Date,A,B\n2020-12-31,1,1\n2021-03-31,1,1\n2021-06-30,1,1\n2021-09-30,1,1\n2021-12-31,1,1\n2022-03-31,1,1\n2022-06-30,1,1\n"
	steps := data.Steps{Expenses: []data.Expense{{Rate: 0.01}, {Asset: "b", Rate: 0.02}}}
	m := stepped(t, file, steps, data.Options{Frequency: data.Yearly, From: day("2022-01-01")})
	expect.AllNear(t, "A", withEarlier(m, "A"), []float64{0.99, math.Pow(0.99, 181/365.25)}, 1e-12)
	expect.AllNear(t, "B", withEarlier(m, "B"), []float64{0.9702, math.Pow(0.9702, 181/365.25)}, 1e-12)
}

const youngFund = "Date,Fund,Index,Old\n2023-12-31,,,10\n2024-01-31,,100,11\n2024-02-29,,120,11\n2024-03-31,50,90,11\n2024-04-30,55,108,11\n2024-05-31,,108,11\n"

func TestBackfillByHand(t *testing.T) {
	once := []data.Backfill{{Fund: "Fund", Index: "Index"}}
	for name, c := range map[string]struct {
		backfill []data.Backfill
		options  data.Options
		want     []float64
	}{
		"plain":                   {once, data.Options{To: day("2024-04-30")}, []float64{1.2, 0.75, 1.1}},
		"through another":         {append(once, data.Backfill{Fund: "Index", Index: "Old"}), data.Options{To: day("2024-04-30")}, []float64{1.1, 1.2, 0.75, 1.1}},
		"twice":                   {append(once, data.Backfill{Fund: "Fund", Index: "Old"}), data.Options{To: day("2024-04-30")}, []float64{1.1, 1.2, 0.75, 1.1}},
		"before the fund exists":  {once, data.Options{To: day("2024-02-29")}, []float64{1.2}},
		"to its first price":      {once, data.Options{To: day("2024-03-31")}, []float64{1.2, 0.75}},
		"in the earlier periods":  {once, data.Options{From: day("2024-04-01"), To: day("2024-04-30")}, []float64{1.2, 0.75, 1.1}},
		"with only common dates":  {once, data.Options{Missing: data.Common, To: day("2024-04-30")}, []float64{1.2, 0.75, 1.1}},
		"with absences forbidden": {once, data.Options{Missing: data.Refuse, To: day("2024-04-30")}, []float64{1.2, 0.75, 1.1}},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.Assets = []string{"Fund"}
			m := stepped(t, youngFund, data.Steps{Backfill: c.backfill}, c.options)
			expect.AllNear(t, "the fund", withEarlier(m, "Fund"), c.want, 1e-12)
			if len(m.Assets) != 1 || len(m.Warnings) > 0 {
				t.Errorf("the assets are %v, with the warnings %q; want the fund alone, and none", m.Assets, m.Warnings)
			}
		})
	}
}

func TestCommonPeriodsAreFoundAfterTheBackfill(t *testing.T) {
	steps := data.Steps{Backfill: []data.Backfill{{Fund: "Fund", Index: "Old"}}}
	m := stepped(t, youngFund, steps, data.Options{Missing: data.Common, Assets: []string{"Fund", "Index"}, To: day("2024-04-30")})
	expect.AllNear(t, "the market", m.Relatives, []float64{1, 1.2, 1, 0.75, 1.1, 1.2}, 1e-12)
	warned(t, m, "`Missing` common kept 3 periods")
}

func TestAFundThatHasEndedIsNotBackfilled(t *testing.T) {
	const file = "Date,Fund,Index\n2024-01-31,5,100\n2024-02-29,6,120\n2024-03-31,,90\n2024-04-30,,108\n2024-05-31,,108\n2024-06-30,,108\n"
	m := stepped(t, file, data.Steps{Backfill: []data.Backfill{{Fund: "Fund", Index: "Index"}}}, data.Options{From: day("2024-05-01")})
	warned(t, m, "left out, with no whole period in the range: Fund", "`Backfill` Fund=Index has no effect")
}

func TestStepsNameTheCauseOfAnError(t *testing.T) {
	const gap = "Date,Fund,Index,Other\n2024-01-31,,1,1\n2024-02-29,,2,1\n2024-03-31,,,1\n2024-04-30,5,,1\n2024-05-31,5,,1\n"
	for _, c := range []struct {
		steps  data.Steps
		assets []string
		want   string
	}{
		{data.Steps{Funds: geared(2)}, nil, "`Funds`: there is no asset \"A\""},
		{data.Steps{Funds: geared(2)}, []string{"G"}, "`Funds`: there is no asset \"A\""},
		{data.Steps{Funds: []data.GearedFund{{Name: "fund", Source: "Index", Multiple: 2}}}, []string{"Other"}, "already have an asset"},
		{data.Steps{Expenses: []data.Expense{{Asset: "Fnud", Rate: 0.01}}}, nil, "`Expenses`: there is no asset \"Fnud\""},
		{data.Steps{Backfill: []data.Backfill{{Fund: "Fund", Index: "Index"}, {Fund: "Index", Index: "Fund"}}}, nil, "circle: Fund takes from Index takes from Fund"},
		{data.Steps{Backfill: []data.Backfill{{Fund: "Fund", Index: "Index"}}}, nil, "\"Index\" ends on 2024-02-29"},
		{data.Steps{Currency: "EURO"}, nil, "`Currency`: \"EURO\" is not a currency's code"},
		{data.Steps{Currency: "EUR"}, nil, "`QuotedIn`"},
		{data.Steps{QuotedIn: []data.Quotation{{Currency: "$"}}}, nil, "`QuotedIn`: \"$\" is not a currency's code"},
		{data.Steps{Currency: "EUR", QuotedIn: []data.Quotation{{Currency: "USD"}}}, nil, "`Rates` is needed to turn USD into EUR"},
		{data.Steps{Rates: []data.SideFile{{Path: "rates.csv"}}}, nil, "`Currency` is needed to use `Rates`"},
	} {
		_, err := tryStepped(t, gap, c.steps, data.Options{Assets: c.assets})
		expect.Error(t, err, c.want)
	}
}

// drawnPrices has A throughout but for a halt, and B, which lists late and may be halted too.
func drawnPrices(random *rand.Rand, days int) string {
	a, b, listing, halt := 100.0, 50.0, 10+random.IntN(days/2), 5+random.IntN(days-20)
	return csvOf("Date,A,B,C", days, func(k int) string {
		a, b = a*math.Exp(0.01*random.NormFloat64()), b*math.Exp(0.01*random.NormFloat64())
		cells := []string{weekday(k).Format("2006-01-02"), fmt.Sprint(a), fmt.Sprint(b), fmt.Sprint(a + b)}
		if k >= halt && k < halt+8 {
			cells[1+halt%2] = ""
		}
		if k < listing {
			cells[2] = ""
		}
		return strings.Join(cells, ",")
	})
}

// forDrawnMarkets checks a property on several files, frequencies and ranges.
func forDrawnMarkets(t *testing.T, holds func(t *testing.T, random *rand.Rand, file string, options data.Options)) {
	t.Helper()
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 27))
			options := data.Options{Frequency: pick(random, "", data.Weekly, data.Monthly), Calendar: pick(random, data.CommonDates, data.AllDates)}
			if seed%2 == 0 {
				options.From = weekday(30 + random.IntN(100))
			}
			holds(t, random, drawnPrices(random, 200), options)
		})
	}
}

func TestOnceAnAssetIsTheAssetItself(t *testing.T) {
	forDrawnMarkets(t, func(t *testing.T, random *rand.Rand, file string, options data.Options) {
		t.Helper()
		source := pick(random, "A", "B")
		m := stepped(t, file, data.Steps{Funds: []data.GearedFund{{Name: "G", Source: source, Multiple: 1}}, RiskFree: steady(0.05), BorrowSpread: 0.02}, options)
		plain := stepped(t, file, data.Steps{}, options)
		expect.AllNear(t, "1x", withEarlier(m, "G"), withEarlier(plain, source), 1e-12)
		expect.AllNear(t, "the source", withEarlier(m, source), withEarlier(plain, source), 0)
	})
}

func TestBackfillKeepsAFundsOwnReturns(t *testing.T) {
	forDrawnMarkets(t, func(t *testing.T, _ *rand.Rand, file string, options data.Options) {
		t.Helper()
		m, plain := stepped(t, file, data.Steps{Backfill: []data.Backfill{{Fund: "B", Index: "C"}}}, options), stepped(t, file, data.Steps{}, options)
		filled, own, index := withEarlier(m, "B"), withEarlier(plain, "B"), withEarlier(plain, "C")
		added := len(filled) - len(own)
		expect.AllNear(t, "its own periods", filled[added:], own, 0)
		expect.AllNear(t, "those before", filled[:added], index[:added], 0)
		if added == 0 {
			t.Error("nothing was backfilled")
		}
	})
}
