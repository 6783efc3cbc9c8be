package data

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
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

// Load reads a market and takes the steps. It calls read once, which is [Load] or [Read] with
// the caller's input. The Assets of the options choose among the results, and only they and
// their sources are read.
func (s Steps) Load(ctx context.Context, read func(Options) (*Market, error), options Options) (*Market, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	options.SideFiles = slices.Concat(options.SideFiles, s.Rates)
	if s.isEmpty() {
		return read(options)
	}
	options.Assets = rejoin(options.Assets, s.resultNames())
	needed, reading := s.neededFor(options.Assets, options)
	m, err := read(reading)
	if err != nil {
		return nil, s.blame(err)
	}
	if err := s.checkNames(m); err != nil {
		return nil, err
	}
	options.Assets = rejoin(options.Assets, m.Assets)

	// The dates are settled first, so that no file of rates has to cover a period that is left out.
	if len(s.Backfill) > 0 {
		m, err = needed.withinChosenDates(m, options)
		if err != nil {
			return nil, err
		}
	}
	m, err = needed.take(ctx, m, options)
	if err != nil {
		return nil, err
	}
	s.warnOfUnused(m)
	return m, m.checkResult()
}

func (s Steps) isEmpty() bool {
	return s.Currency == "" && len(s.Funds)+len(s.Expenses)+len(s.QuotedIn)+len(s.Backfill) == 0
}

// take applies each step to the result of the one before, and then chooses the assets.
func (s Steps) take(ctx context.Context, m *Market, options Options) (_ *Market, err error) {
	for _, step := range []func(*Market) (*Market, error){
		s.withQuotations, s.withGearedFunds, s.withExpenses,
		func(m *Market) (*Market, error) { return s.inHomeCurrency(ctx, m, options) },
		s.withBackfills,
		func(m *Market) (*Market, error) { return m.withChosen(options.Assets, options.Missing) },
	} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m, err = step(m)
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (s Steps) validate() error {
	for _, check := range []func() error{s.validateFunds, s.validateExpenses, s.validateCurrencies, s.validateBackfills} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// resultNames are those of the assets that the steps make or lengthen.
func (s Steps) resultNames() (names []string) {
	for _, fund := range s.Funds {
		names = append(names, fund.Name)
	}
	for _, b := range s.Backfill {
		names = append(names, b.Fund)
	}
	return names
}

// neededFor leaves out the funds and the backfills that no chosen asset depends on, and returns
// the options with which the rest are read.
func (s Steps) neededFor(chosen []string, options Options) (Steps, Options) {
	if len(chosen) > 0 {
		names := slices.Clone(chosen)
		for k := 0; k < len(names); k++ {
			for _, b := range s.Backfill {
				if strings.EqualFold(b.Fund, names[k]) && text.Index(names, b.Index) < 0 {
					names = append(names, b.Index)
				}
			}
		}
		s.Backfill = slices.DeleteFunc(slices.Clone(s.Backfill), func(b Backfill) bool { return text.Index(names, b.Fund) < 0 })
		for _, fund := range slices.Backward(s.Funds) {
			if text.Index(names, fund.Name) >= 0 {
				names = append(names, fund.Source)
			}
		}
		s.Funds = slices.DeleteFunc(slices.Clone(s.Funds), func(f GearedFund) bool { return text.Index(names, f.Name) < 0 })
		options.Assets = slices.DeleteFunc(names, func(name string) bool { return s.fundNamed(name) >= 0 })
	}
	for _, fund := range s.Funds {
		options.geared = append(options.geared, fund.Source)
	}
	// A fund that will be backfilled is not missing, so these policies wait until that is done.
	if len(s.Backfill) > 0 && options.Missing == Refuse {
		options.Missing, options.Calendar = Wait, AllDates
	} else if len(s.Backfill) > 0 && options.Missing == Common {
		options.Missing = Wait
	}
	return s, options
}

// mention is an asset's name, and the field of the settings in which it stands.
type mention struct{ field, name string }

func (s Steps) mentions() (all []mention) {
	for _, fund := range s.Funds {
		all = append(all, mention{"Funds", fund.Source})
	}
	for _, e := range s.Expenses {
		all = append(all, mention{"Expenses", e.Asset})
	}
	for _, q := range s.QuotedIn {
		all = append(all, mention{"QuotedIn", q.Asset})
	}
	for _, b := range s.Backfill {
		all = append(all, mention{"Backfill", b.Fund}, mention{"Backfill", b.Index})
	}
	return slices.DeleteFunc(all, func(m mention) bool { return m.name == "" })
}

// blame names the step that asked for an asset which the files lack.
func (s Steps) blame(err error) error {
	if missing, found := errors.AsType[noAssetError](err); found {
		for _, mention := range s.mentions() {
			if mention.name == missing.name {
				return fmt.Errorf("`%s`: %s", mention.field, missing.problem)
			}
		}
	}
	return err
}

// checkNames refuses a name that no file and no step has, and a new name that a file has already.
func (s Steps) checkNames(m *Market) error {
	known := slices.Compact(slices.Sorted(slices.Values(slices.Concat(m.Assets, m.outOfRange, m.offered))))
	for _, fund := range s.Funds {
		if text.Index(known, fund.Name) >= 0 {
			return fmt.Errorf("`Funds`: the files already have an asset %s; give the simulated fund another name", text.Quote(fund.Name))
		}
		known = append(known, fund.Name)
	}
	for _, mention := range s.mentions() {
		if text.Index(known, mention.name) < 0 {
			return fmt.Errorf("`%s`: there is no asset %s; %s", mention.field, text.Quote(mention.name), text.Suggest(mention.name, known))
		}
	}
	return nil
}

// warnOfUnused tells of the funds, expenses and backfills that have no part in the market.
func (s Steps) warnOfUnused(m *Market) {
	const because = "has no effect, because that asset is not among those chosen, or has no period in the range"
	for _, fund := range s.Funds {
		if !m.Changes.isSimulated(fund.Name) {
			m.warnf("--fund %s %s", text.Short(fund.Name, 30), because)
		}
	}
	for _, e := range s.Expenses {
		if !slices.ContainsFunc(m.Changes.Expenses, func(charged Expense) bool { return strings.EqualFold(charged.Asset, e.Asset) }) {
			m.warnf("--expense %s %s", text.Short(e.Asset, 30), because)
		}
	}
	for _, b := range s.Backfill {
		if !slices.ContainsFunc(m.Changes.Backfilled, func(done Backfilled) bool { return done.is(b) }) {
			m.warnf("--backfill %s=%s has no effect, because %[2]s has no earlier period in the range, or %[1]s is not among those chosen",
				text.Short(b.Fund, 30), text.Short(b.Index, 30))
		}
	}
}

// warnf adds a warning, unless the market has it already.
func (m *Market) warnf(format string, args ...any) {
	if warning := message.New(format, args...); !message.ListOf(m, m.Warnings).Has(warning) {
		message.Add(m, &m.Warnings, warning)
	}
}
