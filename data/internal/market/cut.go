package market

import (
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/series"
)

// Cut returns the periods from ≤ t < to, whose relatives it shares with m.
func (m *Market) Cut(from, to int) *Market {
	c, n := *m, len(m.Assets)
	c.Relatives, c.Listings, c.Halts = m.Relatives[from*n:to*n:to*n], slices.Clone(m.Listings), nil
	c.Dates, c.Warnings = m.Timeline().Slice(from, to).Dates, slices.Clone(m.Warnings)
	if from > 0 {
		c.Earlier = nil
	}
	place := func(t int) int { return min(max(t, from), to) - from }
	for i, l := range m.Listings {
		for t := max(to, l.From); t < l.To && m.Row(t)[i] > 0; t++ {
			c.Listings[i].Price /= m.Row(t)[i]
		}
		c.Listings[i].From, c.Listings[i].To, c.Listings[i].Gaps = place(l.From), place(l.To), 0
	}
	for _, h := range m.Halts {
		c.AddHalt(h.Asset, place(h.From), place(h.To))
	}
	return &c
}

// AddHalt does nothing if the halt has no period.
func (m *Market) AddHalt(asset, from, to int) {
	if from < to {
		m.Halts = append(m.Halts, Halt{Asset: asset, From: from, To: to})
		m.Listings[asset].Gaps += to - from
	}
}

// Before is what [Market.Earlier] would be, if the market started with that period.
func (m *Market) Before(start int) *Market {
	e, count := m.Cut(0, start), m.EarlierPeriods()
	e.Halts, e.Sources, e.Warnings, e.Earlier = nil, nil, nil, nil
	if earlier := m.Earlier; earlier != nil {
		e.Dates, e.Relatives = m.withEarlierDates(e.Dates), slices.Concat(earlier.Relatives, e.Relatives)
	}
	for i, l := range m.Listings {
		from := count + start
		if l.Listed(start-1) && l.From == 0 {
			from = count + m.FirstListed(i)
		} else if l.Listed(start - 1) {
			from = count + l.From
		}
		e.Listings[i] = Listing{From: from, To: count + start, Currency: l.Currency}
	}
	return e
}

// TrimEarlier keeps the earlier periods as far back as they make a market.
func (m *Market) TrimEarlier() {
	if m.Earlier == nil {
		return
	}
	e, first := m.Earlier, m.Earlier.Periods
	oldest := 0
	if m.Missing == Common {
		oldest, _ = e.AllListed()
	}
	isUsable := func(row []float64) bool {
		return slices.Max(row) > 0 && !slices.ContainsFunc(row, func(c float64) bool { return !series.IsRelative(c) })
	}
	for first > oldest && isUsable(e.Row(first-1)) {
		first--
	}
	m.Earlier = nil
	if first < e.Periods {
		m.Earlier = e.Cut(first, e.Periods)
		m.Earlier.Missing = m.Missing
	}
}
