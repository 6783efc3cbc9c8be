package join

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// joiner is the state between the steps of [Load].
type joiner struct {
	Options
	stopped  func() error // the context's error
	market   *market.Market
	clock    calendar.Clock
	parts    []part
	offers   []offer
	members  []member
	calendar *calendar.Calendar
	// label turns one of the calendar's times into a date of the market.
	label func(t int64) int64
	// accounts are warnings about files that look like an account's record.
	accounts message.List
	// emptied is a file whose every column is a side file's.
	emptied string
	// hasCosts is set if some relatives are sale prices over unit costs.
	hasCosts bool
	// sharesParts is set if another joiner will read the parts, so that they may not be overwritten.
	sharesParts bool
}

// part is one file's series.
type part struct {
	*series.Series
	// allTimes are the rows' dates, or stand-ins for them, and times those up to the last that is wanted.
	allTimes, times []int64
}

// member is an asset of the market, and where it comes from.
type member struct {
	name         string
	part, column int
	group        *calendar.Group // nil if it has no value
}

func (j *joiner) join() (*market.Market, error) {
	if len(j.parts) == 0 && j.emptied != "" {
		return nil, input.Errorf(j.emptied, "its only column is also named as a series beside the prices, "+
			"which leaves no asset; give the prices too")
	}
	for _, step := range []func() error{
		j.chooseMembers, j.checkUndated, j.choosePeriods, j.keepOwnPeriods, j.assemble, j.fill,
	} {
		if err := cmp.Or(step(), j.stopped()); err != nil {
			return nil, err
		}
	}
	j.market.Offered, j.market.Files = j.offered()
	j.report()
	return j.market, nil
}

func (j *joiner) warnf(format string, args ...any) {
	j.market.Warnings.Addf(format, args...)
}

// files names the input in a message.
func (j *joiner) files() string {
	if len(j.parts) == 1 {
		return j.parts[0].File
	}
	return fmt.Sprintf("%s and %s", j.parts[0].File, text.Count(len(j.parts)-1, "other file"))
}

func (j *joiner) dated() bool { return j.parts[0].Times != nil }

// chooseMembers names the assets and applies the selection.
func (j *joiner) chooseMembers() error {
	var names, tags []string
	for p, part := range j.parts {
		for column, name := range part.Names {
			j.members = append(j.members, member{part: p, column: column})
			names, tags = append(names, name), append(tags, tagOf(part.Table))
		}
	}
	if len(names) > layout.MaxAssets {
		return message.InFile(j.files(), layout.ErrTooWide)
	}
	if len(j.parts) > 1 {
		var renamed []string
		for i, name := range table.Distinguish(names, tags) {
			if name != names[i] {
				names[i], renamed = name, append(renamed, name)
			}
		}
		if len(renamed) > 0 {
			j.warnf("assets in different files have one name, and were kept apart: %s", text.Few(renamed))
		}
	}
	for i, name := range names {
		j.members[i].name = name
	}
	if len(j.Assets) == 0 {
		return nil
	}
	var chosen []member
	for _, name := range input.Rejoin(j.Assets, names) {
		i := text.Index(names, name)
		if i < 0 {
			offered, _ := j.offered()
			problem := fmt.Sprintf("there is no asset %s; %s", text.Quote(name), text.Suggest(name, offered))
			return message.About(message.Setting("Assets"), input.NoAssetError{Name: name, Problem: problem})
		}
		if !slices.Contains(chosen, j.members[i]) {
			chosen = append(chosen, j.members[i])
		}
	}
	j.members = chosen
	return nil
}

// firstPeriod is the first row that can be a period: a first price is only a start.
func (p part) firstPeriod() int {
	if p.Kind == series.Prices {
		return 1
	}
	return 0
}

// checkUndated makes sure that files without dates can be joined row by row.
func (j *joiner) checkUndated() error {
	first := j.parts[0]
	for _, p := range j.parts {
		if (p.Times == nil) != (first.Times == nil) {
			return fmt.Errorf("%s and %s cannot be joined: only one of them has dates", first.File, p.File)
		}
		if p.Times != nil {
			continue
		}
		if a, b := first.Rows()-first.firstPeriod(), p.Rows()-p.firstPeriod(); a != b {
			return fmt.Errorf("%s and %s cannot be joined: they have no dates, and %d and %d periods",
				first.File, p.File, a, b)
		}
		j.market.InputPeriods = p.Rows() - p.firstPeriod()
	}
	if first.Times == nil && len(j.parts) > 1 {
		j.warnf("the files have no dates, so they were joined row by row")
	}
	return nil
}

// choosePeriods makes the calendar, and keeps the assets that are listed on it.
func (j *joiner) choosePeriods() (err error) {
	if j.Frequency != timeline.None && !j.dated() {
		return input.Errorf(j.files(), "has no dates, so %s cannot apply", message.Setting("Frequency"))
	}
	options := calendar.Options{
		Undated: !j.dated(), Finished: len(j.parts) == 1 && j.parts[0].Layout.Exported && j.Frequency == timeline.None,
		KeepAll: j.AllDates || j.Missing == market.Refuse, Common: j.Missing == market.Common,
		Frequency: j.Frequency,
	}
	options.From, options.To = j.bounds(j.dated())
	err = calendar.ErrNoPeriod
	if groups := j.groups(); len(groups) > 0 {
		j.calendar, err = calendar.Build(groups, options)
	}
	if errors.Is(err, calendar.ErrNoPeriod) {
		return j.noPeriods()
	} else if err != nil {
		return message.InFile(j.files(), err)
	}
	m, c := j.market, j.calendar
	m.PerYear, m.LastFraction, m.Missing = cmp.Or(j.PeriodsPerYear, c.PerYear), c.LastFraction, j.Missing
	m.Held = j.Held
	m.Periods, m.Meaning, m.Warnings = len(c.Ends), c.Stamps, append(m.Warnings, c.Warnings...)

	j.members = slices.DeleteFunc(j.members, func(asset member) bool {
		unlisted := asset.group == nil || asset.group.From == asset.group.To
		if unlisted {
			m.OutOfRange = append(m.OutOfRange, asset.name)
		}
		if unlisted && (asset.group == nil || asset.group.FirstQuote() > c.Starts[0]) {
			m.Younger = append(m.Younger, asset.name)
		}
		return unlisted
	})
	m.WarnAboutListings(m.RangeWarnings())
	if j.dated() {
		j.date()
	} else {
		j.number()
	}
	return nil
}

// date gives the market its dates. Intraday stamps go back to the first asset's own
// clock, unless the end of summer time would put them out of order.
func (j *joiner) date() {
	c, m := j.calendar, j.market
	j.label = c.Date
	if c.Unit == timeline.None && j.clock.Set() {
		j.label = j.clock.Written
		for t := 1; t < len(c.Ends); t++ {
			if j.clock.Written(c.Ends[t]) <= j.clock.Written(c.Ends[t-1]) {
				j.label = c.Date
			}
		}
	}
	m.Stamps = make([]time.Time, len(c.Ends))
	for t, end := range c.Ends {
		m.Stamps[t] = j.dateOf(end)
		if t > 0 && c.Starts[t] != c.Ends[t-1] {
			if m.Restarts == nil {
				m.Restarts = map[time.Time]time.Time{}
			}
			m.Restarts[m.Stamps[t]] = j.dateOf(c.Starts[t])
		}
	}
	m.Start = j.dateOf(c.Starts[0])
}

// dateOf is zero for a start that is not known.
func (j *joiner) dateOf(t int64) time.Time {
	if t == calendar.Unknown {
		return time.Time{}
	}
	return time.UnixMicro(j.label(t)).UTC()
}
