package job_test

import (
	"math"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

const (
	accountMarket = "Date,Index,Other\n2023-12-31,100,50\n2024-01-31,102,51\n2024-02-29,104.04,49\n" +
		"2024-03-30,105.0804,52\n"
	// accountRecord gains 10%, then 100 on 1600 + 300 · 15/29, and then loses 5%.
	accountRecord = "Date,Balance,Cash flow\n2023-12-31,1000,1000\n2024-01-31,1600,500\n2024-02-14,,300\n" +
		"2024-02-29,2000,\n2024-03-30,1700,-200\n"
)

var accountReturns = []float64{0.1, 0.0569744597, -0.05}

func accountSpec(t *testing.T, record string) job.Spec {
	t.Helper()
	return job.Spec{
		Files: []string{inFile(t, "market.csv", accountMarket)}, Benchmark: "Index", NoReport: true,
		Strategies: []string{"account:file=" + inFile(t, "mine.csv", record)},
	}
}

func TestAnAccountAsPeopleWriteIt(t *testing.T) {
	for name, record := range map[string]string{
		"signed": accountRecord,
		"in and out": "Date,Value,Deposits,Withdrawals\n2023-12-31,1000,0,0\n2024-01-31,1600,500,0\n" +
			"2024-02-14,,300,\n2024-02-29,2000,0,0\n2024-03-30,1700,0,200\n",
		"a statement": "Date,Beginning value,Money in,Money out,Dividends,Ending value,Notes\n" +
			"12/31/2023,$0.00,,,$1.00,\"$1,000.00\",opened\n01/31/2024,\"$1,000.00\",$500.00,,$2.00,\"$1,600.00\",\n" +
			"02/14/2024,,$300.00,,,,bonus\n02/29/2024,\"$1,600.00\",,,,\"$2,000.00\",\n" +
			"03/30/2024,\"$2,000.00\",,($200.00),,\"$1,700.00\",car\n",
		"newest first, with dates repeated": "Date,Balance,Cash flow\n2024-03-30,1700,-200\n2024-03-30,1900,\n" +
			"2024-02-29,2000,\n2024-02-14,,150\n2024-02-14,,150\n2024-01-31,1600,500\n2023-12-31,1000,\n",
		"German": "Datum;Depotwert;Einzahlung;Auszahlung\n31.12.2023;1.000,00;;\n31.01.2024;1.600,00;500,00;\n" +
			"14.02.2024;;300,00;\n29.02.2024;2.000,00;;\n30.03.2024;1.700,00;;-200,00\n",
	} {
		t.Run(name, func(t *testing.T) {
			spec := accountSpec(t, record)
			result := run(t, spec)
			r, a := result.Runs[0], result.Runs[0].Account
			expect.AllNear(t, "the returns", r.Returns, accountReturns, 1e-9)
			// The rate is the root that R's uniroot finds. In the index, 1000 · 1.02 + 500 = 1520, then
			// 1520 · 1.02 + 300 · (1 + 0.02 · 15/29) = 1853.503448, and then that · 1.01 − 200.
			got := []float64{a.Deposited, a.Withdrawn, a.Record.Final, a.Return, a.BenchmarkBalance, r.Turnover}
			want := []float64{800, 200, 1700, 0.305557618241, 1672.038483, math.NaN()}
			expect.AllNear(t, "the money", got, want, 1e-9)
			if warnings := warningsOf(result); warnings != "" {
				t.Error(warnings)
			}
		})
	}
}

func TestAnAccountStartsWithTheRun(t *testing.T) {
	spec := accountSpec(t, accountRecord)
	spec.From = "2024-02"
	a := run(t, spec).Runs[0].Account
	got := []float64{a.Record.Start, a.Deposited, a.BenchmarkBalance}
	expect.AllNear(t, "the money", got, []float64{1600, 300, (1600*1.02+303.103448276)*1.01 - 200}, 1e-9)
}

func TestAnAccountAsItsOwnBenchmark(t *testing.T) {
	spec := accountSpec(t, accountRecord)
	spec.Benchmark, spec.Fee = spec.Strategies[0], "1%"
	spec.Strategies = append(spec.Strategies, "ucrp")
	r := run(t, spec).Runs[0]
	expect.AllNear(t, "the returns, which pay no fee", r.Returns, accountReturns, 1e-9)
	expect.AllNear(t, "its balance and beta", []float64{r.Account.BenchmarkBalance, r.Beta}, []float64{1700, 1}, 1e-9)
}

func TestAnAccountWithAName(t *testing.T) {
	spec := accountSpec(t, accountRecord)
	spec.Strategies[0] += ",name=Pension"
	expect.Contains(t, strings.Join(strings.Fields(written(t, run(t, spec).Report.WriteText)), " "),
		"From 2023-12-31 to 2024-03-30, Pension came to 1,700.00. "+
			"In Index, the same start and payments would have come to 1,672.04.")
}

func TestWhatDoesNotGoWithAnAccount(t *testing.T) {
	for _, c := range []struct {
		want   string
		change func(s *job.Spec)
	}{
		{"no modifier but name", func(s *job.Spec) { s.Strategies[0] += ",leverage=2" }},
		{"no modifier but name", func(s *job.Spec) { s.Strategies[0] += ",fee=1%" }},
		{"no modifier but name", func(s *job.Spec) { s.Strategies[0] += ",charge=1%" }},
		{"no weights", func(s *job.Spec) { s.Command = job.Next }},
		{"no weights", func(s *job.Spec) {
			s.Strategies = []string{s.Strategies[0] + ",name=Own", "blend:Own=50%,ucrp=50%"}
		}},
	} {
		spec := accountSpec(t, accountRecord)
		c.change(&spec)
		_, err := job.Run(t.Context(), spec)
		expect.Error(t, err, c.want)
	}
}

func TestRecordsThatCannotBeRead(t *testing.T) {
	for want, record := range map[string]string{
		"lists trades, and those are not read": "Date,Action,Symbol,Quantity,Price,Amount,Cash Balance\n" +
			"2024-01-05,Buy,SPY,3,470,-1410,90\n2024-01-05,Buy,TLT,1,90,-90,0\n2024-02-05,Sell,SPY,1,490,490,490\n",
		"has no column Balance":       strings.Replace(accountRecord, "Balance", "Sum", 1),
		"has no column of payments":   strings.Replace(accountRecord, "Cash flow", "Amount", 1),
		"line 3 (2024-01-31)":         strings.Replace(accountRecord, "1600,500", "1600,5000", 1),
		"is below zero":               strings.Replace(accountRecord, "2000", "-2000", 1),
		"the market needs 2023-12-31": strings.Replace(accountRecord, "2023-12-31,1000,1000\n", "", 1),
		"fewer than two balances":     "Date,Balance,Cash flow\n2023-12-31,1000,\n2024-01-31,,500\n",
	} {
		_, err := job.Run(t.Context(), accountSpec(t, record))
		expect.Error(t, err, want)
	}
}

func TestRecordsThatGetAWarning(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(accountRecord) }
	for want, record := range map[string]string{
		"does not move with the payments": with(",500", ",-500", ",300", ",-300"),
		"of other days than the prices":   with("-31,", "-20,", "-29,", "-20,", "-30,", "-20,"),
		"after the last balance":          accountRecord + "2024-04-02,,100\n",
		"was empty":                       with("1000,1000", "0,0", "1600,500", "1600,1600"),
		"a loss of everything":            with("1700,-200", "0,"),
	} {
		expect.Contains(t, warningsOf(run(t, accountSpec(t, record))), want)
	}
}

func TestAnAccountGivenAsPricesNamesTheStrategy(t *testing.T) {
	spec := job.Spec{Files: []string{inFile(t, "mine.csv", accountRecord)}, NoReport: true}
	_, err := job.Run(t.Context(), spec)
	expect.Error(t, err, "account:file=")
	spec.Assets = []string{"Balance"}
	expect.Contains(t, warningsOf(run(t, spec)), "account:file=")
}

func TestAnAccountsChartSaysThatItHasNoWeights(t *testing.T) {
	t.Chdir(t.TempDir())
	spec := accountSpec(t, accountRecord)
	spec.NoReport, spec.Charts, spec.Formats = false, []string{"weights"}, []string{"svg"}
	expect.Contains(t, savedFile(t, run(t, spec), "weights.svg"), "record has no weights")
}
