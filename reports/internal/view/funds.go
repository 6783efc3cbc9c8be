package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// RatesRole is that of a file of exchange rates.
var RatesRole = Role{"rates", "exchange rates"}

// describeChanges says what was simulated, charged, converted and backfilled. It is empty if nothing was.
func describeChanges(m *data.Market, l *timeline.Timeline) string {
	var sentences []string
	for _, fund := range m.Changes.Simulated {
		reset := fund.Reset
		if !strings.HasSuffix(reset, "ly") {
			reset = "each period"
		}
		sentences = append(sentences, fmt.Sprintf("%s is simulated: %g times %s, reset %s.", text.Short(fund.Name, 30), fund.Multiple, text.Short(fund.Source, 30), reset))
	}
	var charges []string
	for _, e := range m.Changes.Expenses {
		charges = append(charges, fmt.Sprintf("%.4g%% from %s", 100*e.Rate, text.Short(cmp.Or(e.Asset, "every asset but cash"), 30)))
	}
	if charges != nil {
		sentences = append(sentences, "Each year, expenses take "+text.List(charges)+".")
	}
	if m.Changes.Currency != "" {
		sentences = append(sentences, describeCurrency(m.Changes))
	}
	for _, b := range m.Changes.Backfilled {
		until := "before the first period"
		if b.Until > 0 {
			until = "until " + l.When(b.Until-1)
		}
		sentences = append(sentences, fmt.Sprintf("%s is backfilled with the returns of %s %s.", text.Short(b.Fund, 30), text.Short(b.Index, 30), until))
	}
	return strings.Join(sentences, " ")
}

func describeCurrency(c data.Changes) string {
	var converted []string
	for _, conversion := range c.Conversions {
		converted = append(converted, fmt.Sprintf("%s (%s)", conversion.From, text.Few(conversion.Assets)))
	}
	if converted == nil {
		return "Money is in " + c.Currency + "."
	}
	return fmt.Sprintf("Money is in %s, converted from %s.", c.Currency, text.And(converted))
}

// hasBorrowingFund reports whether a simulated fund holds more than its own wealth.
func hasBorrowingFund(m *data.Market) bool {
	return slices.ContainsFunc(m.Changes.Simulated, func(fund data.Simulated) bool { return fund.Multiple > 1 })
}

// RateFiles describes each exchange rate that the market's conversions used.
func RateFiles(m *data.Market) (files []SideFile) {
	for _, conversion := range m.Changes.Conversions {
		for _, rate := range conversion.Rates {
			result := fmt.Sprintf("1 %s cost %.6g %s when it was first needed, and %.6g at the end", rate.Base, rate.First, rate.Quote, rate.Last)
			isRepeat := func(f SideFile) bool { return f.Source == rate.Source && f.Result == result }
			if !slices.ContainsFunc(files, isRepeat) {
				files = append(files, SideFile{Role: RatesRole, Source: rate.Source, Reading: rate.Reading, Result: result})
			}
		}
	}
	return files
}

// BackfillEnd is the start of a period from which some backfilled funds have other returns.
type BackfillEnd struct {
	Period int
	Label  string
}

// BackfillEnds are those that lie within the market, in their order.
func BackfillEnds(m *data.Market) (all []BackfillEnd) {
	funds := map[int][]string{}
	for _, b := range m.Changes.Backfilled {
		if b.Until > 0 && b.Until < m.Periods() {
			funds[b.Until] = append(funds[b.Until], text.Short(b.Fund, 16))
		}
	}
	for period, names := range funds {
		all = append(all, BackfillEnd{period, "backfill of " + text.Few(names) + " ends"})
	}
	slices.SortFunc(all, func(a, b BackfillEnd) int { return a.Period - b.Period })
	return all
}
