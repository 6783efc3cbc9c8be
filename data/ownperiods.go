package data

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/internal/text"
)

// keepOwnPeriods makes a market of each geared fund's source alone, if Frequency or the other
// assets' dates have lengthened its periods. It covers the same time as the calendar.
func (j *joiner) keepOwnPeriods() error {
	if isLengthened := j.Frequency != "" || len(j.members) > 1 && j.dated(); !isLengthened {
		return nil
	}
	j.market.ownPeriods = map[string]*Market{}
	for _, source := range j.members {
		if text.Index(j.geared, source.name) < 0 {
			continue
		}
		own := &joiner{Options: j.Options, stopped: j.stopped, market: &Market{}, clock: j.clock, parts: j.parts, sharesParts: true}
		own.members = []member{{name: source.name, part: source.part, column: source.column}}
		own.Frequency, own.PeriodsPerYear, own.Missing, own.Calendar, own.From = "", 0, Wait, CommonDates, time.Time{}
		if start := j.calendar.Starts[0]; start != calendar.Unknown {
			own.From = time.UnixMicro(j.calendar.End(start) + 1).UTC()
		}
		for _, step := range []func() error{own.choosePeriods, own.assemble, own.fill} {
			if err := step(); err != nil {
				return err
			}
		}
		if j.Frequency != "" || j.lacksSome(own.market.Dates) {
			j.market.ownPeriods[source.name] = own.market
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

// compound gives an asset, in each period, the product of the relatives of a market of one asset
// whose shorter periods end within it.
func (m *Market) compound(asset int, shorter *Market) {
	line, ends := m.timeline(), shorter.timeline().real[1:]
	starts, first, k := m.withRestarts(line).real, shorter.firstPeriod(), 0
	for t := m.firstPeriod(); t < m.Periods(); t++ {
		start, end, product := starts[line.first+t], line.real[line.first+t+1], 1.0
		for ; k < len(ends) && ends[k] <= end; k++ {
			if ends[k] > start {
				product *= shorter.rowAt(first + k)[0]
			}
		}
		m.rowAt(t)[asset] = product
	}
}
