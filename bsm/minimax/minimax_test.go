package minimax_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/minimax"
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

// The smallest circle around some points: component i is the squared distance to
// point i, and a weighted sum of those is least at the points' weighted mean.
func Example() {
	points := [][]float64{{0, 0}, {8, 0}, {0, 6}, {2, 2}}
	result, err := minimax.Solve(context.Background(), minimax.Problem{
		Components: len(points), Dim: 2,
		Minimize: func(x, y []float64) {
			clear(x)
			for i, point := range points {
				floats.AddScaled(x, y[i], point)
			}
		},
		Evaluate: func(f, x []float64) {
			for i, point := range points {
				f[i] = math.Pow(floats.Distance(x, point, 2), 2)
			}
		},
	}, bsm.Settings{Tol: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("centre %.0f, radius %.1f\n", result.X, math.Sqrt(result.Upper))
	// Output: centre [4 3], radius 5.0
}

// solve checks both players' mixes against the table.
func solve(t *testing.T, table mat.Matrix, settings bsm.Settings) minimax.Result {
	t.Helper()
	r, err := minimax.SolveTable(t.Context(), table, settings)
	expect.NoError(t, err)
	var rows, columns mat.VecDense
	rows.MulVec(table, mat.NewVecDense(len(r.Weights), r.Weights))
	columns.MulVec(table.T(), mat.NewVecDense(len(r.X), r.X))
	expect.Near(t, "the worst row", mat.Min(&rows), r.Lower, 1e-12)
	expect.Near(t, "the best column", mat.Max(&columns), r.Upper, 1e-12)
	for _, mix := range [][]float64{r.Weights, r.X} {
		expect.Near(t, "a mix's sum", floats.Sum(mix), 1, 1e-12)
		expect.AtMost(t, "minus its least weight", -floats.Min(mix), 0, 0)
	}
	if !r.Converged || r.Upper > r.Lower*math.Exp(settings.Tol) {
		t.Errorf("not converged: %+v", r.Bracket)
	}
	return r
}

func TestKnownGames(t *testing.T) {
	for want, table := range map[float64]mat.Matrix{
		0.75: mat.NewDense(2, 2, []float64{1, 0, 0, 3}),
		1:    mat.NewDense(3, 3, []float64{1, 0, 2, 2, 1, 0, 0, 2, 1}).T(), // rock, paper, scissors
		0:    mat.NewDense(2, 2, []float64{1, 2, 0, 0}),
		4:    mat.NewDense(2, 2, []float64{5, 9, 4, 9}).Slice(0, 2, 0, 1),
	} {
		for _, schedule := range []bsm.Schedule{bsm.Adaptive{}, bsm.Paper{}} {
			r := solve(t, table, bsm.Settings{Tol: 0.01, Schedule: schedule})
			expect.AtMost(t, "lower", r.Lower, want, 1e-12)
			expect.AtMost(t, "the value", want, r.Upper, 1e-12)
		}
	}
}

func TestRandomGamesAreProved(t *testing.T) {
	for seed := range 30 {
		rows, columns := 1+seed, 1+seed%7
		solve(t, mat.NewDense(rows, columns, testmarket.Noise(uint64(seed), rows, columns, 1)), bsm.Settings{Tol: 0.02})
	}
}

func TestBestWorstDayOnTheNYSE(t *testing.T) {
	table, err := data.LoadTable(t.Context(), testmarket.Real(t, "classic/nyse-o.csv"), data.Options{})
	expect.NoError(t, err)
	r := solve(t, mat.NewDense(len(table.Rows), len(table.Columns), table.Values), bsm.Settings{Tol: 0.001})
	expect.Near(t, "the value", r.Lower, 0.972987, 0.001)
}

func TestNegativeValuesAreErrors(t *testing.T) {
	_, err := minimax.SolveTable(t.Context(), mat.NewDense(2, 2, []float64{1, 2, -3, 4}), bsm.Settings{})
	expect.Error(t, err, "row 2, column 1: -3")
	_, err = minimax.Solve(t.Context(), minimax.Problem{
		Components: 2, Dim: 1, Minimize: func(_, _ []float64) {}, Evaluate: func(f, _ []float64) { f[0], f[1] = 5, -1 },
	}, bsm.Settings{})
	expect.Error(t, err, "component 2 has the value -1")
}
