package data

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/side"
	"github.com/bsm-backtest/backtest/internal/message"
)

// Series goes beside a market without being one of its assets: a rate of interest, a price
// index or a benchmark. It ends no periods.
//
// Each method that loads one takes a column's name, which may be empty if the file has only one.
// Of the options, Stdin and Checksums apply, and those for dates, numbers and the encoding if the
// file cannot be read without them. Dates that are always the 1st, or always Monday, stand for
// their whole month, quarter, year or week, in the series and in the market alike.
type Series struct {
	Name string
	// Growth is what one unit becomes in each of the market's periods.
	Growth []float64
	// Earlier is Growth for the periods of [Market.Earlier]. Before a file begins, its first value counts.
	Earlier []float64
	// Late and Early count the periods at the start and at the end in which a benchmark is not listed.
	// Its Growth is 1 in those.
	Late, Early int
	// Currency is that of a benchmark, as in [Listing].
	Currency string
	// Source has no name if the series is not from a file.
	Source   Source
	Reading  Reading
	Warnings []string
	messages
}

// Reading is how a file beside the market was understood.
type Reading struct {
	// Columns are those that were read.
	Columns []string
	// Meaning says what their values were taken for. Its words are for people, and may change.
	Meaning string
	// First and Last are the file's own dates, or zero if it has none.
	First, Last time.Time
}

// Steady is the series that grows at an annual rate.
func (m *Market) Steady(rate float64) *Series {
	growth := m.plain().Steady(rate)
	return &Series{Name: fmt.Sprintf("%.4g%% a year", 100*rate), Growth: growth.Own, Earlier: growth.Earlier}
}

// LoadBenchmark reads prices or returns, as [Load] does, to measure a market against. Each period
// ends at the last quote on or before its real end. Monthly or coarser quotes go by their month,
// quarter or year, and weekly ones beside a weekly market by their week. Kenneth French's Mkt-RF
// gets the file's RF added back. Beside weeks that are dated Monday, quotes that include weekends are
// matched on Sunday. See [Series] for the column and the options.
func (m *Market) LoadBenchmark(ctx context.Context, path, column string, options Options) (*Series, error) {
	return m.loadSeries(ctx, side.Benchmark, path, column, options)
}

// LoadYields reads annual yields in percent. A period earns (1 + y/100)^(1/P), with the last
// yield that was known at its start. See [Series] for the column and the options.
//
// Two sources are known by their column's name. The rate of a Treasury bill, such as FRED's DTB3,
// is a discount on a year of 360 days, and is turned into a yield. Kenneth French's RF is read as
// by [Market.LoadRiskFreeReturns].
func (m *Market) LoadYields(ctx context.Context, path, column string, options Options) (*Series, error) {
	return m.loadSeries(ctx, side.Yields, path, column, options)
}

// LoadRiskFreeReturns reads each period's risk-free return in percent, as in the column RF
// of Kenneth French's files. Returns for shorter periods than the market's are compounded,
// and those for longer ones are spread evenly. See [Series] for the column and the options.
func (m *Market) LoadRiskFreeReturns(ctx context.Context, path, column string, options Options) (*Series, error) {
	return m.loadSeries(ctx, side.RiskFreeReturns, path, column, options)
}

// LoadPriceIndex reads the levels of a price index. A monthly, quarterly or yearly level belongs to
// every period that ends in its month, quarter or year. A file of rates of inflation is refused.
// See [Series] for the column and the options.
func (m *Market) LoadPriceIndex(ctx context.Context, path, column string, options Options) (*Series, error) {
	return m.loadSeries(ctx, side.PriceIndex, path, column, options)
}

func (m *Market) loadSeries(ctx context.Context, load side.Loader, path, column string, o Options) (*Series, error) {
	file, err := side.NewReader(path, o.plain())
	if err != nil {
		return nil, err
	}
	s, err := load(ctx, m.plain(), file, column)
	if err != nil {
		return nil, err
	}
	s.Name = cmp.Or(file.Name(), s.Name)
	return exportSeries(s), nil
}

func exportSeries(s *side.Series) *Series {
	out := &Series{
		Name: s.Name, Growth: s.Growth.Own, Earlier: s.Growth.Earlier, Source: exportSource(s.Source),
		Reading: Reading(s.Reading), Late: s.Late, Early: s.Early, Currency: s.Currency,
	}
	message.Add(out, &out.Warnings, s.Warnings...)
	return out
}
