// Package cover solves the fractional covering problem of §5.1 of "Barrier
// subgradient method": buy amounts y ≥ 0 of the columns so that every row is covered,
//
//	minimise Σ_j cost_j y_j   with   Σ_j a_ij y_j ≥ need_i for each row i.
//
// The proof is a solution of the dual packing problem, prices p ≥ 0 for the rows:
//
//	maximise Σ_i need_i p_i   with   Σ_i a_ij p_i ≤ cost_j for each column j.
package cover

import (
	"context"
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/internal/reciprocal"
	"github.com/bsm-backtest/backtest/internal/float"
)

// Problem is a sparse covering problem. No number in it is negative.
type Problem struct {
	Costs []float64 // one for each column
	Rows  []Row
}

// Row is one constraint.
type Row struct {
	Need    float64
	Entries []Entry // entries for the same column add up
}

// Entry is a coefficient a_ij.
type Entry struct {
	Column int // from 0
	Value  float64
}

// Result brackets the least cost.
type Result struct {
	bsm.Bracket
	Cover   []float64 // a feasible y, which costs Upper
	Packing []float64 // a feasible p, which is worth Lower
}

// Solve covers the rows. With a schedule it runs scheme (4.5) on all the columns. Without one
// it restarts the scheme on a few at a time, which is far quicker. Limits and ctx act as in [bsm.Maximize]. Its errors count
// rows and columns from 1.
func Solve(ctx context.Context, p Problem, settings bsm.Settings) (Result, error) {
	if err := p.validate(); err != nil {
		return Result{}, err
	}
	out := Result{Cover: make([]float64, len(p.Costs)), Packing: make([]float64, len(p.Rows))}
	g := newGame(p, out.Cover)
	if len(g.rows) == 0 {
		out.Converged = true
		return out, nil
	}
	var found bsm.Result
	var err error
	if settings.Schedule == nil {
		found, err = g.solveOnFaces(ctx, settings)
	} else {
		found, err = reciprocal.Solve(ctx, g.problem(), settings)
	}
	if found.X == nil || found.Dual == nil {
		return Result{}, err
	}
	out.Bracket = found.Bracket
	out.Upper, out.Lower = g.cover(found.X), g.pack(found.Dual)
	out.Upper = max(out.Upper, out.Lower) // rounding can cross them at an exact optimum
	for k, j := range g.columnOf {
		out.Cover[j] = g.spend[k] / p.Costs[j]
	}
	for k, i := range g.rowOf {
		out.Packing[i] = g.price[k] / p.Rows[i].Need
	}
	return out, err
}

func (p Problem) validate() error {
	if j := slices.IndexFunc(p.Costs, float.NotAmount); j >= 0 {
		return fmt.Errorf("column %d: the cost %g is not a number of zero or more", j+1, p.Costs[j])
	}
	for i, row := range p.Rows {
		if float.NotAmount(row.Need) {
			return fmt.Errorf("row %d: the need %g is not a number of zero or more", i+1, row.Need)
		}
		covered := row.Need == 0
		for _, e := range row.Entries {
			if e.Column < 0 || e.Column >= len(p.Costs) {
				return fmt.Errorf("row %d: there is no column %d", i+1, e.Column+1)
			}
			if float.NotAmount(e.Value) {
				return fmt.Errorf("row %d, column %d: the entry %g is not a number of zero or more", i+1, e.Column+1, e.Value)
			}
			covered = covered || e.Value > 0
		}
		if !covered {
			return fmt.Errorf("row %d is covered by no column; give it one, or leave it out", i+1)
		}
	}
	return nil
}
