package portfolio

import (
	"context"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// staged is a strategy that follows one entry after another, as a sweep's walk-forward test does. Each is
// followed on its own terms, from a period on. The first period is 0, and the others ascend.
type staged interface {
	Stages() (stages []Entry, from []int)
}

// stagedTargets run every stage from the first period, so that each has learnt what it would have.
type stagedTargets struct {
	stages []engine.Targets
	from   []int
}

// stagedTrading moves to a stage at its first rebalance, after its delay. One that is bought once is bought
// when it begins, with the weights to which it has drifted.
func (s simulator) stagedTrading(ctx context.Context, sequence staged) (trading, error) {
	stages, from := sequence.Stages()
	targets, all, signed := &stagedTargets{}, make([]engine.Terms, len(stages)), false
	for k, stage := range stages {
		own, isBoughtOnce, err := s.partTrading(ctx, stage, nil)
		if err != nil {
			return trading{}, err
		}
		first := 0
		if periods := s.market.Periods(); k > 0 {
			first = max(targets.from[k-1], min(from[k]+min(stage.terms(s.usual).Delay, periods), periods))
		}
		if isBoughtOnce {
			own.targets = engine.Standing(s.market, own.terms, own.targets, true)
			own.terms.BuysOnce, own.terms.Due = false, make(engine.Rebalances, len(s.due))
			own.terms.Due[first] = true
		}
		targets.stages, targets.from = append(targets.stages, own.targets), append(targets.from, first)
		all[k], signed = own.terms, signed || own.terms.Signed
	}
	for k := range all {
		if all[k].Signed = signed; k > 0 {
			all[k-1].Later, all[k-1].LaterFrom = &all[k], targets.from[k]
		}
	}
	return trading{terms: all[0], targets: targets}, nil
}

func (s *stagedTargets) Target(t int) (current []float64) {
	for k, stage := range s.stages {
		if target := stage.Target(t); s.from[k] <= t {
			current = target
		}
	}
	return current
}

func (s *stagedTargets) Observe(status *engine.Status) error { return observeAll(s.stages, status) }
