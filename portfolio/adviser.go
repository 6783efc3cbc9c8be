package portfolio

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// adviser keeps a strategy to the past, and its targets to the simplex.
type adviser struct {
	strategy Strategy
	board    *board
	waits    bool
	// target is for the coming period, and first was for the first.
	target, first []float64
	relatives     []float64
	// queue has the targets that a delay holds back, the oldest first.
	queue [][]float64
}

// advice is the target to trade on in the coming period.
func (a *adviser) advice() []float64 {
	if len(a.queue) == 0 {
		return a.target
	}
	return a.queue[0]
}

// holdBack queues the target before it is replaced.
func (a *adviser) holdBack() {
	var spare []float64
	if len(a.queue) == a.board.Settings.Delay {
		spare, a.queue = a.queue[0][:0], a.queue[1:]
	}
	a.queue = append(a.queue, append(spare, a.target...))
}

func newAdviser(strategy Strategy, board *board, waits bool, setup Setup) (*adviser, error) {
	n := len(setup.Assets)
	a := &adviser{strategy: strategy, board: board, waits: waits, target: slices.Repeat([]float64{1 / float64(n)}, n), relatives: make([]float64, n)}
	setup.Assets = slices.Clone(setup.Assets)
	if err := strategy.Start(a.target, setup); err != nil {
		return nil, err
	}
	a.first = slices.Clone(a.target)
	return a, a.check(0)
}

// learn shows the strategy the period that has just ended.
func (a *adviser) learn() error {
	if a.waits {
		copy(a.relatives, a.board.earnings(a.relatives))
	} else {
		copy(a.relatives, a.board.Market.Row(a.board.period))
	}
	if a.board.Settings.Delay > 0 {
		a.holdBack()
	}
	a.strategy.Update(a.target, a.relatives)
	return a.check(a.board.period + 1)
}

func (a *adviser) check(t int) error {
	if sum, least := floats.Sum(a.target), floats.Min(a.target); !(math.Abs(sum-1) <= 1e-6) || least < 0 {
		return fmt.Errorf("the weights for period %d sum to %v and the least is %v; they must be non-negative and sum to 1", t+1, sum, least)
	}
	return nil
}
