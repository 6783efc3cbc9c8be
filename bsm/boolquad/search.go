package boolquad

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// solutions is a feasible point on each side, and the bracket that their values make.
type solutions struct {
	bsm.Bracket
	vectors, gram, y []float64
}

// search keeps the best solutions where another goroutine can take them, since one step
// on a large matrix takes seconds and cannot be cut short.
type search struct {
	mutex sync.Mutex
	best  solutions
	left  bool // nobody waits for it any more
}

// plainSolutions need no factorisation: one ±1 vector, and the y that makes D(y) − A
// diagonally dominant.
func plainSolutions(a []float64, n int) solutions {
	s := solutions{vectors: slices.Repeat([]float64{1}, n), gram: make([]float64, n*n), y: make([]float64, n)}
	climb(s.vectors, make([]float64, n), a)
	for i := range n {
		s.y[i] = floats.Norm(a[i*n:][:n], 1)
		floats.ScaleTo(s.gram[i*n:][:n], s.vectors[i], s.vectors)
	}
	s.Lower, s.Upper = kernel.Dot(a, s.gram), floats.Sum(s.y)
	return s
}

// solve runs the method on a dense matrix of order n, and returns as soon as ctx ends.
func solve(ctx context.Context, a []float64, n int, settings bsm.Settings) (solutions, error) {
	s := &search{best: solutions{Bracket: bsm.Bracket{Lower: math.Inf(-1), Upper: math.Inf(1)}}}
	done := make(chan error, 1)
	go func() { done <- s.run(ctx, mat.NewSymDense(n, a), settings) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		err = ctx.Err()
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.left = true; s.best.vectors == nil || s.best.y == nil {
		if ctx.Err() == nil {
			return solutions{}, err
		}
		if s.best = plainSolutions(a, n); settings.Progress != nil {
			settings.Progress(s.best.Bracket)
		}
	}
	s.best.Upper = max(s.best.Upper, s.best.Lower) // rounding can cross them at an exact optimum
	return s.best, err
}

// update changes the best solutions, unless they have been taken.
func (s *search) update(change func(best *solutions)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.left {
		change(&s.best)
	}
}

func (s *search) run(ctx context.Context, a *mat.SymDense, settings bsm.Settings) error {
	r, err := newRelaxation(a)
	if err != nil {
		return err
	}
	problem, progress := r.problem(), settings.Progress
	problem.Lower = func(x []float64) float64 {
		value := r.primal(x)
		s.update(func(best *solutions) {
			if value > best.Lower {
				best.Lower, best.vectors, best.gram = value, append(best.vectors[:0], r.vectors...), append(best.gram[:0], r.gram...)
			}
		})
		return value
	}
	problem.Upper = func(v []float64) float64 {
		value := r.dual(v)
		s.update(func(best *solutions) {
			if value < best.Upper {
				best.Upper, best.y = value, append(best.y[:0], r.y...)
			}
		})
		return value
	}
	settings.Progress = func(b bsm.Bracket) {
		s.update(func(best *solutions) {
			if best.Steps, best.Converged = b.Steps, b.Converged; progress != nil {
				progress(b)
			}
		})
	}
	_, err = bsm.MaximizePositive(ctx, problem, settings)
	return err
}
