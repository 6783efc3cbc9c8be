package simplexproj_test

import (
	"fmt"

	"github.com/bsm-backtest/backtest/simplexproj"
)

func Example() {
	scores, x := []float64{3, 2.5, 0}, make([]float64, 3)
	simplexproj.Barrier(x, scores, 1) // every weight stays positive
	fmt.Printf("%.3f\n", x)
	simplexproj.Euclidean(x, scores) // weak entries get nothing
	fmt.Printf("%.3f\n", x)
	// Output:
	// [0.445 0.364 0.191]
	// [0.750 0.250 0.000]
}
