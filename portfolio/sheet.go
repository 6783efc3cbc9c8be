package portfolio

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Trailing is a run's return over its last months, or past twelve its CAGR. It is NaN if the
// market is shorter, or has no date within a week of that day, or of the same month's end.
func (b *Backtest) Trailing(r *Run, months int) float64 {
	if !b.covers(r) {
		return math.NaN()
	}
	from, found := b.market.Time.LastMonths(months)
	if !found {
		return math.NaN()
	}
	return math.Expm1(r.logGrowth(from, len(r.Path)) * min(1, 12/float64(months)))
}

// AssetFigures are an asset's own, without fees, over the periods in which it was listed.
// Each is as in [Metrics].
type AssetFigures struct{ LogWealth, CAGR, Volatility, Sharpe, MaxDrawdown float64 }

// AssetFigures measures the asset of that index. The figures are NaN if there is no such asset.
func (b *Backtest) AssetFigures(asset int) AssetFigures {
	if b.Validate() != nil || asset < 0 || asset >= len(b.market.Assets) {
		return AssetFigures{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	}
	m, listing := b.market, b.market.Listings[asset]
	periods := listing.To - listing.From
	relatives, excess, path := make([]float64, periods), make([]float64, periods), make([]float64, periods)
	logWealth := 0.0
	for k := range relatives {
		relatives[k] = m.Row(listing.From + k)[asset]
		excess[k] = relatives[k] - m.CashGrowth(listing.From+k)
		logWealth += math.Log(relatives[k])
		path[k] = logWealth
	}
	return AssetFigures{
		LogWealth: logWealth, CAGR: math.Expm1(annualGrowthWithin(logWealth, listing.From, listing.To, m)), Volatility: volatility(relatives, m.PeriodsPerYear),
		Sharpe: ratio(stat.MeanStdDev(excess, nil)) * math.Sqrt(m.PeriodsPerYear), MaxDrawdown: deepestFall(path).Depth,
	}
}
