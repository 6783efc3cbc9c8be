package data

import (
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// A relative outside this range may be an unadjusted split.
const (
	steepFall = 0.55
	steepRise = 2
)

// A return whose relative is outside this range is more likely a slip, unless it loses everything.
const (
	unlikelyLoss = 0.01
	unlikelyGain = 10
)

// report adds the files' warnings, and one for each kind of irregularity in the market.
func (j *joiner) report() {
	m := j.market
	later := m.Warnings
	m.Warnings = nil
	message.Add(m, &m.Warnings, j.fileWarnings()...)
	m.Warnings = append(m.Warnings, later...)
	j.warnOfStamps()
	m.warnAboutListings(m.listingWarnings(j.lost))
	if j.UnitCosts == "" {
		growths := m.growths()
		j.warnOfJumps(growths)
		j.warnOfAbsurdities(growths)
		j.warnOfLongPeriods(growths)
	}
	m.warnAboutListings(m.currencyWarnings())
}

// someAssets names a few, and points to where all are.
func someAssets(names []string) string {
	if list := text.Few(names); list != text.List(names) {
		return list + "; see backtest inspect"
	}
	return text.List(names)
}

func (j *joiner) warnOfStamps() {
	var shifted []string
	for _, p := range j.parts {
		shifted = append(shifted, p.Shifted...)
	}
	if len(shifted) > 0 {
		j.warnf("%s: the times look like local midnights written in UTC, so those late in the day were moved to the next "+
			"(write plain dates to avoid that)", text.Few(shifted))
	}
}

// warnAboutListings adds warnings that [Steps] may have to take back.
func (m *Market) warnAboutListings(warnings message.List) {
	for _, warning := range warnings {
		said := message.Keep(m, warning)
		m.Warnings, m.aboutListings = append(m.Warnings, said), append(m.aboutListings, said)
	}
}

func (m *Market) rangeWarnings() message.List {
	if len(m.outOfRange) == 0 {
		return nil
	}
	return message.List{message.New("left out, with no whole period in the range: %s", text.Few(m.outOfRange))}
}

func (m *Market) currencyWarnings() message.List {
	err := m.OneCurrency(func(int) bool { return true })
	if err == nil {
		return nil
	}
	return message.List{message.New("%v; each return is in its own currency, without the exchange rate's move. "+
		"%s converts them", err, message.Setting("Currency"))}
}

// listingWarnings tell of the assets that are late, gone, halted or lost.
func (m *Market) listingWarnings(isLost func(asset int) bool) (warnings message.List) {
	warnf := warnings.Addf
	var halted, late, ended, lost []string
	for i, l := range m.Listings {
		name := text.Short(m.Assets[i], 30)
		if l.Gaps > 0 {
			halted = append(halted, fmt.Sprintf("%s for %s", name, text.Count(l.Gaps, "period")))
		}
		if l.From > 0 {
			late = append(late, name)
		}
		if isLost(i) {
			lost = append(lost, fmt.Sprintf("%s on %s", name, m.when(l.To-1)))
		} else if l.To < m.Periods() {
			ended = append(ended, fmt.Sprintf("%s on %s", name, m.when(l.To-1)))
		}
	}
	meanwhile := "a share meant for one waits in cash"
	if m.Missing == Spread {
		meanwhile = "a share meant for one is spread over the others"
	}
	if from, to := m.allListed(); len(late) > 0 && from < to {
		warnf("%s listed late (%s): %s until then. All are listed from %s, where --missing common would start",
			text.Count(len(late), "asset"), someAssets(late), meanwhile, m.when(from))
	} else if len(late) > 0 {
		warnf("%s listed late (%s): %s until then. At no time are all listed (--assets)",
			text.Count(len(late), "asset"), someAssets(late), meanwhile)
	}
	if len(ended) > 0 {
		warnf("%s ended early (%s), as if delisted and sold at the last quote: %s from then on. Get newer data, or stop there with --missing common", text.Count(len(ended), "asset"), someAssets(ended), meanwhile)
	}
	if len(halted) > 0 {
		warnf("%s halted (%s): without a quote, a position is neither bought nor sold", text.Count(len(halted), "asset"), someAssets(halted))
	}
	if len(lost) > 0 {
		warnf("the price ends at zero, a total loss: %s", someAssets(lost))
	}
	return warnings
}

// lost reports whether an asset's price ends at zero.
func (j *joiner) lost(asset int) bool {
	m := j.market
	return m.Row(m.Listings[asset].To - 1)[asset] == 0 && j.parts[j.members[asset].part].Kind == series.Prices
}

// usualMoves is the range of an asset's relatives that needs no warning.
func (j *joiner) usualMoves(asset int) (least, most float64) {
	switch kind := j.parts[j.members[asset].part].Kind; {
	case kind == series.Relatives: // these may be the payouts of bets
		return 0, math.Inf(1)
	case kind != series.Prices && j.market.PeriodsPerYear < 5:
		return unlikelyLoss, unlikelyGain * unlikelyGain
	case kind != series.Prices: // a return allows for splits already
		return unlikelyLoss, unlikelyGain
	case j.market.PeriodsPerYear < 5: // a market can halve in a quarter or a year
		return steepFall * steepFall, steepRise * steepRise
	}
	return steepFall, steepRise
}

// warnOfJumps names each asset's largest suspicious move.
func (j *joiner) warnOfJumps(growths []growth) {
	m := j.market
	var splits, slips []string
	for i, g := range growths {
		least, most := j.usualMoves(i)
		falls := g.least < least && g.least > 0
		if !falls && g.most <= most || j.lost(i) {
			continue
		}
		worst, t := m.Extremes(i)
		if falls && (g.most <= most || g.least*g.most < 1) {
			t = worst
		}
		jump := fmt.Sprintf("%s %+.4g%% on %s", text.Short(m.Assets[i], 30), math.Round(100*(m.Row(t)[i]-1)), m.when(t))
		if j.parts[j.members[i].part].Kind == series.Prices {
			splits = append(splits, jump)
		} else {
			slips = append(slips, jump)
		}
	}
	if len(splits) > 0 {
		j.warnf("a fall past 45%% or a rise past 100%% in one period may be an unadjusted split: %s", someAssets(splits))
	}
	if len(slips) > 0 {
		j.warnf("a loss past 99%% or a gain past 900%% may be a slip, or in another unit: %s; check the value, and --kind", someAssets(slips))
	}
}

// OneCurrency returns an error if the prices of some of the chosen assets are marked with
// different currencies.
func (m *Market) OneCurrency(chosen func(asset int) bool) error {
	var marks, examples []string
	for i, l := range m.Listings {
		known := slices.ContainsFunc(marks, func(mark string) bool { return parse.SameCurrency(mark, l.Currency) })
		if l.Currency != "" && !known && chosen(i) {
			marks, examples = append(marks, l.Currency), append(examples, text.Short(m.Assets[i], 30)+" in "+text.Short(l.Currency, 12))
		}
	}
	if len(marks) > 1 {
		return fmt.Errorf("the prices are in different currencies (%s)", text.Few(examples))
	}
	return nil
}

// fileWarnings gives a warning that several files share once, with their names.
func (j *joiner) fileWarnings() (warnings message.List) {
	var bodies []error
	files := map[string][]string{}
	for _, p := range j.parts {
		for _, warning := range p.Warnings {
			said := warning.Body().Error()
			if files[said] == nil {
				bodies = append(bodies, warning.Body())
			}
			files[said] = append(files[said], p.File)
		}
	}
	for _, body := range bodies {
		if names := files[body.Error()]; len(names) > 1 {
			warnings.Addf("%s: %v", text.Few(names), body)
		} else {
			warnings = append(warnings, message.InFile(names[0], body))
		}
	}
	return warnings
}
