package portfolio

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// sumTolerance is how far from 1 the sum of a target may be.
const sumTolerance = 1e-6

// onlineTargets are those of a [Strategy]. They show it only the past, and check its weights.
type onlineTargets struct {
	strategy Strategy
	due      engine.Rebalances
	delay    int
	limits   Limits
	// priced is the number of assets that are not cash.
	priced int
	signed bool
	// waits is set if the strategy sees the growth of cash for an asset that is not listed.
	waits bool
	// newest is the target for the coming period.
	newest []float64
	// delayed has the targets that a delay holds back, the oldest first.
	delayed [][]float64
	period  Period
}

func newOnlineTargets(strategy Strategy, s simulator, waits bool) (*onlineTargets, error) {
	n := s.assetsOf(strategy)
	o := &onlineTargets{
		strategy: strategy, due: s.due, delay: s.terms.Delay, waits: waits, limits: s.limits,
		priced: s.market.Priced(), signed: IsSigned(strategy), newest: equalWeights(n),
		period: Period{Relatives: make([]float64, n), Listed: make([]bool, n)},
	}
	if err := strategy.Start(o.newest, s.setupFor(n)); err != nil {
		return nil, err
	}
	return o, o.check(0)
}

// listedIn marks in dst the assets that can be held in period t, and returns dst. An entry past the
// market's assets is cash.
func listedIn(m *data.Market, t int, dst []bool) []bool {
	for i := range dst {
		dst[i] = i >= len(m.Listings) || m.Listings[i].Listed(t)
	}
	return dst
}

func equalWeights(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

func (o *onlineTargets) Target(int) []float64 {
	if len(o.delayed) == 0 {
		return o.newest
	}
	return o.delayed[0]
}

func (o *onlineTargets) Observe(status *engine.Status) error {
	o.describe(status)
	if o.delay > 0 {
		var spare []float64
		if len(o.delayed) == o.delay {
			spare, o.delayed = o.delayed[0][:0], o.delayed[1:]
		}
		o.delayed = append(o.delayed, append(spare, o.newest...))
	}
	if err := Observe(o.strategy, o.newest, o.period); err != nil {
		return err
	}
	return o.check(status.Period + 1)
}

// describe fills in what the strategy is told of the period that has ended.
func (o *onlineTargets) describe(status *engine.Status) {
	m, t, p := status.Market, status.Period, &o.period
	if o.waits {
		copy(p.Relatives, status.Growth(p.Relatives))
	} else {
		copy(p.Relatives, m.Row(t))
	}
	if status.ListingsChanged() {
		listedIn(m.Market, t, p.Listed)
	}
	p.Date, p.CashGrowth = m.Time.Stamp(t), m.CashGrowth(t)
	if len(p.Relatives) > o.priced {
		p.Relatives[o.priced] = p.CashGrowth
	}
	p.Due = o.delay < len(o.due)-t-1 && o.due[t+1+o.delay]
}

func (o *onlineTargets) check(t int) error {
	sum, least := floats.Sum(o.newest), floats.Min(o.newest)
	switch {
	case o.signed && float.Finite(sum):
		return nil
	case !(math.Abs(sum-1) <= sumTolerance):
		return fmt.Errorf("the weights for period %d sum to %v and the least is %v; they must be non-negative and sum to 1", t+1, sum, least)
	case least >= 0:
		return nil
	}
	if err := o.limits.permit(o.newest[:o.priced], nil); err != nil {
		return fmt.Errorf("the weights for period %d %w", t+1, err)
	}
	return nil
}

// scriptedTargets are those of a [Scripted] strategy. They are all cash until the first row.
type scriptedTargets struct {
	coming []data.Target
	target []float64
}

// newScriptedTargets also returns the periods in which a row is bought.
func newScriptedTargets(given *data.Targets, sim simulator, signed bool) (*scriptedTargets, engine.Rebalances, error) {
	m, delay := sim.market, sim.terms.Delay
	if given == nil {
		return nil, nil, errors.New("its method Targets returned neither targets nor an error")
	}
	n, periods := len(m.Assets), m.Periods()
	s, due := &scriptedTargets{target: make([]float64, m.Priced()+1)}, make(engine.Rebalances, periods+1)
	s.target[m.Priced()] = 1
	for k, row := range given.Rows {
		inOrder := row.Period >= 0 && (k == 0 || row.Period > given.Rows[k-1].Period)
		areWeights := len(row.Weights) == n && float.Finite(floats.Sum(row.Weights))
		if !inOrder || !areWeights {
			return nil, nil, fmt.Errorf("target %d must follow the one before, with %d weights", k+1, n)
		}
		if !signed {
			if err := sim.limits.permit(row.Weights[:m.Priced()], given.Rows[k+1:]); err != nil {
				return nil, nil, inTarget(row, k, fmt.Errorf("the weights %w", err))
			}
		}
		if delay <= periods-row.Period {
			row.Period += delay
			s.coming, due[row.Period] = append(s.coming, row), true
		}
	}
	return s, due, nil
}

// inTarget names row k of some targets before an error: by its line, if it came from a file.
func inTarget(row data.Target, k int, err error) error {
	if row.Line > 0 {
		return message.New("line %d: %w", row.Line, err).At(message.Place{Line: row.Line})
	}
	return fmt.Errorf("target %d: %w", k+1, err)
}

func (s *scriptedTargets) Target(t int) []float64 {
	if len(s.coming) == 0 || s.coming[0].Period != t {
		return s.target
	}
	cash := copy(s.target[:len(s.target)-1], s.coming[0].Weights)
	s.coming = s.coming[1:]
	s.target[cash] = 1 - floats.Sum(s.target[:cash])
	if isRounding := s.target[cash] > -sumTolerance && s.target[cash] < engine.Rounding; isRounding {
		s.target[cash] = 0
	}
	return s.target
}

func (*scriptedTargets) Observe(*engine.Status) error { return nil }
