package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Contribution is what one holding added to a run.
type Contribution struct {
	// Weight is its mean share of wealth. Before and after an asset's listing, that is cash.
	Weight float64
	// Return is its part of the CAGR, by the linking of Cariño (1999): each period's log growth is
	// split as its return is, and the sums are scaled to the CAGR.
	Return float64
	// Risk is its share of the variance of the returns before fees. It is negative for a holding
	// that hedged the others.
	Risk float64
}

// Contributions says where a run's return and risk came from. The Returns and Fees sum to the
// CAGR, and the Risks to 1.
type Contributions struct {
	Assets []Contribution
	// Cash is that of the cash beside the assets.
	Cash Contribution
	// Fees is the part of the CAGR that the fees took, which is zero or less.
	Fees float64
}

// Contributions is nil unless the run's entry kept weights, and for a run that lost everything.
func (r *Run) Contributions() *Contributions {
	if len(r.contributions) == 0 || !float.Finite(r.LogWealth+r.CAGR) {
		return nil
	}
	perLogWealth := r.CAGR / r.LogWealth
	if math.Abs(r.LogWealth) < 1e-9 {
		perLogWealth = r.periodsPerYear / float64(len(r.Path))
	}
	variance := 0.0
	for _, c := range r.contributions {
		variance += c.Variance
	}
	if !(variance > engine.Rounding*engine.Rounding) {
		variance = math.NaN()
	}
	var all []Contribution
	for _, c := range r.contributions {
		all = append(all, Contribution{Weight: c.Weight, Return: c.LogWealth * perLogWealth, Risk: c.Variance / variance})
	}
	last := len(all) - 1
	return &Contributions{Assets: all[:last], Cash: all[last], Fees: -r.FeeDrag * perLogWealth}
}

// Correlations has the correlation of each two of some assets' returns, over the periods in which
// both were listed. It is NaN where one never moved. It is nil if there is no such asset.
func (b *Backtest) Correlations(assets []int) [][]float64 {
	if b.Validate() != nil || slices.ContainsFunc(assets, func(i int) bool { return i < 0 || i >= len(b.market.Assets) }) {
		return nil
	}
	m := b.market
	columns, matrix := make([][]float64, len(assets)), make([][]float64, len(assets))
	for k, i := range assets {
		columns[k], matrix[k] = make([]float64, m.Periods()), make([]float64, len(assets))
		for t := range columns[k] {
			columns[k][t] = m.Relatives[t*len(m.Assets)+i] - 1
		}
	}
	for k, i := range assets {
		for l, j := range assets[:k+1] {
			from, to := max(m.Listings[i].From, m.Listings[j].From), min(m.Listings[i].To, m.Listings[j].To)
			correlation := math.NaN()
			if to-from > 2 {
				correlation = stat.Correlation(columns[k][from:to], columns[l][from:to], nil)
			}
			matrix[k][l], matrix[l][k] = correlation, correlation
		}
	}
	return matrix
}
