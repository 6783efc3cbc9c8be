package join

import (
	"fmt"
	"math"

	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// A relative outside this range may be an unadjusted split.
const (
	steepFall = 0.55
	steepRise = 2
)

// A return whose relative is outside this range is more likely a mistake, unless it loses everything.
const (
	unlikelyLoss = 0.01
	unlikelyGain = 10
)

// report adds the files' warnings, and one for each kind of irregularity in the market.
func (j *joiner) report() {
	m := j.market
	m.Warnings = append(j.fileWarnings(), m.Warnings...)
	j.warnOfStamps()
	j.warnOfDividends()
	m.WarnAboutListings(m.ListingWarnings(j.lost))
	if !j.hasCosts {
		growths := growthsOf(m)
		j.warnOfJumps(growths)
		j.warnOfImplausible(growths)
		j.warnOfLongPeriods(growths)
	}
	m.WarnAboutListings(m.CurrencyWarnings())
}

func (j *joiner) warnOfStamps() {
	var shifted []string
	for _, p := range j.parts {
		shifted = append(shifted, p.Shifted...)
	}
	if len(shifted) > 0 {
		j.warnf("%s: the times look like local midnights written in UTC, "+
			"so those late in the day were moved to the next (write plain dates to avoid that)", text.Few(shifted))
	}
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
	case kind != series.Prices && j.market.PerYear < 5:
		return unlikelyLoss, unlikelyGain * unlikelyGain
	case kind != series.Prices: // a return allows for splits already
		return unlikelyLoss, unlikelyGain
	case j.market.PerYear < 5: // a market can halve in a quarter or a year
		return steepFall * steepFall, steepRise * steepRise
	}
	return steepFall, steepRise
}

// warnOfJumps names each asset's largest suspicious move.
func (j *joiner) warnOfJumps(growths []growth) {
	m := j.market
	var splits, mistakes []string
	for i, g := range growths {
		least, most := j.usualMoves(i)
		falls := g.least < least && g.least > 0
		if !falls && g.most <= most || j.lost(i) {
			continue
		}
		worst, t := market.Extremes(m.Row, i, m.Listings[i])
		if falls && (g.most <= most || g.least*g.most < 1) {
			t = worst
		}
		jump := fmt.Sprintf("%s %+.4g%% on %s", text.Short(m.Assets[i], 30), math.Round(100*(m.Row(t)[i]-1)), m.When(t))
		if j.parts[j.members[i].part].Kind == series.Prices {
			splits = append(splits, jump)
		} else {
			mistakes = append(mistakes, jump)
		}
	}
	if len(splits) > 0 {
		j.warnf("a fall past 45%% or a rise past 100%% in one period may be an unadjusted split: %s",
			market.SomeAssets(splits))
	}
	if len(mistakes) > 0 {
		j.warnf("a loss past 99%% or a gain past 900%% may be a mistake, or in another unit: %s; "+
			"check the value, and %s",
			market.SomeAssets(mistakes), message.Setting("Kind"))
	}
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
