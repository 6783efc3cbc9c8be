package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/portfolio"
)

// mostCorrelated is how many assets a map of correlations can show, and still be read.
const mostCorrelated = 14

// Correlations are those of some assets' returns.
type Correlations struct {
	Assets []string
	Values [][]float64
	// Among is the number of assets that they were chosen from.
	Among int
}

// correlate takes, of many assets, those that weigh most in the lead and in the best fixed portfolio.
func (r *Result) correlate(b *portfolio.Backtest) *Correlations {
	count := len(r.Market.Assets)
	if r.Market.Cash {
		count--
	}
	if count < 2 {
		return nil
	}
	weights := make([]float64, count)
	for i, weight := range r.bestWeights()[:count] {
		weights[i] = math.Abs(weight)
	}
	if lead := r.Figures[r.Lead]; lead != nil && lead.Contributions != nil {
		for _, held := range lead.Contributions.Assets {
			weights[held.Asset] += math.Abs(held.Weight)
		}
	}
	chosen := largest(weights, mostCorrelated)
	slices.Sort(chosen)
	c := &Correlations{Values: b.Correlations(chosen), Among: count}
	for _, i := range chosen {
		c.Assets = append(c.Assets, r.Market.Assets[i])
	}
	return c
}

// largest lists the indices of at most so many weights, the largest in size first.
func largest(weights []float64, most int) []int {
	bySize := func(a, b int) int { return cmp.Compare(math.Abs(weights[b]), math.Abs(weights[a])) }
	return indices.Sorted(len(weights), bySize)[:min(len(weights), most)]
}
