package portfolio

import (
	"cmp"
	"context"
	"slices"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/indices"
)

// NearBest answers "how sure are the best fixed portfolio's weights?"
type NearBest struct {
	// Within is how far a portfolio's log wealth a year may fall short of the best.
	Within float64
	// Ranges are for the assets that the best fixed portfolio holds, up to ten, the largest first.
	Ranges []WeightRange
}

// WeightRange is the least and the greatest weight that the asset of one index has in any fixed portfolio
// near the best, on the backtest's terms and limits. It contains the true range. Without a fee, each end
// is within half a point of the true one. With a fee it widens with the gap.
type WeightRange struct {
	Asset     int
	Low, High float64
}

const (
	nearBestWithin = 0.0025
	mostRanges     = 10
	rangePrecision = 0.004
)

// NearBest is nil where nothing is proved of the best fixed portfolio, where that loses everything,
// and with leverage.
func (b *Backtest) NearBest(ctx context.Context) (*NearBest, error) {
	if err := b.Validate(); err != nil {
		return nil, err
	}
	p, best := b.fixed, b.BestFixed
	if best == nil || !float.Finite(best.Gap+best.LogWealth) || p.meetsHalt() || p.limits.levered() {
		return nil, nil
	}
	assets := indices.Sorted(len(best.Weights), func(i, j int) int {
		return cmp.Compare(best.Weights[j], best.Weights[i])
	})
	assets = slices.DeleteFunc(assets[:min(len(assets), mostRanges)], func(i int) bool { return best.Weights[i] == 0 })

	periods := p.market.Periods()
	history, hidden := p.history(periods - 1)
	floor := best.LogWealth - hidden - nearBestWithin*p.market.Time.Years(0, periods)
	solver := p.newInvestedSolver(p.quickEffort()).inner
	ranges, err := solver.Ranges(ctx, history, best.Weights, floor, assets, rangePrecision)
	if err != nil {
		return nil, err
	}
	near := &NearBest{Within: nearBestWithin}
	for k, r := range ranges {
		near.Ranges = append(near.Ranges, WeightRange{assets[k], r.Low, r.High})
	}
	return near, nil
}
