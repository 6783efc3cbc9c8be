package portfolio

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// blended is a strategy that holds fixed shares of other entries, as blend in package strategy does. The
// shares sum to 1. A backtest runs the members itself, since each has its own schedule and modifiers.
type blended interface {
	Members() (members []Entry, shares []float64)
}

// blendTargets mix the targets that the members last set.
type blendTargets struct {
	members []engine.Targets
	shares  []float64
	target  []float64
}

// setBlendTargets starts a blend's members. Their signals reach it with its own delay, and not with theirs.
func (s simulator) setBlendTargets(ctx context.Context, t *trading, blend blended) error {
	members, shares := blend.Members()
	b := &blendTargets{shares: shares, target: make([]float64, s.market.Priced()+1)}
	s.among, t.targets = t.terms.Among, b
	for _, member := range members {
		own, isBoughtOnce, err := s.partTrading(ctx, member, &s.terms.Delay)
		if err != nil {
			return err
		}
		b.members = append(b.members, engine.Standing(s.market, own.terms, own.targets, isBoughtOnce))
		t.terms.Signed = t.terms.Signed || own.terms.Signed
	}
	return nil
}

func (b *blendTargets) Target(t int) []float64 {
	clear(b.target)
	for k, member := range b.members {
		floats.AddScaled(b.target, b.shares[k], member.Target(t))
	}
	return b.target
}

func (b *blendTargets) Observe(status *engine.Status) error { return observeAll(b.members, status) }

func observeAll(all []engine.Targets, status *engine.Status) error {
	for _, targets := range all {
		if err := targets.Observe(status); err != nil {
			return err
		}
	}
	return nil
}
