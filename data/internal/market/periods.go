package market

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Timeline is that of the market's own periods.
func (m *Market) Timeline() *timeline.Timeline { return timeline.New(m.Dates) }

// WholeTimeline has the earlier periods, and then the market's own.
func (m *Market) WholeTimeline() *timeline.Timeline {
	d := m.withEarlierDates(m.Dates)
	if m.Earlier != nil {
		d.Meaning = m.Timeline().Meaning
	}
	return timeline.New(d)
}

// withEarlierDates puts the earlier periods before some that start where the market does.
func (m *Market) withEarlierDates(d timeline.Dates) timeline.Dates {
	if e := m.Earlier; e != nil {
		d.Periods, d.Skipped = e.Periods+d.Periods, e.Skipped
		d.Start, d.Stamps = e.Start, slices.Concat(e.Stamps, d.Stamps)
	}
	return d
}

// EarlierPeriods is the number of periods of Earlier.
func (m *Market) EarlierPeriods() int { return -m.FirstPeriod() }

// Growth is what one unit becomes in each of a market's own periods, and in each of the earlier ones.
type Growth struct{ Own, Earlier []float64 }

// At is the growth in a period. If the earlier periods are lacking, the first of the own counts for them.
func (g Growth) At(t int) float64 {
	if t < 0 && -t <= len(g.Earlier) {
		return g.Earlier[len(g.Earlier)+t]
	}
	return g.Own[max(0, t)]
}

// Split takes the growth in each period of the [Market.WholeTimeline].
func (m *Market) Split(growth []float64) Growth {
	earlier := len(growth) - m.Periods
	if earlier == 0 {
		return Growth{Own: growth}
	}
	return Growth{Own: growth[earlier:], Earlier: growth[:earlier:earlier]}
}

// Steady is the growth at an annual rate.
func (m *Market) Steady(rate float64) Growth {
	return m.Split(m.withEarlierDates(m.Dates).Growths(rate))
}
