package reports_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
	"github.com/bsm-backtest/backtest/reports"
)

// seesaw is a backtest of a stock that doubles and then halves, beside gold that stands still.
func seesaw() *portfolio.Backtest {
	market := must(data.New([]string{"stock", "gold"}, []float64{2, 1, 0.5, 1}))
	market.PeriodsPerYear = 1
	return must(portfolio.New(context.Background(), market, portfolio.Settings{}))
}

func ExampleRun() {
	backtest := seesaw()
	report := reports.Run{Backtest: backtest, Runs: must(backtest.RunAll(context.Background(), []portfolio.Entry{strategy.Asset("stock")}))}
	check(report.WriteText(os.Stdout))
	// Output:
	// 2 undated periods of 2 assets.
	// No fees, rebalanced every period, 1 period a year.
	//
	// stock turned 1 into 1.000, or 0.0% a year, where buy and hold (50/50, never
	// traded) made 1.000.
	//
	// strategy  wealth  CAGR    vol.  Sharpe  drawdown  regret  turnover
	// stock      1.000  0.0%  106.1%    0.24    -50.0%   0.118      0.00
	// bah        1.000  0.0%   58.9%    0.14    -33.3%   0.118      0.00
	//
	// Key: bah is buy and hold.
	// Wealth is what 1 became. Regret is how far a row ended behind the best fixed
	// portfolio: 0.10 is about 10% behind.
	//
	// There is no verdict: buy and hold has equal amounts of every asset, so it is no
	// rival for a row that names only some. To choose a rival, name an asset, a
	// strategy or a file in --benchmark.
	//
	// The best fixed portfolio turned 1 into 1.125, with 2 assets. It is proved that
	// no fixed weights end more than one part in a billion higher on these terms.
	//
	// asset  weight
	// stock  50.00%
	// gold   50.00%
}

func ExampleRun_Save() {
	dir, backtest := must(os.MkdirTemp("", "report")), seesaw()
	defer func() { _ = os.RemoveAll(dir) }()
	report := reports.Run{Backtest: backtest, Runs: []*portfolio.Run{backtest.Benchmark}}
	check(report.Save(context.Background(), reports.Output{Dir: dir, Formats: []reports.Format{reports.SVG}}))
	fmt.Print(string(must(os.ReadFile(filepath.Join(dir, "wealth.csv")))))
	// Output:
	// period,date,bah
	// 1,,1.5
	// 2,,1
}

// The page, and any other file, can go to memory.
func ExampleView() {
	backtest := seesaw()
	report := reports.Run{Backtest: backtest, Runs: []*portfolio.Run{backtest.Benchmark}}
	check(report.Complete(context.Background(), portfolio.CurveSettings{}))
	view := must(report.View())

	var page strings.Builder
	check(view.WritePage(&page))
	fmt.Println(strings.Contains(page.String(), "<title>Backtest of buy and hold</title>"))
	for _, file := range must(view.Files(reports.PDF))[:3] {
		fmt.Println(file.Name)
	}
	// Output:
	// true
	// index.html
	// result.json
	// summary.csv
}

func ExampleBest() {
	var out struct {
		Hindsight struct{ Weights map[string]float64 }
	}
	var content bytes.Buffer
	check((&reports.Best{Backtest: seesaw()}).WriteJSON(&content))
	check(json.Unmarshal(content.Bytes(), &out))
	fmt.Printf("%.2f\n", out.Hindsight.Weights["stock"])
	// Output: 0.50
}

func ExampleInspection() {
	market := must(data.Read(context.Background(), strings.NewReader("Date,Oak,Elm\n2024-01-02,100,\n2024-01-03,101,\n"), "mine.csv", data.Options{}))
	fmt.Println((&reports.Inspection{Market: market}).Warnings())
	// Output: [mine.csv: left out as empty: Elm]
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
