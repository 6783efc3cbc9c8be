package boolquad

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kernel"
)

// firstTurns is how often the vectors of an iterate are turned. The barrier keeps them spread out.
const firstTurns = 4

// solutions is a feasible point on each side, and the bracket that their values make.
type solutions struct {
	bsm.Bracket
	vectors, y []float64
}

// search keeps the best solutions where another goroutine can take them, since one step
// on a large matrix takes seconds and cannot be cut short.
type search struct {
	settings bsm.Settings
	// offset is taken off every value before accuracy is judged or told.
	offset float64

	mutex sync.Mutex
	best  solutions
	left  bool // nobody waits for it any more
}

// plainSolutions need no factorisation: one ±1 vector, and the y that makes D(y) − A
// diagonally dominant.
func plainSolutions(a []float64, n int) solutions {
	s, ax := solutions{vectors: slices.Repeat([]float64{1}, n), y: make([]float64, n)}, make([]float64, n)
	climb(s.vectors, ax, a)
	for i := range n {
		s.y[i] = floats.Norm(a[i*n:][:n], 1)
	}
	kernel.MatVec(ax, a, s.vectors)
	s.Lower, s.Upper = kernel.Dot(ax, s.vectors), floats.Sum(s.y)
	return s
}

// solve runs the method on a dense matrix of order n, and returns as soon as ctx ends.
func (s *search) solve(ctx context.Context, a []float64, n int) (solutions, error) {
	s.best = plainSolutions(a, n)
	done := make(chan error, 1)
	go func() { done <- s.run(ctx, a, n) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		err = ctx.Err()
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.left = true
	if err != nil && ctx.Err() == nil {
		return solutions{}, err
	} else if s.best.Steps == 0 {
		s.report()
	}
	found := s.best
	found.Bracket = s.bracket()
	return found, err
}

// bracket is that of the best solutions, less the offset.
func (s *search) bracket() bsm.Bracket {
	b := s.best.Bracket
	b.Lower, b.Upper = max(0, b.Lower-s.offset), max(b.Upper, b.Lower)-s.offset // rounding can cross them at an exact optimum
	if b.Upper <= 1e-12*s.offset {
		b.Lower, b.Upper = 0, 0
	}
	b.Converged = b.Upper <= b.Lower*math.Exp(cmp.Or(s.settings.Tol, 0.01))
	return b
}

func (s *search) report() {
	if s.settings.Progress != nil {
		s.settings.Progress(s.bracket())
	}
}

// update changes the best solutions, unless they have been taken.
func (s *search) update(change func(best *solutions)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.left {
		change(&s.best)
	}
}

func (s *search) offerVectors(vectors kernel.Matrix, parts []float64) float64 {
	value := floats.Sum(parts)
	s.update(func(best *solutions) {
		if value > best.Lower {
			best.Lower, best.vectors = value, append(best.vectors[:0], vectors.Data...)
		}
	})
	return value
}

func (s *search) offerDual(y []float64) float64 {
	value := floats.Sum(y)
	s.update(func(best *solutions) {
		if value < best.Upper {
			best.Upper, best.y = value, y
		}
	})
	return value
}

// run takes the scheme's steps. Without a schedule, the best vectors that any has given are
// turned on at each measurement, and give a dual point of their own.
func (s *search) run(ctx context.Context, a []float64, n int) error {
	r, err := newRelaxation(a, n)
	if err != nil {
		return err
	}
	if s.offset > 0 { // a relative gap never closes on an optimum of zero, but this y proves one
		sums := make([]float64, n)
		kernel.MatVec(sums, a, slices.Repeat([]float64{1}, n))
		if floats.Min(sums) > 0 {
			s.offerDual(r.repair(sums))
		}
	}
	fresh, kept, keptValue := r.newVectors(), r.newVectors(), math.Inf(-1)
	problem := bsm.Problem{Set: bsm.Spectahedron(r.rank), DualDim: n, Oracle: r.oracle}
	problem.Lower = func(x []float64) float64 {
		r.unfold(fresh, x)
		value := s.offerVectors(fresh, r.turn(fresh, firstTurns))
		if value > keptValue {
			fresh, kept, keptValue = kept, fresh, value
		}
		return value
	}
	problem.Upper = func(v []float64) float64 {
		return s.offerDual(r.repair(floats.DivTo(make([]float64, n), slices.Repeat([]float64{1}, n), v)))
	}
	problem.Enough = func(b bsm.Bracket) (enough bool) {
		if s.settings.Schedule == nil {
			parts := r.turn(kept, r.turnsForAStep())
			keptValue = s.offerVectors(kept, parts)
			for i, part := range parts {
				parts[i] = max(part, a[i*n+i])
			}
			s.offerDual(r.repair(parts))
		}
		s.update(func(best *solutions) {
			best.Steps, enough = b.Steps, s.bracket().Converged
			s.report()
		})
		return enough
	}
	_, err = bsm.MaximizePositive(ctx, problem, bsm.Settings{Schedule: s.settings.Schedule, MaxSteps: s.settings.MaxSteps})
	return err
}
