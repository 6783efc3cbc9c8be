package job_test

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

// full has valid values of every kind. Its paths are absolute, so that TOML leaves them alone.
func full(t *testing.T) job.Spec {
	t.Helper()
	dir := t.TempDir()
	rates := filepath.Join(dir, "rates.csv")
	expect.NoError(t, os.WriteFile(rates, nil, 0o600))
	return job.Spec{
		Command: job.Next, Files: []string{filepath.Join(dir, "a.csv"), "-"},
		Kind: "prices", From: "2015", To: "2020-06", Assets: []string{"Oak, Inc.", `Elm "B"`}, Column: "Close", DateColumn: "When", IDColumn: "2",
		HeaderRow: "none", DateFormat: "%d/%m/%Y", Encoding: "shift-jis", Table: "2", Sheet: "Prices", DateOrder: "dmy", Decimal: "comma", MaxCells: 1000,
		Missing: "spread", Calendar: "all", Frequency: "monthly", PeriodsPerYear: 12.5, UnitCosts: filepath.Join(dir, "costs.csv"),
		Strategies: []string{"bsm,ucrp", "olmar:window=3"}, Benchmark: "Oak", Seed: 7, ExecTimeout: "5m",
		Fee: "10bp", Rebalance: "21", Band: "5%,25%", Delay: 2, Cash: true, RiskFree: "3%", RiskFreeColumn: "RF",
		MaxWeight: "20%", MaxVolatility: "15%", Tol: 1e-9, MaxIter: 50, Solver: "newton",
		Start: "10k", Deposit: []string{"500/month"}, Withdraw: []string{"4%/year"}, WithdrawShare: []string{"1%/quarter"}, Inflation: "2%", Horizon: 30,
		FirstPayment: "now", Floor: "300", Ceiling: "900", Guardrails: "20%,10%", Paths: 100,
		BorrowSpread: "1%", ShortFee: "0.5%", MaxLeverage: "2", MaxShort: "30%",
		Funds: []string{"SIM=3xOak"}, Expenses: []string{"SIM=0.9%"}, Currency: "EUR", QuotedIn: []string{"USD", "Oak=GBp"}, Rates: []string{rates}, Backfill: []string{"Oak=SIM"},
		Holdings: filepath.Join(dir, "mine.csv"), WholeShares: true, Now: true, BuyOnly: true, MinTrade: "50", IgnoreOthers: true, Folds: 3,
		Out: dir, Formats: []string{"pdf", "md"}, Force: true, NoReport: true, RegretPoints: "all", Weights: true, Export: "-", JSON: true,
		Portfolios: []job.Portfolio{
			{Name: "Mine", Strategy: "ucrp", OnlyByName: true, Fee: "0", Rebalance: "yearly", Band: "1%", Delay: new(0)}, {Strategy: "bah"},
		},
	}
}

func TestASpecRoundTrips(t *testing.T) {
	for _, spec := range []job.Spec{{}, full(t), {Assets: []string{"Oak, Inc."}}} {
		var fromJSON, fromTOML, fromLibrary job.Spec
		expect.NoError(t, json.Unmarshal(must(json.Marshal(spec)), &fromJSON))
		expect.NoError(t, toml.Unmarshal(must(toml.Marshal(spec)), &fromLibrary))
		path := filepath.Join(t.TempDir(), "spec.toml")
		expect.NoError(t, os.WriteFile(path, []byte(written(t, spec.WriteTOML)), 0o600))
		expect.NoError(t, fromTOML.ReadTOML(path))
		for _, got := range []job.Spec{fromJSON, fromTOML, fromLibrary} {
			if !reflect.DeepEqual(got, spec) {
				t.Errorf("got\n%+v, want\n%+v", got, spec)
			}
		}
	}
}

func TestAPeriodsNumberIsNoDate(t *testing.T) {
	for field, spec := range map[string]job.Spec{"To": {To: "100"}, "From": {From: "30", To: "20"}} {
		_, err := job.Run(t.Context(), spec)
		if wrong, ok := errors.AsType[*job.SpecError](err); !ok || wrong.Field != field {
			t.Errorf("the error is %v, want one about the field %s", err, field)
		}
	}
}

func TestErrorsNameTheFieldAndNoFlag(t *testing.T) {
	for field, spec := range map[string]job.Spec{
		"Fee": {Fee: "much"}, "Delay": {Delay: -1}, "Tol": {Tol: math.NaN()}, "Command": {Command: "fly"}, "From": {From: "2021", To: "2020"},
		"Strategies": {Strategies: []string{"exec:true"}}, "Benchmark": {Benchmark: "Gold"}, "MaxWeight": {MaxWeight: "1%"},
		"WholeShares": {Command: job.Next, WholeShares: true}, "Horizon": {Horizon: 50}, "Assets": {Assets: []string{"Gold"}},
		"MaxCells": {MaxCells: 10},
	} {
		_, err := job.Run(t.Context(), spec)
		expect.Error(t, err, "`"+field+"`")
		if err != nil && strings.Contains(err.Error(), "--") {
			t.Errorf("it names a flag: %v", err)
		}
	}
}

func TestARowKeepsItsOwnRunBesideAnAssetOfItsName(t *testing.T) {
	prices := "Date,eg,other\n2024-01-31,100,100\n2024-02-29,200,100\n2024-03-31,100,100\n"
	result, err := job.Runner{Stdin: strings.NewReader(prices)}.Run(t.Context(), job.Spec{
		Files: []string{"-"}, Kind: "prices", Strategies: []string{"eg:eta=1e-9", "eg"}, Benchmark: "EG", NoReport: true,
	})
	expect.NoError(t, err)
	expect.Near(t, "the asset", result.Backtest.Benchmark.LogWealth, 0, 1e-12)
	expect.Near(t, "the strategy", math.Exp(result.Runs[1].LogWealth), 1.5*0.75, 0.01)
	if result.Runs[1].IsBenchmark || result.Backtest.Benchmark.Name != "eg (the asset)" {
		t.Errorf("the benchmark is %s", result.Backtest.Benchmark.Name)
	}
}

func TestTheZeroResultIsAnError(t *testing.T) {
	expect.Error(t, new(job.Result).Print(io.Discard), "not made by Run")
	expect.Error(t, new(job.Result).Report.WritePage(io.Discard), "have a page")
}
