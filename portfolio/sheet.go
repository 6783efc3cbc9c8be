package portfolio

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

// Trailing is a run's return over its last months, or past twelve its CAGR. It is NaN if the
// market is shorter, or has no date within a week of that day, or of the same month's end.
func (b *Backtest) Trailing(r *Run, months int) float64 {
	if !b.covers(r) {
		return math.NaN()
	}
	m, periods := b.Market, len(r.Path)
	exact := float64(months) / 12 * m.PeriodsPerYear
	from := periods - int(math.Round(exact))
	if m.Dates != nil && b.usualDays() < 20 {
		last := m.Dates[periods-1]
		day := last.AddDate(0, -months, 0)
		if day.Day() != last.Day() || last.AddDate(0, 0, 1).Day() == 1 { // from a month's end to another
			day = last.AddDate(0, 0, 1-last.Day()).AddDate(0, 1-months, -1)
		}
		from, _ = slices.BinarySearchFunc(m.Dates, day.Add(1), time.Time.Compare)
		beforeStart := day.Before(cmp.Or(m.Start, m.Dates[0].AddDate(0, 0, -1)))
		inGap := from > 0 && day.Sub(m.Dates[from-1]) > 7*24*time.Hour
		if beforeStart || inGap {
			return math.NaN()
		}
	} else if m.Dates != nil {
		// With a short last period, no period may start near enough to that day.
		start := m.Elapsed(periods) - exact
		from = int(math.Round(start))
		if math.Abs(start-float64(from)) > 0.1 {
			return math.NaN()
		}
	}
	if from < 0 || from >= periods {
		return math.NaN()
	}
	return math.Expm1(r.logGrowth(from, periods) * min(1, 12/float64(months)))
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
