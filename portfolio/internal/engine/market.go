package engine

import (
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/borrowing"
)

// Rate is what cash earns.
type Rate struct {
	// Return is that of each period.
	Return float64
	// Growth, if set, replaces Return with what one unit becomes in each period.
	Growth []float64
	// Earlier is Growth for the periods before the market's first, if it has any.
	Earlier []float64
}

// Market is a valid market, and what cash earns in it.
type Market struct {
	*data.Market
	Time *timeline.Timeline
	// RiskFree is what cash earns, unless the market has an asset for cash.
	RiskFree Rate
	// Borrowing is what a debt and a short sale cost.
	Borrowing borrowing.Costs
	// Whole is the market of which this is a slice, or nil. Offset is the period there of the first here.
	Whole  *Market
	Offset int
	// listingsChange marks the first period, and those in which an asset is listed or delisted.
	// The end of the data delists nothing.
	listingsChange []bool
}

// NewMarket prepares a market for simulations, which may share it.
func NewMarket(m *data.Market, riskFree Rate) *Market {
	return &Market{Market: m, Time: m.Timeline(), RiskFree: riskFree, listingsChange: listingChanges(m)}
}

func listingChanges(m *data.Market) []bool {
	change := make([]bool, m.Periods()+1)
	for _, l := range m.Listings {
		change[l.From], change[l.To] = true, true
	}
	change[0], change[m.Periods()] = true, false
	return change
}

// Priced is the number of assets that cost a fee to trade: all but cash, which is last. It is
// also the place of cash in the holdings.
func (m *Market) Priced() int {
	if m.Cash {
		return len(m.Assets) - 1
	}
	return len(m.Assets)
}

// CashGrowth is what one unit of cash becomes in period t.
func (m *Market) CashGrowth(t int) float64 {
	switch {
	case m.Cash:
		return m.Row(t)[m.Priced()]
	case m.RiskFree.Growth != nil:
		return m.RiskFree.Growth[t]
	}
	return 1 + m.RiskFree.Return
}

// HasAbsent reports whether some asset is not listed throughout.
func (m *Market) HasAbsent() bool { return slices.Contains(m.listingsChange[1:], true) }

// SharesWait reports whether a share that is meant for an asset ever waits in cash for its listing.
func (m *Market) SharesWait() bool { return m.HasAbsent() && m.Missing != data.Spread }

// Unquoted lists the assets that are halted or delisted at the end of the last period.
func (m *Market) Unquoted() (assets []int) {
	periods := m.Periods()
	for i, l := range m.Listings {
		if l.To < periods {
			assets = append(assets, i)
		}
	}
	for _, h := range m.Halts {
		if h.To == periods {
			assets = append(assets, h.Asset)
		}
	}
	slices.Sort(assets)
	return assets
}

// Part is the market of some ascending assets over the first periods. It has no dates. If the
// market has an asset for cash, that must be among them.
func (m *Market) Part(assets []int, periods int) *Market {
	part := &data.Market{PeriodsPerYear: m.PeriodsPerYear, Cash: m.Cash, Missing: m.Missing}
	for _, i := range assets {
		listing := m.Listings[i]
		listing.From, listing.To = min(listing.From, periods), min(listing.To, periods)
		part.Assets, part.Listings = append(part.Assets, m.Assets[i]), append(part.Listings, listing)
	}
	part.Relatives = make([]float64, 0, periods*len(assets))
	for t := range periods {
		row := m.Row(t)
		for _, i := range assets {
			part.Relatives = append(part.Relatives, row[i])
		}
	}
	for _, halt := range m.Halts {
		if at, found := slices.BinarySearch(assets, halt.Asset); found {
			halt.Asset = at
			part.Halts = append(part.Halts, halt)
		}
	}
	small := NewMarket(part, m.RiskFree)
	small.Borrowing = m.Borrowing
	return small
}

// Rebalances marks the periods in which a target is bought. Its last entry is for the period after the
// market's end.
type Rebalances []bool

// Skips reports whether some period of the market has no rebalance.
func (r Rebalances) Skips() bool { return slices.Contains(r[:len(r)-1], false) }

// Count is the number of rebalances.
func (r Rebalances) Count() (count int) {
	for _, due := range r {
		if due {
			count++
		}
	}
	return count
}

// MeetsHalt reports whether some asset is halted when a rebalance is due.
func (r Rebalances) MeetsHalt(m *Market) bool {
	return slices.ContainsFunc(m.Halts, func(h data.Halt) bool {
		from, to := frozenPeriods(h)
		return slices.Contains(r[from:max(from, min(to, m.Periods()))], true)
	})
}

// frozenPeriods are the periods before which a halted asset cannot be traded: from ≤ t < to.
func frozenPeriods(h data.Halt) (from, to int) { return h.From + 1, h.To + 1 }
