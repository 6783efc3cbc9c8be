package job_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

func TestAnErrorHasItsPlace(t *testing.T) {
	type place = message.Place
	mine := job.Portfolio{Name: "mine", Strategy: "ucrp"}
	for _, c := range []struct {
		spec job.Spec
		want place
	}{
		{job.Spec{Fee: "much"}, place{Setting: "Fee"}},
		{job.Spec{Command: job.Next, MinTrade: "5"}, place{Setting: "MinTrade"}},
		{job.Spec{Command: job.ListStrategies, Files: []string{"a.csv"}}, place{Setting: "Files"}},
		{
			job.Spec{Portfolios: []job.Portfolio{mine, {Strategy: "bah", Band: "wide"}}},
			place{Setting: "Band", Row: 2, RowName: "bah"},
		},
		{
			job.Spec{Portfolios: []job.Portfolio{mine}, Strategies: []string{"bah", "absent"}},
			place{Setting: "Strategies", Row: 3, RowName: "absent"},
		},
		{job.Spec{Strategies: []string{"bah", "crp:Gold=1"}}, place{Row: 2, RowName: "crp:Gold=1"}},
	} {
		_, err := job.Run(t.Context(), c.spec)
		if got := message.PlaceOf(err); got != c.want {
			t.Errorf("%v\nis at %+v, want %+v", err, got, c.want)
		}
	}
}

func TestAnErrorInTOMLHasItsFileAndLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "spec.toml")
	for content, want := range map[string]message.Place{
		"cash = true\nfee = 'much'":   {File: path, Line: 2, Setting: "Fee"},
		"\n\nfea = 1":                 {File: path, Line: 3},
		"\nfee = 10bp":                {File: path, Line: 2},
		"\n[[portfolio]]\nname = 'a'": {File: path, Line: 2},
	} {
		expect.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		if got := message.PlaceOf(new(job.Spec).ReadTOML(path)); got != want {
			t.Errorf("%q is at %+v, want %+v", content, got, want)
		}
	}
}

func TestWarningsKeepTheirSettings(t *testing.T) {
	result, err := job.Run(t.Context(), job.Spec{
		Fee: "0.1", Band: "0,5%", Start: "0", Withdraw: []string{"4%/year"}, Deposit: []string{"5 in 1900"},
		Strategies: []string{"bah"}, NoReport: true,
	})
	expect.NoError(t, err)
	m := result.Market
	asFields := strings.Join(message.ListOf(m, m.Warnings).Strings(message.Fields), "\n")
	for _, want := range []string{"`Fee` 0.1 is", "`Band` 0,5% lets", "`Withdraw` 4% is", "`Deposit` 5 in 1900"} {
		expect.Contains(t, asFields, want)
	}
	expect.Contains(t, strings.Join(m.Warnings, "\n"), "`Fee` 0.1 is")
	expect.Contains(t, strings.Join(result.Report.Warnings(), "\n"), "--fee 0.1 is")
}
