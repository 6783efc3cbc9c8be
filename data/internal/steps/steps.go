// Package steps turns the market in some files into the one that an investor faces: with geared funds,
// expenses, one currency and backfills. Each step changes a copy. The types mean what those of package data do.
package steps

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/join"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Steps are taken in the order of the fields.
type Steps struct {
	Funds []GearedFund
	// RiskFree is nil if cash earns nothing.
	RiskFree     func(m *market.Market) (market.Growth, error)
	BorrowSpread float64
	Expenses     []Expense
	Currency     string
	QuotedIn     []Quotation
	Rates        []input.SideFile
	Backfill     []Backfill

	// Changes is where they note what they do.
	Changes *Changes
}

// Changes are what the steps did to a market.
type Changes struct {
	Simulated   []Simulated
	Expenses    []Expense
	Currency    string
	Conversions []Conversion
	Backfilled  []Backfilled
}

// Read gives the market in the caller's files.
type Read func(join.Options) (*market.Market, error)

// Load reads a market and takes the steps, which must be valid. The Assets of the options choose among
// the results, and only they and their sources are read.
func (s Steps) Load(ctx context.Context, read Read, options join.Options) (*market.Market, error) {
	options.Assets = input.Rejoin(options.Assets, s.resultNames())
	needed, reading := s.neededFor(options.Assets, options)
	m, err := read(reading)
	if err != nil {
		return nil, s.blame(err)
	}
	spell := s.speller(m)
	s, needed = s.respelled(spell), needed.respelled(spell)
	if err := cmp.Or(s.Validate(), s.checkNames(m)); err != nil {
		return nil, err
	}
	options.Assets = input.Rejoin(options.Assets, m.Assets)
	for k, name := range options.Assets {
		options.Assets[k] = spell(name)
	}

	// The dates are settled first, so that no file of rates has to cover a period that is left out.
	if len(s.Backfill) > 0 || options.Missing == market.Held {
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
	return m, checkResult(m)
}

// IsEmpty reports whether the steps change nothing.
func (s Steps) IsEmpty() bool {
	return s.Currency == "" && len(s.Funds)+len(s.Expenses)+len(s.QuotedIn)+len(s.Backfill) == 0
}

// take applies each step to the result of the one before, and then chooses the assets.
func (s Steps) take(ctx context.Context, m *market.Market, options join.Options) (_ *market.Market, err error) {
	for _, step := range []func(*market.Market) (*market.Market, error){
		s.withQuotations, s.withGearedFunds, s.withExpenses,
		func(m *market.Market) (*market.Market, error) { return s.inHomeCurrency(ctx, m, options) },
		s.withBackfills,
		func(m *market.Market) (*market.Market, error) { return withChosen(m, options.Assets, options.Missing) },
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

// Validate returns an error if the steps make no sense for any market.
func (s Steps) Validate() error {
	return cmp.Or(s.validateFunds(), s.validateExpenses(), s.validateCurrencies(), s.validateBackfills())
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
func (s Steps) neededFor(chosen []string, options join.Options) (Steps, join.Options) {
	if len(chosen) > 0 {
		names := slices.Clone(chosen)
		for k := 0; k < len(names); k++ {
			for _, b := range s.Backfill {
				if strings.EqualFold(b.Fund, names[k]) && text.Index(names, b.Index) < 0 {
					names = append(names, b.Index)
				}
			}
		}
		s.Backfill = slices.DeleteFunc(slices.Clone(s.Backfill),
			func(b Backfill) bool { return text.Index(names, b.Fund) < 0 })
		for _, fund := range slices.Backward(s.Funds) {
			if text.Index(names, fund.Name) >= 0 {
				names = append(names, fund.Source)
			}
		}
		s.Funds = slices.DeleteFunc(slices.Clone(s.Funds),
			func(f GearedFund) bool { return text.Index(names, f.Name) < 0 })
		options.Assets = slices.DeleteFunc(names, func(name string) bool { return s.fundNamed(name) >= 0 })
	}
	for _, fund := range s.Funds {
		options.Geared = append(options.Geared, fund.Source)
	}
	// A fund that will be backfilled is not missing, so these policies wait until that is done.
	if len(s.Backfill) > 0 && options.Missing == market.Refuse {
		options.Missing, options.AllDates = market.Wait, true
	} else if len(s.Backfill) > 0 && options.Missing == market.Common || options.Missing == market.Held {
		options.Missing = market.Wait
	}
	return s, options
}

// mention is an asset's name, and the setting in which it stands.
type mention struct {
	setting message.Setting
	name    string
}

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
	if missing, found := errors.AsType[input.NoAssetError](err); found {
		for _, mention := range s.mentions() {
			if mention.name == missing.Name {
				return message.About(mention.setting, missing)
			}
		}
	}
	return err
}

// checkNames refuses a name that no file and no step has, and a new name that a file has already.
func (s Steps) checkNames(m *market.Market) error {
	known := slices.Compact(slices.Sorted(slices.Values(slices.Concat(m.Assets, m.OutOfRange, m.Offered))))
	for _, fund := range s.Funds {
		if text.Index(known, fund.Name) >= 0 {
			return message.Setting("Funds").Errorf("the files already have an asset %s; "+
				"give the simulated fund another name", text.Quote(fund.Name))
		}
		known = append(known, fund.Name)
	}
	for _, mention := range s.mentions() {
		if text.Index(known, mention.name) < 0 {
			return mention.setting.Errorf("there is no asset %s; %s",
				text.Quote(mention.name), text.Suggest(mention.name, known))
		}
	}
	return nil
}

// warnOfUnused tells of the funds, expenses and backfills that have no part in the market.
func (s Steps) warnOfUnused(m *market.Market) {
	const because = "has no effect, because that asset is not among those chosen, or has no period in the range"
	for _, fund := range s.Funds {
		if !s.Changes.isSimulated(fund.Name) {
			m.Warnf("%s %s", message.Setting("Funds").To(text.Short(fund.Name, 30)), because)
		}
	}
	for _, e := range s.Expenses {
		if !hasExpense(s.Changes.Expenses, e.Asset) {
			m.Warnf("%s %s", message.Setting("Expenses").To(text.Short(e.Asset, 30)), because)
		}
	}
	for _, b := range s.Backfill {
		if !slices.ContainsFunc(s.Changes.Backfilled, func(done Backfilled) bool { return done.is(b) }) {
			fund, index := text.Short(b.Fund, 30), text.Short(b.Index, 30)
			m.Warnf("%s has no effect, because %s has no earlier period in the range, or %s is not among those chosen",
				message.Setting("Backfill").To(fund+"="+index), index, fund)
		}
	}
}
