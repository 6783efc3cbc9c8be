package job_test

import (
	"math"
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/job"
)

func TestThreeTimesSPYIsCloseToTheRealUPRO(t *testing.T) {
	spec := job.Spec{
		Files: []string{testmarket.Real(t, "downloads/geared-fund")}, From: "2009-06-26", NoReport: true,
		RiskFree: testmarket.Real(t, "rates/DTB3.csv"), BorrowSpread: "0.4%",
		Funds: []string{"SIM=3xSPY"}, Expenses: []string{"SIM=0.91%"}, Strategies: []string{"crp:SIM=1", "crp:UPRO=1"},
	}
	r := run(t, spec)
	expect.Near(t, "the simulated fund", math.Exp(r.Runs[0].LogWealth), 23.25, 0.005)
	expect.Near(t, "the real one", math.Exp(r.Runs[1].LogWealth), 23.33, 0.005)
	if warnings := r.Report.Warnings(); len(warnings) > 0 {
		t.Errorf("the warnings are %q; want none", warnings)
	}

	spec.RiskFree, spec.BorrowSpread, spec.Expenses = "", "", nil
	expect.Near(t, "the returns, merely tripled", math.Exp(run(t, spec).Runs[0].LogWealth), 30.1, 0.05)
}

func TestMisspeltFundsAreRefused(t *testing.T) {
	for key, values := range map[string][]string{
		"fund":      {"SIM", "SIM=SPY", "3xSPY", "SIM=3x", "SIM=1.2.3xSPY"},
		"expense":   {"SIM=0,91%", "0,5%", "-1%", "100%", "=1%", "SIM"},
		"quoted-in": {"A=USD,EUR"},
		"backfill":  {"Fund", "Fund=", "=Index"},
		"rates":     {"no such file.csv"},
	} {
		for _, value := range values {
			expect.Error(t, new(job.Spec).Set(key, value), "want")
		}
	}
}
