package join

import (
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// keepEarlier makes a market of the relatives before the first period, and of the times at which
// their periods start. A value that cannot be right ends the look back for its asset.
func (j *joiner) keepEarlier(relatives []float64, starts []int64) {
	m, n := j.market, len(j.members)
	// listedFor counts, back from the market's start, the periods in which each asset was listed.
	listedFor, periods := make([]int, n), 0
	for ; periods < len(starts); periods++ {
		row := relatives[(len(starts)-1-periods)*n:][:n]
		sum, present := 0.0, 0
		for i, c := range row {
			if listedFor[i] == periods && periods < j.members[i].group.Earlier && series.IsRelative(c) {
				listedFor[i], sum, present = periods+1, sum+c, present+1
			}
		}
		if sum == 0 {
			break
		}
		for i := range row {
			if listedFor[i] <= periods {
				row[i] = sum / float64(present)
			}
		}
	}
	if periods == 0 {
		return
	}

	earlier := &market.Market{
		Assets: slices.Clone(m.Assets), Relatives: relatives[len(relatives)-periods*n:], Missing: m.Missing,
		Dates: timeline.Dates{Periods: periods, PerYear: m.PerYear, Known: timeline.Known{Meaning: m.Meaning}},
	}
	if starts = starts[len(starts)-periods:]; m.Dated() {
		earlier.Start = j.dateOf(starts[0])
		for _, end := range starts[1:] {
			earlier.Stamps = append(earlier.Stamps, j.dateOf(end))
		}
		earlier.Stamps = append(earlier.Stamps, m.Start)
	} else {
		earlier.Skipped = m.Skipped - periods
	}
	for i, count := range listedFor {
		earlier.Listings = append(earlier.Listings,
			market.Listing{From: periods - min(count, periods), To: periods, Currency: m.Listings[i].Currency})
	}
	m.Earlier = earlier
}
