package portfolio_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// seesaw is a market of yearly periods in which a stock doubles and halves in turn, beside gold
// that stands still. Half in each grows by 1.5 × 0.75 every two years.
func seesaw(years int) *data.Market {
	market := must(data.New([]string{"stock", "gold"}, slices.Repeat([]float64{2, 1, 0.5, 1}, years/2)))
	market.PeriodsPerYear = 1
	return market
}

func ExampleBest() {
	best := must(portfolio.Best(context.Background(), seesaw(2), portfolio.Solver{}))
	fmt.Printf("%.2f made %.3f, proved: %v\n", best.Weights, math.Exp(best.LogWealth), best.Converged)
	// Output: [0.50 0.50] made 1.125, proved: true
}

func ExampleBestSoFar() {
	curve := must(portfolio.BestSoFar(context.Background(), seesaw(2), portfolio.CurveSettings{}))
	fmt.Printf("%.3f after one year, %.3f after two\n", math.Exp(curve.LogWealth[0]), math.Exp(curve.LogWealth[1]))
	// Output: 2.000 after one year, 1.125 after two
}

// With at most 20% in an asset, the rest goes to cash.
func ExampleNew() {
	settings := portfolio.Settings{Limits: portfolio.Limits{MaxWeight: 0.2}}
	backtest := must(portfolio.New(context.Background(), seesaw(2).WithCash(0), settings))
	fmt.Printf("%.2f in the stock made %.3f\n", backtest.BestFixed.Weights[0], math.Exp(backtest.BestFixed.LogWealth))
	// Output: 0.20 in the stock made 1.080
}

func ExampleParseSchedule() {
	every := must(portfolio.ParseSchedule("2"))
	backtest := must(portfolio.New(context.Background(), seesaw(4), portfolio.Settings{Rebalance: every}))
	run := must(backtest.Run(context.Background(), must(strategy.Parse("ucrp"))))
	fmt.Printf("rebalanced %v, it made %.3f\n", every, math.Exp(run.LogWealth))
	// Output: rebalanced every 2 periods, it made 1.000
}

func ExampleBacktest_RunAll() {
	ctx := context.Background()
	backtest := must(portfolio.New(ctx, seesaw(2), portfolio.Settings{}))
	for _, run := range must(backtest.RunAll(ctx, []portfolio.Entry{strategy.Asset("stock"), must(strategy.Parse("ucrp"))})) {
		fmt.Printf("%s: drawdown %.0f%%\n", run.Title, 100*run.MaxDrawdown)
	}
	// Output:
	// stock: drawdown -50%
	// equal weights: drawdown -25%
}

func ExampleBacktest_Yearly() {
	backtest := must(portfolio.New(context.Background(), seesaw(2), portfolio.Settings{}))
	for _, year := range backtest.Yearly(backtest.Benchmark) {
		fmt.Printf("year %d: %+.0f%%\n", year.Year, 100*year.Return)
	}
	// Output:
	// year 1: +50%
	// year 2: -33%
}

func ExampleBacktest_TicketWith_rebalance() {
	ctx := context.Background()
	backtest := must(portfolio.New(ctx, seesaw(2), portfolio.Settings{}))
	run := must(backtest.Run(ctx, must(strategy.Parse("ucrp"))))
	holdings := data.Holdings{Values: []float64{700, 300}}
	for _, order := range must(backtest.TicketWith(run, holdings, portfolio.OrderOptions{})).Orders {
		fmt.Printf("%s %+.0f\n", order.Asset, order.Value)
	}
	// Output:
	// stock -200
	// gold +200
}

func ExampleBacktest_Frontier() {
	ctx := context.Background()
	frontier := must(must(portfolio.New(ctx, seesaw(2), portfolio.Settings{})).Frontier(ctx))
	top := frontier.Best[len(frontier.Best)-1]
	fmt.Printf("the most wealth, %.3f, is at a volatility of %.0f%%\n", math.Exp(top.LogWealth), 100*top.Volatility)
	// Output: the most wealth, 1.125, is at a volatility of 53%
}

func ExampleBacktest_Holdout() {
	ctx := context.Background()
	holdout := must(must(portfolio.New(ctx, seesaw(24), portfolio.Settings{})).Holdout(ctx))
	fmt.Printf("from year %d on, the weights that were best until then made %.2f\n", holdout.From+1, math.Exp(holdout.Best))
	// Output: from year 13 on, the weights that were best until then made 2.03
}

func ExampleBacktest_NewLuckTest() {
	ctx := context.Background()
	backtest := must(portfolio.New(ctx, seesaw(200), portfolio.Settings{}))
	test := backtest.NewLuckTest()
	test.Add(must(backtest.Run(ctx, must(strategy.Parse("ucrp")))))
	fmt.Println(test.Result().Clearest, test.Result().PValue < 0.01)
	// Output: ucrp true
}

func ExampleBacktest_Correlations() {
	market := must(data.New([]string{"Oak", "Elm"}, []float64{1.1, 0.9, 1, 1, 1.2, 0.8}))
	backtest := must(portfolio.New(context.Background(), market, portfolio.Settings{}))
	fmt.Printf("%.2f\n", backtest.Correlations([]int{0, 1}))
	// Output: [[1.00 -1.00] [-1.00 1.00]]
}

func ExampleRun_Contributions() {
	ctx, entry := context.Background(), must(strategy.Parse("ucrp"))
	entry.KeepWeights = 1
	run := must(must(portfolio.New(ctx, seesaw(2), portfolio.Settings{})).Run(ctx, entry))
	stock := run.Contributions().Assets[0]
	fmt.Printf("the stock brought %.1f%% a year, and %.0f%% of the risk\n", 100*stock.Return, 100*stock.Risk)
	// Output: the stock brought 6.1% a year, and 100% of the risk
}

// A run can be priced at another fee without running it again.
func ExampleRun_LogWealthAt() {
	ctx := context.Background()
	run := must(must(portfolio.New(ctx, seesaw(2), portfolio.Settings{})).Run(ctx, strategy.Asset("gold")))
	fmt.Printf("%.3f\n", math.Exp(run.LogWealthAt(0.25)))
	// Output: 0.800
}

// must ends an example on an error.
func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}
