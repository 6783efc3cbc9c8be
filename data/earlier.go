package data

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Earlier is the same assets in the periods before [Options].From, for a strategy to look back on.
// It ends where m starts, and tells of no halts. It is nil if the input has no such periods.
func (m *Market) Earlier() *Market {
	stillFits := m.earlier != nil && slices.Equal(m.earlier.Assets, m.Assets) && m.earlier.Dates[len(m.earlier.Dates)-1].Equal(m.Start)
	if !stillFits {
		return nil
	}
	return m.earlier
}

// earlierPeriods is the number of periods of [Market.Earlier].
func (m *Market) earlierPeriods() int {
	if earlier := m.Earlier(); earlier != nil {
		return earlier.Periods()
	}
	return 0
}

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

	starts = starts[len(starts)-periods:]
	earlier := &Market{
		Assets: slices.Clone(m.Assets), Relatives: relatives[len(relatives)-periods*n:], Start: j.dateOf(starts[0]),
		Dates: make([]time.Time, 0, periods), PeriodsPerYear: m.PeriodsPerYear, Missing: m.Missing, known: timeline.Known{Meaning: m.known.Meaning},
	}
	for _, end := range starts[1:] {
		earlier.Dates = append(earlier.Dates, j.dateOf(end))
	}
	earlier.Dates = append(earlier.Dates, m.Start)
	for i, count := range listedFor {
		earlier.Listings = append(earlier.Listings, Listing{From: periods - min(count, periods), To: periods, Currency: m.Listings[i].Currency})
	}
	m.earlier = earlier
}
