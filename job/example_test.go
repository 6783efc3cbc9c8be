package job_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/bsm-backtest/backtest/job"
)

// From files to a saved report. The manual shows this example.
func Example() {
	ctx := context.Background()
	result, err := job.Run(ctx, job.Spec{
		Files:      []string{"testdata/prices.csv"},
		Strategies: []string{"crp:Stocks=60%,Bonds=40%"},
		Fee:        "10bp", Rebalance: "yearly",
		Out: filepath.Join(os.TempDir(), "example-report"),
	})
	if err != nil {
		log.Fatal(err)
	}
	page, err := result.Save(ctx)
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(filepath.Dir(page)) }()
	fmt.Printf("%.1f%% a year; see %s\n", 100*result.Runs[0].CAGR, filepath.Base(page))
	// Output: 5.7% a year; see index.html
}

// The zero Spec runs the default strategies on the built-in sample.
func ExampleRun() {
	result := must(job.Run(context.Background(), job.Spec{}))
	for _, run := range result.Runs {
		fmt.Printf("%s: %.2f\n", run.Title, math.Exp(run.LogWealth))
	}
	// Output:
	// the barrier method: 2.54
	// equal weights: 2.55
	// buy and hold: 1.86
	// the best single asset: 3.84
	// the best fixed portfolio: 4.94
}

// A Runner supplies the standard input, so prices need not be in a file.
func ExampleRunner_Run() {
	runner := job.Runner{Stdin: strings.NewReader("Date,Oak,Elm\n2024-01-31,100,50\n2024-02-29,200,50\n2024-03-31,100,50\n")}
	result := must(runner.Run(context.Background(), job.Spec{Command: job.Best, Files: []string{"-"}, Kind: "prices"}))
	fmt.Printf("%.2f\n", result.Backtest.Optimum.Weights)
	// Output: [0.50 0.50]
}

func ExampleResult_Print() {
	result := must(job.Run(context.Background(), job.Spec{Command: job.Inspect, Files: []string{"testdata/prices.csv"}, To: "2020", Export: "-"}))
	check(result.Print(os.Stdout))
	// Output:
	// date (relatives),Stocks,Bonds
	// 2020-12-31,1.2,1.05
}

func ExampleResult_Save() {
	dir := must(os.MkdirTemp("", "sweep"))
	defer func() { _ = os.RemoveAll(dir) }()
	ctx := context.Background()
	result := must(job.Run(ctx, job.Spec{Command: job.Sweep, Strategies: []string{"olmar:window=3..5"}, Out: dir}))
	fmt.Println(result.Sweep.Trials[0].Name, filepath.Base(must(result.Save(ctx))))
	// Output: olmar:window=3 sweep.csv
}

func ExampleSpec_Set() {
	var spec job.Spec
	fmt.Println(spec.Set("fee", "10bp"), spec.Fee)
	fmt.Println(spec.Set("fee", "a lot"))
	// Output:
	// <nil> 10bp
	// want a fee from 0 to below 100%, written as 0.001, 0.1% or 10bp
}

func ExampleSpec_WriteTOML() {
	spec := job.Spec{Fee: "10bp", Portfolios: []job.Portfolio{{Name: "Equal", Strategy: "ucrp", Rebalance: "yearly"}}}
	check(spec.WriteTOML(os.Stdout))
	// Output:
	// fee = '10bp'
	//
	// [[portfolio]]
	// name = 'Equal'
	// strategy = 'ucrp'
	// rebalance = 'yearly'
}

func ExampleSpec_ReadTOML() {
	var spec job.Spec
	check(spec.ReadTOML("testdata/compare.toml"))
	fmt.Println(filepath.ToSlash(spec.Files[0]), spec.Fee, spec.Portfolios[0].Name)
	// Output: testdata/prices.csv 0.001 60/40
}

func ExampleSpecError() {
	_, err := job.Run(context.Background(), job.Spec{MaxWeight: "150%"})
	if bad, ok := errors.AsType[*job.SpecError](err); ok {
		fmt.Println(bad.Field)
		fmt.Println(bad)
	}
	// Output:
	// MaxWeight
	// `MaxWeight` "150%": want a share up to 100%, unless `MaxLeverage` is set
}

// must ends an example on an error.
func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
