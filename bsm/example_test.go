package bsm_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/bsm-backtest/backtest/bsm"
)

// Split a budget between two inputs whose output is the scarcer of x₀ and 3x₁.
func ExampleMaximizePositive() {
	problem := bsm.Problem{
		Set: bsm.Simplex(2),
		Oracle: func(grad, _, x []float64) float64 {
			grad[0], grad[1] = 1, 0
			if 3*x[1] < x[0] {
				grad[0], grad[1] = 0, 3
			}
			return min(x[0], 3*x[1])
		},
	}
	result, err := bsm.MaximizePositive(context.Background(), problem, bsm.Settings{Tol: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("output between %.2f and %.2f at %.2f\n", result.Lower, result.Upper, result.X)
	// Output: output between 0.75 and 0.75 at [0.75 0.25]
}

// Each season capital grows by the Cobb–Douglas function 2·x₀^a·x₁^(1−a), and a is
// known only afterwards. It averages 0.7, so the best fixed split is 70:30.
func ExampleOnline() {
	online, err := bsm.NewOnline(bsm.Simplex(2), bsm.Paper{})
	if err != nil {
		log.Fatal(err)
	}
	const seasons = 10_000
	for season := range seasons {
		a := 0.7 + 0.2*math.Sin(float64(season))
		err := online.Observe(func(grad, x []float64) float64 {
			growth := 2 * math.Pow(x[0], a) * math.Pow(x[1], 1-a)
			grad[0], grad[1] = a*growth/x[0], (1-a)*growth/x[1]
			return growth
		})
		if err != nil {
			log.Fatal(err)
		}
	}
	fmt.Printf("split %.2f\n", online.Point())
	fmt.Printf("regret a season: at most %.3f; promised beforehand: %.3f\n",
		online.RegretBound()/seasons, bsm.Theorem4Bound(seasons, 2, 1))
	// Output:
	// split [0.70 0.30]
	// regret a season: at most 0.005; promised beforehand: 0.152
}
