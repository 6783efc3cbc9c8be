package steps

import (
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/ticker"
)

// speller returns a function that spells a typed name as a market's files do, or as a fund is called.
func (s Steps) speller(m *market.Market) func(typed string) string {
	known := slices.Compact(slices.Sorted(slices.Values(slices.Concat(m.Assets, m.OutOfRange, m.Offered))))
	for _, fund := range s.Funds {
		known = append(known, fund.Name)
	}
	return func(typed string) string {
		if typed == "" {
			return ""
		}
		return ticker.Respell(known, m.Files, typed)
	}
}

// respelled returns the steps with the names of their assets spelt anew.
func (s Steps) respelled(spell func(string) string) Steps {
	s.Funds, s.Expenses = slices.Clone(s.Funds), slices.Clone(s.Expenses)
	s.QuotedIn, s.Backfill = slices.Clone(s.QuotedIn), slices.Clone(s.Backfill)
	for k, fund := range s.Funds {
		s.Funds[k].Source = spell(fund.Source)
	}
	for k, e := range s.Expenses {
		s.Expenses[k].Asset = spell(e.Asset)
	}
	for k, q := range s.QuotedIn {
		s.QuotedIn[k].Asset = spell(q.Asset)
	}
	for k, b := range s.Backfill {
		s.Backfill[k] = Backfill{Fund: spell(b.Fund), Index: spell(b.Index)}
	}
	return s
}
