package data

import (
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/message"
)

// The inner packages cannot import this one, so they have plain types of their own. This file
// converts those that several of them share.

// plain is the market as the inner packages take it. The two share their relatives.
func (m *Market) plain() *market.Market {
	if m == nil {
		return nil
	}
	return &market.Market{
		Assets: m.Assets, Relatives: m.Relatives, Dates: m.dates(), Missing: market.Missing(m.Missing), Cash: m.Cash,
		Listings: each(m.Listings, func(l Listing) market.Listing { return market.Listing(l) }),
		Halts:    each(m.Halts, func(h Halt) market.Halt { return market.Halt(h) }),
		Warnings: message.ListOf(m, m.Warnings), Earlier: m.Earlier().plain(), Notes: m.notes,
	}
}

// with is a market of the inner packages, with m's Sources and Changes.
func (m *Market) with(p *market.Market) *Market {
	if p == nil {
		return nil
	}
	out := &Market{
		Assets: p.Assets, Relatives: p.Relatives, Missing: Missing(p.Missing), Cash: p.Cash,
		Dates: p.Stamps, Start: p.Start, PeriodsPerYear: p.PerYear, LastFraction: p.LastFraction, known: p.Known,
		Listings: each(p.Listings, func(l market.Listing) Listing { return Listing(l) }),
		Halts:    each(p.Halts, func(h market.Halt) Halt { return Halt(h) }),
		Sources:  m.Sources, Changes: m.Changes, earlier: (&Market{}).with(p.Earlier), notes: p.Notes,
	}
	message.Add(out, &out.Warnings, p.Warnings...)
	return out
}

func exportSource(s input.Source) Source {
	return Source{
		Name: s.Name, Format: s.Format, Layout: s.Layout, Reasons: s.Reasons, Column: s.Column, Kind: Kind(s.Kind),
		Evidence: s.Evidence, Rows: s.Rows, SHA256: s.SHA256, PlainClose: s.PlainClose,
	}
}

// each converts the items of a list. An empty one gives nil.
func each[From, To any](list []From, convert func(From) To) []To {
	converted := slices.Grow([]To(nil), len(list))
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}
