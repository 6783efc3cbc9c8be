package data

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bsm-backtest/backtest/internal/memory"
)

// This file has what the steps from market to market share. Each step changes a copy. In a copy,
// a period below zero is one of [Market.Earlier], and −1 is the last of those.

// noAsset stands for the source of an asset that is not listed yet.
const noAsset = -1

// copyOf returns a market of the named assets, each a copy of one of m's.
func (m *Market) copyOf(names []string, sources []int) (*Market, error) {
	c, periods := *m, m.Periods()
	if err := memory.Check(periods * len(names)); err != nil {
		return nil, err
	}
	c.Assets, c.Warnings, c.ownPeriods = slices.Clone(names), slices.Clone(m.Warnings), maps.Clone(m.ownPeriods)
	c.Relatives, c.Listings, c.Halts, c.earlier = make([]float64, periods*len(names)), nil, nil, nil
	halts := make([][]Halt, len(m.Assets))
	for _, h := range m.Halts {
		halts[h.Asset] = append(halts[h.Asset], h)
	}
	for i, source := range sources {
		if source == noAsset {
			c.Listings = append(c.Listings, Listing{From: periods, To: periods})
			continue
		}
		c.Listings = append(c.Listings, m.Listings[source])
		for _, h := range halts[source] {
			c.Halts = append(c.Halts, Halt{Asset: i, From: h.From, To: h.To})
		}
	}
	c.sortHalts()
	for t := range periods {
		from, to := m.Row(t), c.Row(t)
		for i, source := range sources {
			if source != noAsset {
				to[i] = from[source]
			}
		}
	}
	var err error
	if earlier := m.Earlier(); earlier != nil {
		c.earlier, err = earlier.copyOf(names, sources)
	}
	return &c, err
}

// copyAll returns a copy with the same assets.
func (m *Market) copyAll() (*Market, error) { return m.copyOf(m.Assets, m.everyAsset()) }

// copyWith returns a copy with one more asset, which is the last.
func (m *Market) copyWith(name string, source int) (*Market, error) {
	return m.copyOf(append(slices.Clip(m.Assets), name), append(m.everyAsset(), source))
}

func (m *Market) everyAsset() []int {
	all := make([]int, len(m.Assets))
	for i := range all {
		all[i] = i
	}
	return all
}

func (m *Market) sortHalts() {
	slices.SortStableFunc(m.Halts, func(a, b Halt) int { return cmp.Compare(a.From, b.From) })
}

// firstPeriod is that of the earlier periods, or zero if there are none.
func (m *Market) firstPeriod() int {
	if m.earlier == nil {
		return 0
	}
	return -m.earlier.Periods()
}

// rowAt is [Market.Row], for the earlier periods too.
func (m *Market) rowAt(t int) []float64 {
	if t < 0 {
		return m.earlier.Row(t - m.firstPeriod())
	}
	return m.Row(t)
}

// listedAt is [Listing.Listed], for the earlier periods too.
func (m *Market) listedAt(t, asset int) bool {
	if t < 0 {
		return m.earlier.Listings[asset].Listed(t - m.firstPeriod())
	}
	return m.Listings[asset].Listed(t)
}

// firstListed is the first period in which an asset has a return, the earlier ones included.
func (m *Market) firstListed(asset int) int {
	if m.earlier != nil && m.listedAt(-1, asset) {
		return m.firstPeriod() + m.earlier.Listings[asset].From
	}
	return m.Listings[asset].From
}

// growthAt is the growth in a period. Where the series lacks the earlier periods, its first counts.
func (s *Series) growthAt(t int) float64 {
	if t < 0 && -t <= len(s.Earlier) {
		return s.Earlier[len(s.Earlier)+t]
	}
	return s.Growth[max(0, t)]
}

// scale multiplies the relatives of some assets by a growth for each period.
func (m *Market) scale(assets []int, growth func(t int) float64) {
	for t := m.firstPeriod(); t < m.Periods(); t++ {
		row, factor := m.rowAt(t), growth(t)
		for _, i := range assets {
			row[i] *= factor
		}
	}
}

// fillUnlisted gives each asset that is not listed the mean of those that are.
func (m *Market) fillUnlisted() {
	for t := m.firstPeriod(); t < m.Periods(); t++ {
		row, sum, present := m.rowAt(t), 0.0, 0
		for i, c := range row {
			if m.listedAt(t, i) {
				sum, present = sum+c, present+1
			}
		}
		for i := range row {
			if !m.listedAt(t, i) {
				row[i] = sum / float64(max(1, present))
			}
		}
	}
}

// setCurrency marks an asset's prices.
func (m *Market) setCurrency(asset int, mark string) {
	m.Listings[asset].Currency = mark
	if m.earlier != nil {
		m.earlier.Listings[asset].Currency = mark
	}
}
