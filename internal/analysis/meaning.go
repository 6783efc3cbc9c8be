package analysis

import (
	"context"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio"
)

// Meaning is what further solves say of the best fixed portfolio. Each part is nil where it does not apply.
type Meaning struct {
	Chance   *portfolio.Chance
	NearBest *portfolio.NearBest
	AtRisk   *portfolio.BestAtRisk
}

// Solve finds the parts that are nil. The risk is that of the first of some runs that the user named.
func (m *Meaning) Solve(ctx context.Context, b *portfolio.Backtest, runs []*portfolio.Run) (err error) {
	if m.Chance == nil {
		m.Chance, err = b.Chance(ctx)
	}
	if err == nil && m.NearBest == nil {
		m.NearBest, err = b.NearBest(ctx)
	}
	own := slices.IndexFunc(runs, func(r *portfolio.Run) bool { return r != nil && r.Role == portfolio.OwnRole })
	if err == nil && m.AtRisk == nil && own >= 0 {
		m.AtRisk, err = b.BestAtRisk(ctx, runs[own])
	}
	return err
}
