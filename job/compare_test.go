package job_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// said is a run's text on one line.
func said(t *testing.T, spec job.Spec) string {
	t.Helper()
	spec.NoReport = true
	return strings.Join(strings.Fields(written(t, run(t, spec).Report.WriteText)), " ")
}

func lacks(t *testing.T, text, part string) {
	t.Helper()
	if strings.Contains(text, part) {
		t.Errorf("%q is in: %s", part, text)
	}
}

// monthly writes month-end prices from 2010 on. A price that is NaN is left out.
func monthly(t *testing.T, name, header string, months int, prices func(month int) []float64) string {
	t.Helper()
	content := "Date," + header
	for month := range months + 1 {
		content += "\n" + time.Date(2010, time.Month(month+1), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		for _, price := range prices(month) {
			content += strings.TrimSuffix(fmt.Sprintf(",%.10f", price), "NaN")
		}
	}
	return inFile(t, name, content+"\n")
}

// rising gains that much a month, and is 1% above its trend in odd months.
func rising(rate float64, month int) float64 {
	return 100 * math.Exp(rate*float64(month)) * (1 + 0.01*float64(month%2))
}

// threeFunds gain 1%, 0.5% and nothing a month, in log wealth.
func threeFunds(t *testing.T, months int) job.Spec {
	t.Helper()
	return job.Spec{Kind: "prices", NoReport: true, Files: []string{monthly(t, "funds.csv", "A,B,C", months, func(m int) []float64 {
		return []float64{rising(0.01, m), rising(0.005, m), rising(0, m)}
	})}}
}

func TestALateBenchmarkIsComparedFromItsListing(t *testing.T) {
	// A gains 1% a month. B lists after three years, and gains 2%: less in all, but more while it is there.
	spec := job.Spec{Kind: "prices", Strategies: []string{"crp:A=100%"}, Benchmark: "B", NoReport: true}
	spec.Files = []string{monthly(t, "late.csv", "A,B", 60, func(m int) []float64 {
		if m < 36 {
			return []float64{rising(0.01, m), math.NaN()}
		}
		return []float64{rising(0.01, m), rising(0.02, m)}
	})}
	for _, assets := range [][]string{nil, {"A"}} {
		spec.Assets = assets
		row := run(t, spec).Runs[0]
		expect.Near(t, "the lead", row.Lead.Growth, -0.12, 1e-9)
		expect.Near(t, "the beta", row.Beta, math.Exp(-0.01), 1e-9)
		expect.Near(t, "the break-even fee", row.BreakEvenFee, math.NaN(), 0)
		expect.Contains(t, said(t, spec), "B, can be held only from 2013-01-31 to 2014-12-31, so only that time is compared. "+
			"In that time it turned 1 into 1.616, and 100% A into 1.271. 100% A did not beat B.")
	}
}

func TestABenchmarkFileInAnotherCurrency(t *testing.T) {
	price := func(m int) []float64 { return []float64{rising(0.01, m)} }
	spec := job.Spec{
		Files: []string{monthly(t, "Fund.csv", "Close (USD)", 36, price)}, Strategies: []string{"crp:Fund=100%"},
		Currency: "EUR", NoReport: true,
		Rates: []string{monthly(t, "fx.csv", "EURUSD", 36, func(m int) []float64 { return []float64{1.4 - 0.01*float64(m)} })},
	}
	spec.Benchmark = monthly(t, "Index.csv", "Close (USD)", 36, price)
	expect.Near(t, "the alpha over a file that names its currency", run(t, spec).Runs[0].Alpha, 0, 1e-9)

	spec.Benchmark = monthly(t, "Index.csv", "Close", 36, price)
	expect.Contains(t, warningsOf(run(t, spec)), "give it, as in --quoted-in Index=USD")
	expect.Contains(t, said(t, spec), "There is no verdict against Index, which may be in another currency.")

	spec.QuotedIn = []string{"Index=USD"}
	expect.Contains(t, said(t, spec), "ended level with Index")

	// Now only the benchmark needs the rates.
	spec.Files = []string{monthly(t, "Fund.csv", "Close (EUR)", 36, price)}
	r := run(t, spec)
	expect.Near(t, "the lead", r.Runs[0].Lead.Growth, math.Log(1.04/1.4)/3, 1e-9)
	lacks(t, warningsOf(r), "no effect")

	spec.Currency, spec.Rates = "", nil
	expect.Contains(t, warningsOf(run(t, spec)), "is in USD, and the prices are not")
}

func TestALeftOutBenchmarkComesFromPipedPrices(t *testing.T) {
	spec := job.Spec{
		Files: []string{"-"}, Kind: "prices", Funds: []string{"Twice=2xA"}, Assets: []string{"A"}, Benchmark: "Twice",
		RiskFree: "0%", NoReport: true,
	}
	r, err := job.Runner{Stdin: strings.NewReader("A\n100\n110\n99\n")}.Run(t.Context(), spec)
	expect.NoError(t, err)
	expect.Near(t, "the benchmark's wealth", math.Exp(r.Backtest.Benchmark.LogWealth), 1.2*0.8, 1e-12)
	lacks(t, warningsOf(r), "no effect")
}

func TestWhatIsSaidOfAComparison(t *testing.T) {
	for _, c := range []struct {
		name       string
		months     int
		change     func(*job.Spec)
		has, lacks string
	}{
		{
			"two rows", 60, func(s *job.Spec) { s.Strategies, s.Benchmark = []string{"crp:C=1", "crp:B=1"}, "A" },
			"100% B did best: it turned 1 into 1.350, which is 35.0% more than the 1.000 of 100% C. " +
				"That is 6.2% a year, against 0.0%. The benchmark, A, made 1.822.", "bound",
		},
		{
			"part of the assets", 60, func(s *job.Spec) { s.Strategies = []string{"crp:A=50%,B=50%"} },
			"There is no verdict: buy and hold has equal amounts of every asset", "luck",
		},
		{
			"a chosen rival", 60, func(s *job.Spec) { s.Strategies, s.Benchmark = []string{"crp:A=50%,B=50%"}, "bah" },
			"This assumes that the weights were chosen without knowing this history.", "no verdict",
		},
		{
			"hindsight's weights", 60, func(s *job.Spec) { s.Strategies, s.Benchmark = []string{"crp:A=99%,B=1%"}, "C" },
			"is within a point of the best fixed portfolio", "luck",
		},
		{
			"six months", 6, func(s *job.Spec) { s.Strategies = []string{"crp:A=1"} },
			"100% A turned 1 into 1.062, or 6.2% in all", "CAGR",
		},
		{
			"a horizon", 60, func(s *job.Spec) {
				s.Strategies, s.Withdraw, s.Horizon = []string{"crp:C=1", "crp:A=1"}, []string{"430/month"}, 2
			},
			"12 periods a year. With 100% A, the money lasted 2 years from 37 of 37 starts, against 0 with 100% C.", "did best",
		},
		{
			"a levered row", 60, func(s *job.Spec) { s.Strategies = []string{"crp:A=150%,cash=-50%"} },
			"ends above it, because it borrows", "luck",
		},
		{
			"a limit on leverage", 60, func(s *job.Spec) { s.Strategies, s.MaxLeverage = []string{"ucrp"}, "2" },
			"periods of 3 assets", "4 assets",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			spec := threeFunds(t, c.months)
			c.change(&spec)
			text := said(t, spec)
			expect.Contains(t, text, c.has)
			lacks(t, text, c.lacks)
		})
	}
}

func TestTrendHoldsCashOfItsOwn(t *testing.T) {
	// It holds A while the window fills, loses 10%, and then earns 1% a month in cash.
	spec := job.Spec{
		Files: []string{inFile(t, "fall.csv", "A\n100\n100\n90\n80\n70\n")}, Kind: "prices", PeriodsPerYear: 1,
		RiskFree: "1%", NoReport: true, Strategies: []string{"trend:window=2", "mix:of=trend:window=2+ucrp"},
	}
	r := run(t, spec)
	expect.Near(t, "trend", math.Exp(r.Runs[0].LogWealth), 0.9*1.01*1.01, 1e-12)
	expect.Near(t, "its mix with A", math.Exp(r.Runs[1].LogWealth), (0.9*1.01*1.01+0.7)/2, 1e-12)
}

func TestRiskEndsWithARuin(t *testing.T) {
	spec := job.Spec{
		Files: []string{inFile(t, "crash.csv", "A\n100\n110\n55\n60\n66\n")}, Kind: "prices", PeriodsPerYear: 1,
		NoReport: true, Strategies: []string{"crp:A=300%,cash=-200%"},
	}
	// Its returns are 30% and −100%, against 10% and −50%.
	row := run(t, spec).Runs[0]
	expect.Near(t, "the volatility", row.Volatility, 1.3/math.Sqrt2, 1e-12)
	expect.Near(t, "the beta", row.Beta, 1.3/0.6, 1e-12)
	expect.Near(t, "the Sortino ratio", row.Sortino, -0.35*math.Sqrt2, 1e-12)
}

func TestAStrategyThatReadsTheFeeIsRunAgain(t *testing.T) {
	seesaw := func(m int) []float64 { return []float64{100 + 10*float64(m%2), 100} }
	spec := job.Spec{
		Files: []string{monthly(t, "seesaw.csv", "A,B", 40, seesaw)}, Kind: "prices", Strategies: []string{"tco"},
		NoReport: true,
	}
	free := run(t, spec).Runs[0]
	at := func(fee float64) *job.Result {
		spec.Fee = strconv.FormatFloat(fee, 'f', -1, 64)
		return run(t, spec)
	}
	expect.Near(t, "the wealth at 40 bp", free.LogWealthAt(0.004), at(0.004).Runs[0].LogWealth, 0)
	if below, above := at(0.99 * free.BreakEvenFee).Runs[0], at(1.01 * free.BreakEvenFee).Runs[0]; !(below.Lead.Growth > 1e-9) ||
		above.Lead.Growth > 1e-9 {
		t.Errorf("the leads around %v are %v and %v", free.BreakEvenFee, below.Lead.Growth, above.Lead.Growth)
	}
}

func TestDividendsBesideAClose(t *testing.T) {
	const prices = "Date,Close,Dividend\n2020-12-31,100,0\n2021-12-31,100,4\n2022-12-31,100,4\n"
	spec := job.Spec{Files: []string{inFile(t, "Income.csv", prices)}, Strategies: []string{"bah"}, NoReport: true}
	expect.Contains(t, warningsOf(run(t, spec)), "Income made 0.0% a year without them and 4.0% with them")
	expect.Contains(t, said(t, spec), `Unless the column "Close" allows for dividends, the returns are too low.`)

	spec.Column = "Close+Dividend"
	r := run(t, spec)
	expect.Near(t, "the wealth", math.Exp(r.Runs[0].LogWealth), 1.04*1.04, 1e-12)
	lacks(t, warningsOf(r)+said(t, spec), "dividends")

	spec.Files = []string{inFile(t, "Bare.csv", "Date,Close\n2020-12-31,100\n2021-12-31,105\n")}
	expect.Contains(t, warningsOf(run(t, spec)), "no dividends were added")
}

func TestWarningsOfFiguresThatMislead(t *testing.T) {
	for header, warns := range map[string]bool{"Real Price": true, "Stocks (real)": true, "Real Estate": false} {
		spec := job.Spec{Kind: "prices", Assets: []string{header}, Inflation: "2%", NoReport: true}
		spec.Files = []string{monthly(t, "p.csv", header+",Oak,Elm", 6, func(m int) []float64 {
			return []float64{rising(0.01, m), 5, 7}
		})}
		if got := warningsOf(run(t, spec)); strings.Contains(got, "takes inflation out twice") != warns {
			t.Errorf("%s has the warnings %q", header, got)
		}
	}

	// The second row drifts past the limit, but its target is within it.
	spec := threeFunds(t, 24)
	spec.MaxWeight, spec.Rebalance = "50%", "yearly"
	spec.Strategies = []string{"crp:A=60%,B=40%", "crp:A=50%,C=50%"}
	warnings := warningsOf(run(t, spec))
	expect.Contains(t, warnings, "crp:A=60%,B=40% holds up to 60.0% in one asset; to bind it, lower its weights")
	lacks(t, warnings, "C=50%")
}
