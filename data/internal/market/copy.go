package market

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bsm-backtest/backtest/internal/memory"
)

// NoAsset stands for the source of an asset that is not listed yet.
const NoAsset = -1

// CopyOf returns a market of the named assets, each a copy of one of m's.
func (m *Market) CopyOf(names []string, sources []int) (*Market, error) {
	c, periods := *m, m.Periods
	if err := memory.Check(periods * len(names)); err != nil {
		return nil, err
	}
	c.Assets, c.Warnings, c.OwnPeriods = slices.Clone(names), slices.Clone(m.Warnings), maps.Clone(m.OwnPeriods)
	c.Relatives, c.Listings, c.Halts, c.Earlier = make([]float64, periods*len(names)), nil, nil, nil
	halts := make([][]Halt, len(m.Assets))
	for _, h := range m.Halts {
		halts[h.Asset] = append(halts[h.Asset], h)
	}
	for i, source := range sources {
		if source == NoAsset {
			c.Listings = append(c.Listings, Listing{From: periods, To: periods})
			continue
		}
		c.Listings = append(c.Listings, m.Listings[source])
		for _, h := range halts[source] {
			c.Halts = append(c.Halts, Halt{Asset: i, From: h.From, To: h.To})
		}
	}
	c.SortHalts()
	for t := range periods {
		from, to := m.Row(t), c.Row(t)
		for i, source := range sources {
			if source != NoAsset {
				to[i] = from[source]
			}
		}
	}
	var err error
	if earlier := m.Earlier; earlier != nil {
		c.Earlier, err = earlier.CopyOf(names, sources)
	}
	return &c, err
}

// CopyAll returns a copy with the same assets.
func (m *Market) CopyAll() (*Market, error) { return m.CopyOf(m.Assets, m.EveryAsset()) }

// CopyWith returns a copy with one more asset, which is the last.
func (m *Market) CopyWith(name string, source int) (*Market, error) {
	return m.CopyOf(append(slices.Clip(m.Assets), name), append(m.EveryAsset(), source))
}

// EveryAsset lists the numbers of the assets.
func (m *Market) EveryAsset() []int {
	all := make([]int, len(m.Assets))
	for i := range all {
		all[i] = i
	}
	return all
}

// SortHalts puts the halts in the order of their first periods.
func (m *Market) SortHalts() {
	slices.SortStableFunc(m.Halts, func(a, b Halt) int { return cmp.Compare(a.From, b.From) })
}

// FirstPeriod is that of the earlier periods, or zero if there are none.
func (m *Market) FirstPeriod() int {
	if m.Earlier == nil {
		return 0
	}
	return -m.Earlier.Periods
}

// RowAt is [Market.Row], for the earlier periods too.
func (m *Market) RowAt(t int) []float64 {
	if t < 0 {
		return m.Earlier.Row(t - m.FirstPeriod())
	}
	return m.Row(t)
}

// listedAt is [Listing.Listed], for the earlier periods too.
func (m *Market) listedAt(t, asset int) bool {
	if t < 0 {
		return m.Earlier.Listings[asset].Listed(t - m.FirstPeriod())
	}
	return m.Listings[asset].Listed(t)
}

// FirstListed is the first period in which an asset has a return, the earlier ones included.
func (m *Market) FirstListed(asset int) int {
	if m.Earlier != nil && m.listedAt(-1, asset) {
		return m.FirstPeriod() + m.Earlier.Listings[asset].From
	}
	return m.Listings[asset].From
}

// Scale multiplies the relatives of some assets by a growth for each period.
func (m *Market) Scale(assets []int, growth func(t int) float64) {
	for t := m.FirstPeriod(); t < m.Periods; t++ {
		row, factor := m.RowAt(t), growth(t)
		for _, i := range assets {
			row[i] *= factor
		}
	}
}

// FillUnlisted gives each asset that is not listed the mean of those that are.
func (m *Market) FillUnlisted() {
	for t := m.FirstPeriod(); t < m.Periods; t++ {
		row, sum, present := m.RowAt(t), 0.0, 0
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

// SetCurrency marks an asset's prices.
func (m *Market) SetCurrency(asset int, mark string) {
	m.Listings[asset].Currency = mark
	if m.Earlier != nil {
		m.Earlier.Listings[asset].Currency = mark
	}
}
