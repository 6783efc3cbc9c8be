package portfolio

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
)

// adviser gives the targets of a run.
type adviser interface {
	// advice is the target to trade on in the board's period. It has a weight for each asset,
	// and maybe one more for loose cash.
	advice() []float64
	// learn takes in the board's period, which has just ended.
	learn() error
}

// learner keeps a strategy to the past, and its targets to the simplex.
type learner struct {
	strategy Strategy
	board    *board
	waits    bool
	// target is for the coming period.
	target []float64
	// queue has the targets that a delay holds back, the oldest first.
	queue  [][]float64
	period Period
}

func newLearner(strategy Strategy, board *board, waits bool) (*learner, error) {
	m, n := board.Market, len(board.Market.Assets)
	a := &learner{strategy: strategy, board: board, waits: waits, target: slices.Repeat([]float64{1 / float64(n)}, n)}
	a.period = Period{Relatives: make([]float64, n), Listed: make([]bool, n)}
	setup := Setup{Assets: slices.Clone(m.Assets), Fee: board.Settings.Fee, Seed: board.Settings.Seed, PeriodsPerYear: m.PeriodsPerYear, Cash: m.Cash}
	if err := strategy.Start(a.target, setup); err != nil {
		return nil, err
	}
	return a, a.check(0)
}

func (a *learner) advice() []float64 {
	if len(a.queue) == 0 {
		return a.target
	}
	return a.queue[0]
}

func (a *learner) learn() error {
	b, p := a.board, &a.period
	t, delay := b.period, b.Settings.Delay
	if a.waits {
		copy(p.Relatives, b.earnings(p.Relatives))
	} else {
		copy(p.Relatives, b.Market.Row(t))
	}
	if b.changes[t] {
		for i, l := range b.Market.Listings {
			p.Listed[i] = l.Listed(t)
		}
	}
	if b.Market.Dates != nil {
		p.Date = b.Market.Dates[t]
	}
	p.CashGrowth, p.Due = b.cashGrowth(t), delay < len(b.due)-t-1 && b.due[t+1+delay]
	if delay > 0 {
		var spare []float64
		if len(a.queue) == delay {
			spare, a.queue = a.queue[0][:0], a.queue[1:]
		}
		a.queue = append(a.queue, append(spare, a.target...))
	}
	if err := Observe(a.strategy, a.target, *p); err != nil {
		return err
	}
	return a.check(t + 1)
}

func (a *learner) check(t int) error {
	if sum, least := floats.Sum(a.target), floats.Min(a.target); !(math.Abs(sum-1) <= 1e-6) || least < 0 {
		return fmt.Errorf("the weights for period %d sum to %v and the least is %v; they must be non-negative and sum to 1", t+1, sum, least)
	}
	return nil
}

// script reads targets out as their periods come.
type script struct {
	board  *board
	rows   []data.Target
	target []float64
}

// newScript makes the targets' periods the board's schedule.
func newScript(targets *data.Targets, board *board) (*script, error) {
	n, periods := len(board.Market.Assets), board.Market.Periods()
	s := &script{board: board, target: make([]float64, n+1)}
	board.due, s.target[n] = make([]bool, periods+1), 1
	for k, row := range targets.Rows {
		ordered := row.Period >= 0 && (k == 0 || row.Period > targets.Rows[k-1].Period)
		if !ordered || len(row.Weights) != n || !(floats.Min(row.Weights) >= 0 && floats.Sum(row.Weights) <= 1+1e-6) {
			return nil, fmt.Errorf("target %d must follow the one before, with %d weights of zero or more that sum to at most 1", k+1, n)
		}
		if board.Settings.Delay <= periods-row.Period {
			row.Period += board.Settings.Delay
			s.rows, board.due[row.Period] = append(s.rows, row), true
		}
	}
	return s, nil
}

func (s *script) advice() []float64 {
	if len(s.rows) > 0 && s.rows[0].Period == s.board.period {
		n := copy(s.target, s.rows[0].Weights)
		if s.target[n], s.rows = 1-floats.Sum(s.target[:n]), s.rows[1:]; s.target[n] < noise {
			s.target[n] = 0
		}
	}
	return s.target
}

func (*script) learn() error { return nil }
