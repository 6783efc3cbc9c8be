package engine

import (
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Slice is the market of the periods from ≤ t < to, with which it shares its relatives.
func (m *Market) Slice(from, to int) *Market {
	n, time := len(m.Assets), m.Time.Slice(from, to)
	part := &data.Market{
		Assets: m.Assets, Relatives: m.Relatives[from*n : to*n], PeriodsPerYear: m.PeriodsPerYear,
		Cash: m.Cash, CashIsReserved: m.CashIsReserved, Missing: m.Missing,
	}
	place := func(t int) int { return min(max(t, from), to) - from }
	for _, l := range m.Listings {
		part.Listings = append(part.Listings, data.Listing{From: place(l.From), To: place(l.To)})
	}
	for _, h := range m.Halts {
		if h.From, h.To = place(h.From), place(h.To); h.From < h.To {
			part.Halts = append(part.Halts, h)
		}
	}
	slice := &Market{
		Market: part, Time: time, RiskFree: Rate{Return: m.RiskFree.Return}, Borrowing: m.Borrowing.On(time.Dates),
		Whole: m, Offset: from, listingsChange: listingChanges(part),
	}
	if m.RiskFree.Growth != nil {
		slice.RiskFree.Growth = m.RiskFree.Growth[from:to]
	}
	return slice
}

// Blank is a market of some assets on a timeline, with m's costs of borrowing. All are always listed, and
// their relatives are 1 until the caller sets them. The last is cash.
func (m *Market) Blank(assets []string, time *timeline.Timeline) *Market {
	blank := &data.Market{
		Assets: assets, Relatives: slices.Repeat([]float64{1}, time.Periods*len(assets)), PeriodsPerYear: time.PerYear,
		Listings: slices.Repeat([]data.Listing{{To: time.Periods}}, len(assets)),
		Cash:     true, CashIsReserved: m.Offered() == m.Priced(), Missing: m.Missing,
	}
	return &Market{
		Market: blank, Time: time, Borrowing: m.Borrowing.On(time.Dates), listingsChange: listingChanges(blank),
	}
}
