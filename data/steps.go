package data

import (
	"cmp"
	"context"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/join"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/side"
	"github.com/bsm-backtest/backtest/data/internal/steps"
)

// Steps turn the market in some files into the one that an investor faces. They are taken in the
// order of the fields. The zero value changes nothing.
type Steps struct {
	// Funds are added as new assets. The source of one may be an earlier one.
	Funds []GearedFund
	// RiskFree gives what cash earns in each period of a market, as [Market.LoadYields] does. It may
	// be asked about shorter periods than those of the result. If it is nil, cash earns nothing.
	RiskFree func(m *Market) (*Series, error)
	// BorrowSpread is the annual rate that a fund's debt costs beyond that.
	BorrowSpread float64

	// Expenses are all charged, so one for every asset comes on top of an asset's own.
	Expenses []Expense

	// Currency is the code of the home currency, such as "EUR". If it is empty, nothing is converted.
	Currency string
	// QuotedIn overrides what the files say of their currencies.
	QuotedIn []Quotation
	// Rates are files of exchange rates: the ECB's, FRED's DEX series, or Yahoo's pairs.
	Rates []SideFile

	Backfill []Backfill
}

// Changes are what [Steps] did to a market. They may name a source that is not among its assets.
type Changes struct {
	Simulated []Simulated
	Expenses  []Expense
	// Currency is the home currency, or empty if there is none.
	Currency    string
	Conversions []Conversion
	Backfilled  []Backfilled
}

// GearedFund is an asset that resets to a multiple of another on each date of that one's file, before
// [Options].Frequency. If the source's relative is c and cash grows by K, the fund's relative is
// L·c + (1 − L)·K, and no less than 0. If L > 1, K includes [Steps].BorrowSpread.
type GearedFund struct {
	Name, Source string
	// Multiple is L. It is negative for an inverse fund.
	Multiple float64
}

// Simulated is a geared fund that was added to a market.
type Simulated struct {
	GearedFund
	// Reset is the [Market.Frequency] at which it returns to its multiple.
	Reset string
}

// Expense is a fund's yearly charge. With P periods a year, it multiplies each relative by
// (1 − Rate)^(1/P).
type Expense struct {
	// Asset is empty for every asset but cash.
	Asset string
	Rate  float64
}

// Quotation says in which currency an asset's prices are.
type Quotation struct {
	// Asset is empty for every asset that has no Quotation of its own.
	Asset string
	// Currency is a code such as "USD". London's pence are "GBp" or "GBX".
	Currency string
}

// Conversion is how the assets of one currency were brought into the home currency.
type Conversion struct {
	// From is the code of their own currency.
	From   string
	Assets []string
	// Rates lead from it to the home currency, directly or through others.
	Rates []ExchangeRate
}

// ExchangeRate is a column of a file of rates, as it was used.
type ExchangeRate struct {
	// Base and Quote are codes. The file gives the units of Quote that one unit of Base costs.
	Base, Quote string
	// First and Last are the rates at the start and at the end of the periods that needed it.
	First, Last float64
	Source      Source
	Reading     Reading
}

// Backfill gives Fund the returns of Index, in the periods before it has one of its own. An index
// that is backfilled itself passes that on. A fund's second backfill goes before its first.
type Backfill struct{ Fund, Index string }

// Backfilled is a backfill that was made.
type Backfilled struct {
	Backfill
	// Until is the period after the last that has the index's return. It is zero if only periods
	// of [Market.Earlier] have one.
	Until int
}

// Load reads a market and takes the steps. It calls read once, which is [Load] or [Read] with
// the caller's input. The Assets of the options choose among the results, and only they and
// their sources are read.
func (s Steps) Load(ctx context.Context, read func(Options) (*Market, error), options Options) (*Market, error) {
	if held := options.Held; held != nil && options.Missing != Held {
		options.Held = nil // they change only some advice, so a caller can keep what it reads
		m, err := s.Load(ctx, read, options)
		if err != nil {
			return nil, err
		}
		return m.withAdviceFor(held), nil
	}
	plain := s.plain()
	if err := plain.Validate(); err != nil {
		return nil, err
	}
	options.SideFiles = slices.Concat(options.SideFiles, s.Rates)
	if plain.IsEmpty() {
		return read(options)
	}
	var asRead *Market
	if s.RiskFree != nil {
		plain.RiskFree = func(m *market.Market) (market.Growth, error) {
			rate, err := s.RiskFree(asRead.with(m))
			if err != nil || rate == nil {
				return market.Growth{}, err
			}
			return market.Growth{Own: rate.Growth, Earlier: rate.Earlier}, nil
		}
	}
	m, err := plain.Load(ctx, func(needed join.Options) (_ *market.Market, err error) {
		options.Assets, options.Missing, options.geared = needed.Assets, Missing(needed.Missing), needed.Geared
		if needed.AllDates {
			options.Calendar = AllDates
		}
		asRead, err = read(options)
		return asRead.plain(), err
	}, options.plain())
	if err != nil {
		return nil, err
	}
	result := asRead.with(m)
	result.Changes.add(plain.Changes)
	return result, nil
}

// Validate returns an error if the steps could be taken on no market.
func (s Steps) Validate() error { return s.plain().Validate() }

// withAdviceFor is the market with warnings about listings that suit someone who holds some assets.
func (m *Market) withAdviceFor(held []string) *Market {
	p := m.plain()
	if p == nil || !p.AdviseOn(held) {
		return m
	}
	return m.with(p)
}

func (s Steps) plain() steps.Steps {
	return steps.Steps{
		Funds:    each(s.Funds, func(f GearedFund) steps.GearedFund { return steps.GearedFund(f) }),
		Expenses: each(s.Expenses, func(e Expense) steps.Expense { return steps.Expense(e) }),
		QuotedIn: each(s.QuotedIn, func(q Quotation) steps.Quotation { return steps.Quotation(q) }),
		Backfill: each(s.Backfill, func(b Backfill) steps.Backfill { return steps.Backfill(b) }),
		Rates:    plainSideFiles(s.Rates), BorrowSpread: s.BorrowSpread, Currency: s.Currency,
		Changes: &steps.Changes{},
	}
}

func (c *Changes) add(more *steps.Changes) {
	c.Currency = cmp.Or(more.Currency, c.Currency)
	for _, s := range more.Simulated {
		c.Simulated = append(slices.Clip(c.Simulated), Simulated{GearedFund(s.GearedFund), s.Reset})
	}
	for _, e := range more.Expenses {
		c.Expenses = append(slices.Clip(c.Expenses), Expense(e))
	}
	for _, conversion := range more.Conversions {
		rates := each(conversion.Rates, func(r side.ExchangeRate) ExchangeRate {
			return ExchangeRate{r.Base, r.Quote, r.First, r.Last, exportSource(r.Source), Reading(r.Reading)}
		})
		c.Conversions = append(slices.Clip(c.Conversions), Conversion{conversion.From, conversion.Assets, rates})
	}
	for _, b := range more.Backfilled {
		c.Backfilled = append(slices.Clip(c.Backfilled), Backfilled{Backfill(b.Backfill), b.Until})
	}
}
