package bsm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bsm-backtest/backtest/bsm"
)

// The point of the simplex that is nearest to (1, 0.5) is (0.75, 0.25).
func ExampleMaximize() {
	closeness := func(gradient, x []float64) float64 {
		gradient[0], gradient[1] = 2*(1-x[0]), 2*(0.5-x[1])
		return -(x[0]-1)*(x[0]-1) - (x[1]-0.5)*(x[1]-0.5)
	}
	result, err := bsm.Maximize(context.Background(), closeness, bsm.Simplex(2), bsm.Settings{Tol: 1e-4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", result.X)
	// Output: [0.75 0.25]
}
