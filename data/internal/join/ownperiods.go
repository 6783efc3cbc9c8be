package join

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// keepOwnPeriods makes a market of each geared fund's source alone, if Frequency or the other
// assets' dates have lengthened its periods. It covers the same time as the calendar.
func (j *joiner) keepOwnPeriods() error {
	if isLengthened := j.Frequency != timeline.None || len(j.members) > 1 && j.dated(); !isLengthened {
		return nil
	}
	j.market.OwnPeriods = map[string]*market.Market{}
	for _, source := range j.members {
		if text.Index(j.Geared, source.name) < 0 {
			continue
		}
		own := &joiner{
			Options: j.Options, stopped: j.stopped, market: &market.Market{}, clock: j.clock,
			parts: j.parts, sharesParts: true,
		}
		own.members = []member{{name: source.name, part: source.part, column: source.column}}
		own.Frequency, own.PeriodsPerYear, own.Missing, own.AllDates = timeline.None, 0, market.Wait, false
		own.From = time.Time{}
		if start := j.calendar.Starts[0]; start != calendar.Unknown {
			own.From = time.UnixMicro(j.calendar.End(start) + 1).UTC()
		}
		for _, step := range []func() error{own.choosePeriods, own.assemble, own.fill} {
			if err := step(); err != nil {
				return err
			}
		}
		if j.Frequency != timeline.None || j.lacksSome(own.market.Stamps) {
			j.market.OwnPeriods[source.name] = own.market
		}
	}
	return nil
}

// lacksSome reports whether the calendar passes over one of some dates.
func (j *joiner) lacksSome(dates []time.Time) bool {
	ends := j.calendar.Ends
	return slices.ContainsFunc(dates, func(date time.Time) bool {
		at, found := slices.BinarySearch(ends, date.UnixMicro())
		return !found && at < len(ends)
	})
}
