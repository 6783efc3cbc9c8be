package steps

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/join"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// withChosen is the last of the steps. It keeps the named assets, or all, and says afresh which
// are late, halted or gone.
func withChosen(m *market.Market, chosen []string, missing market.Missing) (*market.Market, error) {
	if len(chosen) == 0 {
		chosen = slices.Concat(m.Assets, m.OutOfRange)
	}
	position := make(map[string]int, len(m.Assets))
	for i, name := range m.Assets {
		position[name] = i
	}
	var names, absent []string
	var sources []int
	taken := make([]bool, len(m.Assets))
	for _, name := range chosen {
		i, found := position[name]
		if !found {
			i = text.Index(m.Assets, name)
		}
		switch {
		case i < 0:
			absent = append(absent, name)
		case taken[i]:
		case m.Listings[i].From == m.Listings[i].To:
			absent, taken[i] = append(absent, name), true
		default:
			names, sources, taken[i] = append(names, m.Assets[i]), append(sources, i), true
		}
	}
	if len(names) == 0 {
		return nil, message.Errorf("%s: has no whole period between %s and %s",
			text.Few(absent), message.Setting("From"), message.Setting("To"))
	}
	c, err := m.CopyOf(names, sources)
	if err != nil {
		return nil, err
	}
	c.Missing, c.OutOfRange, c.OwnPeriods = missing, absent, nil
	c.FillUnlisted()
	c.TrimEarlier()

	c.Warnings = slices.DeleteFunc(c.Warnings, m.AboutListings.Has)
	isLost := func(asset int) bool { return c.Row(c.Listings[asset].To - 1)[asset] == 0 }
	c.AboutListings = nil
	c.WarnAboutListings(slices.Concat(c.RangeWarnings(), c.ListingWarnings(isLost), c.CurrencyWarnings()))
	return c, nil
}

// checkResult refuses a market that the steps have made impossible, or that the policy [market.Refuse] does.
func checkResult(m *market.Market) error {
	for t := range m.Periods {
		row := m.Row(t)
		if !slices.ContainsFunc(m.Listings, func(l market.Listing) bool { return l.Listed(t) }) {
			return message.Errorf("none of the chosen assets is listed on %s; add one that is to %s, "+
				"or shorten the market with %s or %s",
				m.When(t), message.Setting("Assets"), message.Setting("From"), message.Setting("To"))
		}
		for i, c := range row {
			if m.Listings[i].Listed(t) && !series.IsRelative(c) {
				return message.Errorf("%s on %s: the value grows %g times in one period, which cannot be right; "+
					"check %s and %s",
					text.Quote(m.Assets[i]), m.When(t), c, message.Setting("Funds"), message.Setting("Rates"))
			}
		}
		if slices.Max(row) == 0 {
			return message.Errorf("%s on %s: every asset is 0 in this period, so every portfolio loses everything; "+
				"add another to %s, or end before it with %s",
				text.Few(m.Assets), m.When(t), message.Setting("Assets"), message.Setting("To"))
		}
	}
	if t, asset, found := m.FirstAbsence(); found && m.Missing == market.Refuse {
		return fmt.Errorf("%s on %s: %w", text.Quote(m.Assets[asset]), m.When(t), market.RefusedAbsence)
	}
	return nil
}

// withinChosenDates cuts a market to the periods that the chosen assets will have once they are
// backfilled. It finds them by taking the steps that decide who is listed when.
func (s Steps) withinChosenDates(m *market.Market, options join.Options) (*market.Market, error) {
	listing := Steps{Funds: s.Funds, Backfill: s.Backfill, Changes: &Changes{}}
	trial, err := listing.withGearedFunds(m)
	if err == nil {
		trial, err = listing.withBackfills(trial)
	}
	if err == nil {
		trial, err = withChosen(trial, options.Assets, options.Missing)
	}
	if err != nil {
		return nil, err
	}
	from, to := m.Periods, 0
	for _, l := range trial.Listings {
		from, to = min(from, l.From), max(to, l.To)
	}
	all, deciding := to-from, trial.HeldAssets()
	if options.Missing == market.Common {
		deciding = trial.EveryAsset()
	} else if options.Missing != market.Held {
		deciding = nil
	}
	if deciding != nil {
		from, to = quotedTogether(trial, deciding)
	}
	var names []string
	for _, i := range deciding {
		names = append(names, text.Short(trial.Assets[i], 30))
	}
	if from >= to && options.Missing == market.Held {
		return nil, message.Errorf("%s keeps no period, because at no time are all of %s listed",
			message.Setting("Missing").To("held"), text.Few(names))
	} else if from >= to {
		return nil, calendar.ErrNoCommon
	}
	c := m.Cut(from, to)
	if looksBack := m.Dated() || m.Earlier != nil; from > 0 && looksBack && !m.Timeline().FollowsGap(from) {
		c.Earlier = m.Before(from)
	}
	if to-from < all && options.Missing == market.Held {
		c.Warnf("%s kept %s, in which every asset of your weights is listed (%s)",
			message.Setting("Missing").To("held"), text.Count(to-from, "period"), text.Few(names))
	} else if to-from < all {
		c.Warnf("%s kept %s, in which all assets are listed",
			message.Setting("Missing").To("common"), text.Count(to-from, "period"))
	}
	return c, nil
}

// quotedTogether encloses the periods in which some assets are all listed. The first starts on a date on
// which each has a quote.
func quotedTogether(m *market.Market, assets []int) (from, to int) {
	from, to = m.Listed(assets)
	for _, h := range m.Halts {
		if h.From < from && from <= h.To && slices.Contains(assets, h.Asset) {
			from = h.To + 1
		}
	}
	return from, to
}
