package job_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/reports"
)

func ExampleSpec_Arguments() {
	spec := job.Spec{Files: []string{"prices.csv"}, Strategies: []string{"ucrp"}, Fee: "10bp", Cash: true}
	words, err := spec.Arguments()
	fmt.Println(words, err)
	// Output: [prices.csv -s ucrp --fee 10bp --cash] <nil>
}

func TestArguments(t *testing.T) {
	spec := job.Spec{
		Command: job.Next, Files: []string{"best", "-a.csv", "-", "b.csv"}, Assets: []string{"A", "B, Inc."},
		Column: "true", Delay: 2, Deposit: []string{"1/month", "2/year"},
	}
	got, err := spec.Arguments()
	expect.NoError(t, err)
	want := []string{
		"next", "./best", "./-a.csv", "-", "b.csv", "--assets", `A,"B, Inc."`, "--column", "true", "--delay", "2",
		"--deposit", "1/month", "--deposit", "2/year",
	}
	if !slices.Equal(got, want) || len(spec.Files) != 4 {
		t.Errorf("the arguments of %+v are %q, want %q", spec, got, want)
	}

	spec.Portfolios = []job.Portfolio{{Strategy: "ucrp"}}
	_, err = spec.Arguments()
	expect.Error(t, err, "TOML")
}

func TestARunnerCanKeepPricesAndCurves(t *testing.T) {
	var last *reports.Run
	runner := job.Runner{
		Load: func(context.Context, []string, data.Options) (*data.Market, error) {
			return data.New([]string{"A", "B"}, []float64{2, 1, 0.5, 1})
		},
		BeforeCurves: func(report *reports.Run) error {
			if report.Curve != nil || len(report.Runs) != 1 {
				t.Errorf("the report has a curve already, or lacks its run: %+v", report)
			}
			if last != nil {
				report.Curve = last.Curve
			}
			last = report
			return nil
		},
	}
	spec := job.Spec{Files: []string{"in memory"}, Strategies: []string{"ucrp"}}
	result, err := runner.Run(t.Context(), spec)
	expect.NoError(t, err)
	expect.Near(t, "log wealth", result.Runs[0].LogWealth, math.Log(1.5*0.75), 1e-12)

	first := last.Curve
	_, err = runner.Run(t.Context(), spec)
	expect.NoError(t, err)
	if first == nil || last.Curve != first {
		t.Error("the curve was solved again")
	}
}
