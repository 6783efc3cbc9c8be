package minimax

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// SolveTable finds the mix of a non-negative table's columns whose worst row is
// largest. In the result, Weights is that mix, and its worst row is Lower. X is the
// opponent's mix of rows, against which no column makes more than Upper.
func SolveTable(ctx context.Context, table mat.Matrix, settings bsm.Settings) (Result, error) {
	rows, columns := table.Dims()
	dense, ok := table.(*mat.Dense)
	if !ok || dense.RawMatrix().Stride != columns {
		dense = mat.DenseCopyOf(table)
	}
	values := dense.RawMatrix().Data[:rows*columns]
	if k := slices.IndexFunc(values, float.NotAmount); k >= 0 {
		return Result{}, fmt.Errorf("row %d, column %d: %g is not a number of zero or more", k/columns+1, k%columns+1, values[k])
	}
	return Solve(ctx, Problem{
		Components: columns, Dim: rows,
		Minimize: func(x, y []float64) {
			kernel.MatVec(x, values, y)
			worst := floats.MinIdx(x)
			clear(x)
			x[worst] = 1
		},
		Evaluate: func(f, x []float64) {
			clear(f)
			for r, share := range x {
				if share != 0 {
					kernel.Axpy(f, share, dense.RawRowView(r))
				}
			}
		},
	}, settings)
}
