package data

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Timeline says when the periods really begin and end. It is made afresh on each call, from Dates,
// Start, LastFraction and PeriodsPerYear, so keep it for as long as those stay the same. It serves
// this module's other packages, and the methods of its type may change.
func (m *Market) Timeline() *timeline.Timeline { return timeline.New(m.dates()) }

// dates answers what needs no calendar, and costs nothing to make.
func (m *Market) dates() timeline.Dates {
	d := timeline.Dates{
		Periods: m.Periods(), Start: m.Start, PerYear: m.PeriodsPerYear, LastFraction: m.LastFraction, Known: m.known,
	}
	if len(m.Dates) > 0 {
		d.Stamps, d.Periods = m.Dates, len(m.Dates)
	}
	return d
}

// Elapsed is the length of the first so many periods, in whole ones. It is their number, unless
// they include a last period that is short.
func (m *Market) Elapsed(periods int) float64 { return m.dates().Elapsed(periods) }

// Label names period t: its date, with the time if the market has times, or else its
// number in the input, from 1.
func (m *Market) Label(t int) string { return m.dates().Label(t) }

// Frequency names the length of a period, going by the dates: "daily", "monthly" and so on.
func (m *Market) Frequency() string { return m.Timeline().Frequency() }

// LastDays are the days on which the market starts and each period really ends. They are Start and
// Dates, unless those are always Monday or always the 1st. A week then ends on its Friday, and a
// month, quarter or year on its last day.
func (m *Market) LastDays() (start time.Time, ends []time.Time) {
	line := m.Timeline()
	if !line.Dated() || line.Meaning.Opened == timeline.None {
		return m.Start, slices.Clone(m.Dates)
	}
	if !m.Start.IsZero() {
		start = line.Period(0).Start
	}
	for t := range line.Periods {
		ends = append(ends, line.Period(t).End)
	}
	return start, ends
}

// Earlier is the same assets in the periods before [Options].From or FirstPeriod, for a strategy to look
// back on. It ends where m starts, and tells of no halts. It is nil if the input has no such periods.
func (m *Market) Earlier() *Market {
	e := m.earlier
	if e == nil || !slices.Equal(e.Assets, m.Assets) {
		return nil
	}
	if e.Dates == nil && m.Dates != nil || e.Dates != nil && !e.Dates[len(e.Dates)-1].Equal(m.Start) {
		return nil
	}
	return e
}
