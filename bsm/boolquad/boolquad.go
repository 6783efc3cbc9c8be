// Package boolquad bounds the Boolean quadratic problem of §5.4 of "Barrier
// subgradient method": for a positive semidefinite A,
//
//	maximise ⟨Ax, x⟩ over x_i = ±1.
//
// It brackets the value of the semidefinite relaxation,
//
//	min Σ y_i with D(y) ⪰ A   =   max ⟨A, G⟩ with G ⪰ 0 and G_ii = 1,
//
// which is at most π/2 times the Boolean optimum, and rounds G to a ±1 vector.
// For the maximum cut of a [Graph], A is a quarter of its Laplacian.
//
// Each step finds the eigenvalues of a matrix of A's order, so its time grows as n³.
package boolquad

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Result brackets the relaxation's value.
type Result struct {
	bsm.Bracket
	Y     []float64     // D(Y) ⪰ A, and ΣY is Upper, which no ±1 vector exceeds
	Gram  *mat.SymDense // a feasible G, whose value is Lower
	Signs []int         // a ±1 vector
	Value float64       // ⟨Ax, x⟩ for x = Signs
}

// Solve bounds the problem, and rounds with hyperplanes drawn from the seed. Limits
// and ctx act as in [bsm.Maximize], except that it does not wait for a step to end: that
// runs out in the background. Its errors count rows and columns from 1.
func Solve(ctx context.Context, a mat.Symmetric, seed uint64, settings bsm.Settings) (Result, error) {
	return solve(ctx, a, seed, &search{settings: settings})
}

func solve(ctx context.Context, a mat.Symmetric, seed uint64, s *search) (Result, error) {
	n := a.SymmetricDim()
	if n == 0 {
		return Result{}, errors.New("the matrix is empty")
	}
	kept, err := support(a)
	if err != nil {
		return Result{}, err
	}
	out := Result{Bracket: bsm.Bracket{Converged: true}, Y: make([]float64, n), Gram: mat.NewSymDense(n, nil), Signs: make([]int, n)}
	for i := range n {
		out.Signs[i] = 1
		out.Gram.SetSym(i, i, 1)
	}
	if len(kept) == 0 {
		return out, nil
	}

	part := make([]float64, 0, len(kept)*len(kept))
	for _, i := range kept {
		for _, j := range kept {
			part = append(part, a.At(i, j))
		}
	}
	found, err := s.solve(ctx, part, len(kept))
	if found.y == nil {
		return Result{}, err
	}
	out.Bracket = found.Bracket
	signs, value := round(ctx, part, found.vectors, len(kept), seed)
	gram := make([]float64, len(part))
	kernel.Gram(gram, found.vectors, len(kept))
	for k, i := range kept {
		out.Y[i], out.Signs[i] = found.y[k], int(signs[k])
		for l, j := range kept[:k] {
			out.Gram.SetSym(i, j, gram[k*len(kept)+l])
		}
	}
	out.Value = value
	return out, err
}

// support lists the rows that are not zero.
func support(a mat.Symmetric) (kept []int, err error) {
	for i := range a.SymmetricDim() {
		for j := range a.SymmetricDim() {
			if v := a.At(i, j); !float.Finite(v) {
				return nil, fmt.Errorf("row %d, column %d: %g is not a finite number", i+1, j+1, v)
			} else if v != 0 && a.At(i, i) <= 0 {
				return nil, fmt.Errorf("row %d: %w", i+1, errIndefinite)
			}
		}
		if a.At(i, i) > 0 {
			kept = append(kept, i)
		}
	}
	return kept, nil
}
