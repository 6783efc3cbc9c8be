// Package data reads price histories as people have them, and gives one validated
// [Market]. It needs no options for most files: it finds the encoding, separator,
// decimal mark, date order and layout, and tells prices from returns. Where the
// evidence is weak it warns; where there is none it refuses, naming the place.
//
// Reading has seven stages, each a package: bytes, cells, layout, table, series, calendar and join.
// Side files, the [Steps] and holdings have a package each too. This one defines what is exported.
package data

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// messages has the values behind a struct's Warnings.
type messages = message.Store

// Market is the history of some assets over a sequence of periods.
type Market struct {
	// Assets are the assets' names, which differ.
	Assets []string
	// Relatives has a row for each period and in it, for each asset, what one unit of
	// money became. An asset that is not listed has the mean of those that are.
	Relatives []float64
	// Dates are when the periods end, on the clock as written, given as UTC. They are
	// nil if the input has none.
	Dates []time.Time
	// Start is when the first period starts. It is zero if that is unknown, as for the
	// first row of a file of returns.
	Start time.Time
	// PeriodsPerYear annualises. It says nothing of weekends: ask the Dates.
	PeriodsPerYear float64
	// LastFraction is the part of a whole period that the last one covers, where [Options].Frequency
	// has left it short. It is zero if the last period is whole.
	LastFraction float64
	// Listings has one entry an asset.
	Listings []Listing
	// Halts are sorted by From.
	Halts []Halt
	// Missing is the policy for the assets that are not listed. Empty means [Wait].
	Missing Missing
	// Cash is set if the last asset is cash, which trades free. See [Market.WithCash].
	Cash bool
	// CashIsReserved keeps that asset for what limits on leverage permit to borrow. Any other strategy
	// runs as if the market had no cash. See [Market.Offered].
	CashIsReserved bool

	// Changes are what [Steps] did to it.
	Changes Changes

	// Sources tell how each file was read.
	Sources []Source
	// Warnings are what the reader had to assume or leave out.
	Warnings []string
	messages

	// known is what the reader found out about the periods, and Dates do not show.
	known   timeline.Known
	earlier *Market
	notes   market.Notes
}

// Listing is an asset's life in a [Market].
type Listing struct {
	// From and To enclose the periods in which the asset can be held: From ≤ t < To.
	From, To int
	// Gaps counts those periods that ended in a [Halt].
	Gaps int
	// Price is the last price, or zero if the input has no prices. Where the returns come from an
	// adjusted close, it is the plain close beside that, if there is one.
	Price float64
	// Currency is as the input marks it, such as "$" or "EUR", or empty.
	Currency string
}

// Halt is a stretch of periods, From ≤ t < To, at whose ends a listed asset has no quote.
// It is valued at its last one, and cannot be traded before any of the periods
// From < t ≤ To. The relative of period To carries the whole move.
type Halt struct{ Asset, From, To int }

// New makes a market of daily periods without dates, in which every asset is always
// listed. It keeps relatives, which is row-major.
func New(assets []string, relatives []float64) (*Market, error) {
	if len(assets) == 0 {
		return nil, errors.New("data: a market needs an asset")
	}
	m := &Market{Assets: assets, Relatives: relatives, PeriodsPerYear: calendar.TradingDays}
	m.Listings = slices.Repeat([]Listing{{To: m.Periods()}}, len(assets))
	if err := m.Validate(); err != nil {
		return nil, err
	}
	return m, nil
}

// Validate returns an error unless the market is whole, as those of [New] and [Load] are.
func (m *Market) Validate() error {
	if m == nil || len(m.Assets) == 0 {
		return errors.New("data: the market has no assets; make one with data.New or data.Load")
	}
	if err := m.validate(); err != nil {
		return fmt.Errorf("data: %w", err)
	}
	periods := m.Periods()
	listingIsOutside := func(l Listing) bool { return l.From < 0 || l.From > l.To || l.To > periods }
	haltIsOutside := func(h Halt) bool {
		return h.Asset < 0 || h.Asset >= len(m.Assets) || h.From < 0 || h.From > h.To || h.To > periods
	}
	switch {
	case !(m.PeriodsPerYear > 0) || math.IsInf(m.PeriodsPerYear, 0):
		return fmt.Errorf("data: PeriodsPerYear is %v; set it, or make the market with data.New", m.PeriodsPerYear)
	case !(m.LastFraction >= 0 && m.LastFraction <= 1):
		return fmt.Errorf("data: LastFraction is %v; it must be from 0 to 1", m.LastFraction)
	case len(m.Listings) != len(m.Assets):
		return fmt.Errorf("data: there are %d Listings for %d assets; make the market with data.New",
			len(m.Listings), len(m.Assets))
	case m.Dates != nil && len(m.Dates) != periods:
		return fmt.Errorf("data: there are %d Dates for %d periods", len(m.Dates), periods)
	case slices.ContainsFunc(m.Listings, listingIsOutside), slices.ContainsFunc(m.Halts, haltIsOutside):
		return fmt.Errorf("data: a listing or a halt lies outside the %d periods", periods)
	}
	lives := slices.SortedFunc(slices.Values(m.Listings), func(a, b Listing) int { return a.From - b.From })
	for t := 0; t < periods; lives = lives[1:] {
		if len(lives) == 0 || lives[0].From > t {
			return fmt.Errorf("data: no asset is listed in period %d", t+1)
		}
		t = max(t, lives[0].To)
	}
	return nil
}

func (m *Market) validate() error {
	if len(m.Relatives) == 0 || len(m.Relatives)%len(m.Assets) != 0 {
		return fmt.Errorf("%d relatives do not fill rows of %d assets", len(m.Relatives), len(m.Assets))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(m.Assets)))) < len(m.Assets) {
		return errors.New("two assets have one name")
	}
	for t := range m.Periods() {
		for i, c := range m.Row(t) {
			if !series.IsRelative(c) {
				return fmt.Errorf("period %d, %s: %v is not a price relative", t+1, text.Quote(m.Assets[i]), c)
			}
		}
		if !slices.ContainsFunc(m.Row(t), func(c float64) bool { return c > 0 }) {
			return fmt.Errorf("period %d: every asset is zero", t+1)
		}
	}
	return nil
}

// Periods is the number of periods.
func (m *Market) Periods() int { return len(m.Relatives) / max(1, len(m.Assets)) }

// Offered is the number of assets that any strategy may choose from: the first so many.
func (m *Market) Offered() int {
	if m.Cash && m.CashIsReserved {
		return len(m.Assets) - 1
	}
	return len(m.Assets)
}

// Row is the relatives of period t, counted from 0. It is not a copy.
func (m *Market) Row(t int) []float64 {
	n := len(m.Assets)
	return m.Relatives[t*n : (t+1)*n : (t+1)*n]
}

// Listed reports whether the asset can be held in period t.
func (l Listing) Listed(t int) bool { return t >= l.From && t < l.To }

// WithCash returns a copy of m with a last asset, "cash", that earns the annual rate.
func (m *Market) WithCash(rate float64) *Market { return m.WithCashSeries(m.Steady(rate)) }

// WithCashSeries is [Market.WithCash] for a rate that changes. The series must be m's own.
// Nil stands for a rate of zero.
func (m *Market) WithCashSeries(rate *Series) *Market {
	if rate == nil {
		rate = m.Steady(0)
	}
	c, periods := *m, m.Periods()
	name := "cash"
	for text.Index(m.Assets, name) >= 0 {
		name += " (risk-free)"
	}
	c.Cash, c.Assets = true, append(slices.Clip(m.Assets), name)
	c.Listings = append(slices.Clip(m.Listings), Listing{To: periods})
	c.Relatives = make([]float64, 0, periods*len(c.Assets))
	for t, growth := range rate.Growth[:min(periods, len(rate.Growth))] {
		c.Relatives = append(append(c.Relatives, m.Row(t)...), growth)
	}
	if earlier := m.Earlier(); earlier != nil && len(rate.Growth) > 0 {
		growth := rate.Earlier
		if len(growth) != earlier.Periods() {
			growth = slices.Repeat(rate.Growth[:1], earlier.Periods())
		}
		c.earlier = earlier.WithCashSeries(&Series{Growth: growth})
	}
	return &c
}

// Extremes returns the periods of an asset's least and greatest relative, or −1 if there is no such asset.
func (m *Market) Extremes(asset int) (least, greatest int) {
	if asset < 0 || asset >= len(m.Listings) {
		return -1, -1
	}
	return market.Extremes(m.Row, asset, market.Listing(m.Listings[asset]))
}

// OneCurrency returns an error if the prices of some of the chosen assets are marked with
// different currencies.
func (m *Market) OneCurrency(chosen func(asset int) bool) error { return m.plain().OneCurrency(chosen) }
