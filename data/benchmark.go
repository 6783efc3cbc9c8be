package data

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/side"
	"github.com/bsm-backtest/backtest/internal/message"
)

// BenchmarkFrom lays the first asset of another market on m's periods, as [Market.LoadBenchmark] does
// a file. The asset may be listed in only some of them.
func (m *Market) BenchmarkFrom(other *Market) (*Series, error) {
	if err := cmp.Or(m.Validate(), other.Validate()); err != nil {
		return nil, err
	}
	asset, err := other.plain().CopyOf(other.Assets[:1], []int{0})
	if err != nil {
		return nil, err
	}
	s, err := side.OfAsset(m.plain(), asset)
	if err != nil {
		return nil, err
	}
	out := exportSeries(s)
	if len(other.Sources) > 0 {
		out.Source = other.Sources[0]
	}
	return out, nil
}

// Convert brings one of m's benchmarks into the steps' Currency. Of QuotedIn, only an entry with the series'
// name applies. If the series' currency is not known, the result is the series itself.
//
// The conversion is added to m's Changes.
func (s Steps) Convert(ctx context.Context, m *Market, benchmark *Series, options Options) (*Series, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if benchmark == nil || len(benchmark.Growth) != m.Periods() {
		return nil, errors.New("data: the benchmark is not a series of this market")
	}
	own := Steps{Currency: s.Currency, Rates: s.Rates}
	for _, q := range s.QuotedIn {
		if strings.EqualFold(q.Asset, benchmark.Name) {
			own.QuotedIn = append(own.QuotedIn, q)
		}
	}
	if _, known := parse.MoneyOf(benchmark.Currency); own.QuotedIn == nil && (!known || s.Currency == "") {
		return benchmark, nil
	}
	alone := m.with(&market.Market{
		Assets: []string{benchmark.Name}, Relatives: benchmark.Growth, Dates: m.dates(),
		Listings: []market.Listing{{To: m.Periods(), Currency: benchmark.Currency}},
	})
	options.Assets, options.Missing, alone.Changes = nil, "", Changes{}
	alone, err := own.Load(ctx, func(Options) (*Market, error) { return alone, nil }, options)
	if err != nil {
		return nil, err
	}
	m.Changes.Conversions = slices.Concat(m.Changes.Conversions, alone.Changes.Conversions)
	out := &Series{
		Name: benchmark.Name, Growth: alone.Relatives, Currency: alone.Listings[0].Currency,
		Source: benchmark.Source, Reading: benchmark.Reading,
	}
	message.Add(out, &out.Warnings, message.ListOf(benchmark, benchmark.Warnings)...)
	message.Add(out, &out.Warnings, message.ListOf(alone, alone.Warnings)...)
	return out, nil
}

// SharesCurrency reports whether a benchmark may be taken to be in the market's currency. One that names
// none may, unless some of the market's prices had to be converted.
func (m *Market) SharesCurrency(benchmark *Series) bool {
	if benchmark == nil {
		return true
	}
	if benchmark.Currency == "" {
		return len(m.Changes.Conversions) == 0
	}
	own, isCode := parse.MoneyOf(benchmark.Currency)
	mayBeSame := func(l Listing) bool {
		other, _ := parse.MoneyOf(l.Currency)
		return l.Currency == "" || isCode && own.Code == other.Code || parse.SameCurrency(l.Currency, benchmark.Currency)
	}
	priced := m.Listings
	if m.Cash {
		priced = priced[:len(priced)-1]
	}
	return slices.ContainsFunc(priced, mayBeSame)
}
