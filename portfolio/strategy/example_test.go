package strategy_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func ExampleAsset() {
	market, err := data.New([]string{"Oak", "Elm"}, []float64{1.1, 0.9})
	if err != nil {
		log.Fatal(err)
	}
	backtest, err := portfolio.New(context.Background(), market, portfolio.Settings{Benchmark: strategy.Asset("Elm")})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s made %.2f\n", backtest.Benchmark.Name, math.Exp(backtest.Benchmark.LogWealth))
	// Output: Elm made 0.90
}

func ExampleAll() {
	fmt.Println(strategy.All()[:3])
	// Output: [bsm bsm-adaptive lbftrl]
}

func ExampleLevered() {
	fmt.Println(strategy.Levered(strategy.Asset("Oak"), 2).Title)
	// Output: Oak at 2× leverage
}
