package strategy

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
)

// similar finds the past windows that resemble the latest, and solves for the periods
// that followed them. A window is the relatives of several periods, as one vector.
type similar struct {
	window, n int
	order     historyOrder
	past      []float64 // the relatives, in that order
	excess    []float64 // the same less 1, which keeps the digits of their products
	// products has, for each of the last periods, its product with every period up to it.
	products recent
	// For the window that ends in each period: its sum and its sum of squares.
	sums, squares []float64
	cross, chosen []float64
	solver        *bestcrp.Solver
}

func newSimilar(window, n int) similar {
	return similar{window: window, n: n, order: newHistoryOrder(n), products: recent{most: window}, solver: &bestcrp.Solver{Assets: n}}
}

// add takes a period. It returns the product of the latest window with each earlier
// one, of which the first ends in period window − 1, from 0.
func (s *similar) add(c []float64) (cross []float64) {
	t := len(s.sums)
	c = s.order.add(c)
	s.past, s.excess = append(s.past, c...), append(s.excess, c...)
	floats.AddConst(-1, s.excess[t*s.n:])
	kernel.MatVec(s.products.next(t+1), s.excess, s.excess[t*s.n:])
	latest := s.excess[max(0, t+1-s.window)*s.n:]
	s.sums, s.squares = append(s.sums, floats.Sum(latest)), append(s.squares, kernel.Dot(latest, latest))
	if t < s.window {
		return nil
	}
	count := t + 1 - s.window
	s.cross = append(s.cross[:0], s.products.rows[0][:count]...)
	for k, row := range s.products.rows[1:] {
		kernel.Axpy(s.cross, 1, row[k+1:][:count])
	}
	return s.cross
}

// distance is the square of window k's from the latest, less the latest's own square.
func (s *similar) distance(k int) float64 { return s.squares[k+s.window-1] - 2*s.cross[k] }

// after is the relatives of the period that followed window k.
func (s *similar) after(k int) []float64 { return s.past[(k+s.window)*s.n:][:s.n] }

// follow writes to x the best CRP over the periods after the given windows, numbered
// as add returns them, or equal weights if there are none.
func (s *similar) follow(x []float64, windows []int) {
	if len(windows) == 0 {
		copy(x, equalWeights(s.n))
		return
	}
	s.chosen = s.chosen[:0]
	for _, k := range windows {
		s.chosen = append(s.chosen, s.after(k)...)
	}
	best, _ := s.solver.Resolve(context.Background(), s.chosen) // only a context can make it fail
	s.order.restore(x, best.Weights)
}
