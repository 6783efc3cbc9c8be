package sweep_test

import (
	"fmt"
	"log"

	"github.com/bsm-backtest/backtest/portfolio/sweep"
)

func ExampleParseGrid() {
	grid, err := sweep.ParseGrid("olmar:window=3..5,epsilon=5/10")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(grid.Size(), grid.Axes)
	// Output: 6 [{window [3 4 5]} {epsilon [5 10]}]
}
