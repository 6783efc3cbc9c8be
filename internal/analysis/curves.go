package analysis

import (
	"context"

	"github.com/bsm-backtest/backtest/portfolio"
)

// Curves are the best fixed portfolios of many markets or limits. They are most of a report's work.
type Curves struct {
	// Ideal is the paper's optimum of each prefix, and Net that on the backtest's own terms. Net stays
	// nil where the terms are the paper's, or have no optimum.
	Ideal, Net *portfolio.Curve
	Frontier   *portfolio.Frontier
}

// Solve finds those that are nil. If Ideal is set already, Net gets as many points.
func (c *Curves) Solve(ctx context.Context, b *portfolio.Backtest, settings portfolio.CurveSettings) error {
	err := b.Validate()
	if err == nil && c.Ideal == nil {
		c.Ideal, err = portfolio.BestSoFar(ctx, b.Market, settings)
	}
	if err == nil && c.Net == nil && !b.Ideal() {
		settings.Points = len(c.Ideal.Periods)
		c.Net, err = b.BestFixedSoFar(ctx, settings)
	}
	if err == nil && c.Frontier == nil {
		c.Frontier, err = b.Frontier(ctx)
	}
	return err
}

// NetCurve is the optimum of each prefix on the run's terms, which may be the paper's. It may be nil.
func (r *Result) NetCurve() *portfolio.Curve {
	if r.Ideal {
		return r.Curves.Ideal
	}
	return r.Curves.Net
}

// Curve is that of the optimum which people are shown. It is nil if it was not solved.
func (r *Result) Curve() *portfolio.Curve {
	if r.Net() {
		return r.Curves.Net
	}
	return r.Curves.Ideal
}
