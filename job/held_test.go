package job_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// lateFunds has A from the start, B from February, C from April, and D until February.
const lateFunds = `Date,A,B,C,D
2020-01-31,100,,,10
2020-02-29,110,50,,11
2020-03-31,121,45,,
2020-04-30,121,54,20,
2020-05-31,133.1,54,21,
`

func inFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	expect.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func warningsOf(r *job.Result) string { return strings.Join(r.Report.Warnings(), "\n") }

func TestHeldKeepsThePeriodsOfTypedWeights(t *testing.T) {
	spec := job.Spec{
		Files: []string{inFile(t, "funds.csv", lateFunds)}, Kind: "prices", NoReport: true,
		Strategies: []string{"crp:A=50%,B=50%"},
	}
	expect.Contains(t, warningsOf(run(t, spec)), "listed from 2020-03-31, where --missing held would start")

	spec.Missing = "held"
	for _, expenses := range [][]string{nil, {"C=1%"}} {
		spec.Expenses = expenses
		r := run(t, spec)
		expect.Near(t, "the wealth", math.Exp(r.Runs[0].LogWealth), 1*1.1*1.05, 1e-12)
		if got := strings.Join(r.Market.Assets, ""); got != "ABC" || r.Market.Periods() != 3 {
			t.Errorf("the market has %s, and %d periods", got, r.Market.Periods())
		}
	}

	spec.Strategies = []string{"ucrp"}
	expect.Contains(t, warningsOf(run(t, spec)), "--missing held has no effect")

	spec.Strategies = []string{"crp:C=50%,D=50%"}
	_, err := job.Run(t.Context(), spec)
	expect.Error(t, err, "at no time are all of C")
}

func TestHeldKeepsThePeriodsOfARowsAssets(t *testing.T) {
	for row, periods := range map[string]int{"ucrp:assets=A+B": 3, "ucrp:assets=A,safe=C": 1, "ucrp:safe=C": 4} {
		r := run(t, job.Spec{
			Files: []string{inFile(t, "funds.csv", lateFunds)}, Kind: "prices", NoReport: true,
			Strategies: []string{row}, Missing: "held",
		})
		if got := r.Market.Periods(); got != periods {
			t.Errorf("%s kept %d periods, want %d", row, got, periods)
		}
	}
}
