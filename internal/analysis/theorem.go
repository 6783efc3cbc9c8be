package analysis

import (
	"math"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

// theoremBounds are t·δ of Theorem 4 for each prefix of a curve, plus all that the run's fees cost
// it. They are nil unless the run is the paper's method, and the theorem applies to it.
func theoremBounds(run *portfolio.Run, assets int, curve *portfolio.Curve) (bounds []float64) {
	if curve == nil || kind.Of(run) != kind.Barrier || math.IsNaN(run.TheoremBound) {
		return nil
	}
	for _, t := range curve.Periods {
		bounds = append(bounds, float64(t+1)*bsm.Theorem4Bound(t+1, float64(assets), 1)+run.FeeDrag)
	}
	return bounds
}
