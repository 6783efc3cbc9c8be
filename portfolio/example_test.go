package portfolio_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/portfolio"
)

// buyTheLoser puts everything into the asset that did worst in the last period.
type buyTheLoser struct{}

func (buyTheLoser) Start([]float64, portfolio.Setup) error { return nil } // keep equal weights

func (buyTheLoser) Update(x, relatives []float64) {
	clear(x)
	x[slices.Index(relatives, slices.Min(relatives))] = 1
}

// A strategy of your own is two methods. This stock doubles and halves in turn, beside cash.
func Example() {
	ctx := context.Background()
	market, err := data.New([]string{"stock", "cash"}, []float64{2, 1, 0.5, 1, 2, 1, 0.5, 1})
	if err != nil {
		log.Fatal(err)
	}
	backtest, err := portfolio.New(ctx, market, portfolio.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	run, err := backtest.Run(ctx, portfolio.Entry{Name: "loser", Strategy: buyTheLoser{}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log wealth %.3f, regret %.3f against the weights %.2f\n", run.LogWealth, run.Regret, backtest.Optimum.Weights)
	// Output: log wealth 1.099, regret -0.863 against the weights [0.50 0.50]
}
