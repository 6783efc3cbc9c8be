package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// joiner is the last stage: it lays the files' series on one calendar.
type joiner struct {
	Options
	stopped  func() error // the context's error
	market   *Market
	clock    calendar.Clock
	parts    []part
	offered  []string // every asset in the files, wanted or not
	members  []member
	calendar *calendar.Calendar
	// label turns one of the calendar's times into a date of the market.
	label func(t int64) int64
	// emptied is a file whose every column is a side file's.
	emptied string
	// sharesParts is set if another joiner will read the parts, so that they may not be overwritten.
	sharesParts bool
}

// part is one file's series.
type part struct {
	*series.Series
	times []int64 // of the rows up to the last that is wanted: the dates, or stand-ins for them
}

// member is an asset of the market, and where it comes from.
type member struct {
	name         string
	part, column int
	group        *calendar.Group // nil if it has no value
}

func (j *joiner) join() (*Market, error) {
	if len(j.parts) == 0 && j.emptied != "" {
		return nil, fmt.Errorf("%s: its only column is also named as a series beside the prices, which leaves no asset; give the prices too", j.emptied)
	}
	for _, step := range []func() error{j.chooseMembers, j.alignUndated, j.choosePeriods, j.keepOwnPeriods, j.assemble, j.fill} {
		if err := cmp.Or(step(), j.stopped()); err != nil {
			return nil, err
		}
	}
	j.market.offered = j.offered
	j.report()
	return j.market, nil
}

func (j *joiner) warnf(format string, args ...any) {
	message.Add(j.market, &j.market.Warnings, message.New(format, args...))
}

// files names the input in a message.
func (j *joiner) files() string {
	if len(j.parts) == 1 {
		return j.parts[0].File
	}
	return fmt.Sprintf("%s and %s", j.parts[0].File, text.Count(len(j.parts)-1, "other file"))
}

func (j *joiner) dated() bool { return j.parts[0].Times != nil }

// noAssetError is about a name in the selection that no file has.
type noAssetError struct{ name, problem string }

func (e noAssetError) Error() string { return "`Assets`: " + e.problem }

// chooseMembers names the assets and applies the selection.
func (j *joiner) chooseMembers() error {
	var names, tags []string
	for p, part := range j.parts {
		for column, name := range part.Names {
			j.members = append(j.members, member{part: p, column: column})
			names, tags = append(names, name), append(tags, cmp.Or(part.Format.Sheet, filepath.ToSlash(part.File)))
		}
	}
	if len(names) > layout.MaxAssets {
		return fmt.Errorf("%s: %w", j.files(), layout.ErrTooWide)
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
	for _, name := range rejoin(j.Assets, names) {
		i := text.Index(names, name)
		if i < 0 {
			return noAssetError{name, fmt.Sprintf("there is no asset %s; %s", text.Quote(name), text.Suggest(name, j.offered))}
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

// alignUndated numbers the rows of files without dates, which can only be joined
// row by row.
func (j *joiner) alignUndated() error {
	first := j.parts[0]
	for i := range j.parts {
		p := &j.parts[i]
		if (p.Times == nil) != (first.Times == nil) {
			return fmt.Errorf("%s and %s cannot be joined: only one of them has dates", first.File, p.File)
		}
		if p.Times != nil {
			continue
		}
		if a, b := first.Rows()-first.firstPeriod(), p.Rows()-p.firstPeriod(); a != b {
			return fmt.Errorf("%s and %s cannot be joined: they have no dates, and %d and %d periods", first.File, p.File, a, b)
		}
		p.times = make([]int64, p.Rows())
		for r := range p.times {
			p.times[r] = int64(r - p.firstPeriod())
		}
	}
	if first.Times == nil && len(j.parts) > 1 {
		j.warnf("the files have no dates, so they were joined row by row")
	}
	return nil
}

// choosePeriods makes the calendar, and keeps the assets that are listed on it.
func (j *joiner) choosePeriods() (err error) {
	if j.Frequency != "" && !j.dated() {
		return fmt.Errorf("%s: has no dates, so `Frequency` cannot apply", j.files())
	}
	options := calendar.Options{
		Undated: !j.dated(), Finished: len(j.parts) == 1 && j.parts[0].Layout.Exported && j.Frequency == "",
		KeepAll: j.Calendar == AllDates || j.Missing == Refuse, Common: j.Missing == Common,
		Frequency: calendar.UnitCalled(string(j.Frequency)),
	}
	options.From, options.To = j.bounds()
	err = calendar.ErrNoPeriod
	if groups := j.groups(); len(groups) > 0 {
		j.calendar, err = calendar.Build(groups, options)
	}
	if errors.Is(err, calendar.ErrNoPeriod) {
		return j.noPeriods()
	} else if err != nil {
		return fmt.Errorf("%s: %w", j.files(), err)
	}
	m, c := j.market, j.calendar
	m.PeriodsPerYear, m.LastFraction, m.Missing = cmp.Or(j.PeriodsPerYear, c.PerYear), c.LastFraction, j.Missing
	m.known.Meaning = timeline.Stamps{Unit: timeline.Unit(c.Unit), Opened: timeline.Unit(c.Opened)}
	message.Add(m, &m.Warnings, c.Warnings...)

	j.members = slices.DeleteFunc(j.members, func(asset member) bool {
		unlisted := asset.group == nil || asset.group.From == asset.group.To
		if unlisted {
			m.outOfRange = append(m.outOfRange, asset.name)
		}
		if unlisted && (asset.group == nil || asset.group.FirstQuote() > c.Starts[0]) {
			m.younger = append(m.younger, asset.name)
		}
		return unlisted
	})
	m.warnAboutListings(m.rangeWarnings())
	if j.dated() {
		j.date()
	}
	return nil
}

// bounds are the first and the last moment at which a period may end.
func (j *joiner) bounds() (from, to int64) {
	from, to = math.MinInt64, math.MaxInt64
	place := func(t time.Time) int64 {
		if micros := t.UnixMicro(); micros != parse.Midnight(micros) {
			return j.clock.Local(micros)
		}
		return t.UnixMicro()
	}
	if !j.From.IsZero() {
		from = place(j.From)
	}
	if !j.To.IsZero() {
		to = place(j.To)
		if j.To.UnixMicro() == parse.Midnight(j.To.UnixMicro()) {
			to += parse.Day - 1
		}
	}
	return from, to
}

// date gives the market its dates. Intraday stamps go back to the first asset's own
// clock, unless the end of summer time would put them out of order.
func (j *joiner) date() {
	c, m := j.calendar, j.market
	j.label = c.Date
	if c.Unit == calendar.None && j.clock.Set() {
		j.label = j.clock.Written
		for t := 1; t < len(c.Ends); t++ {
			if j.clock.Written(c.Ends[t]) <= j.clock.Written(c.Ends[t-1]) {
				j.label = c.Date
			}
		}
	}
	m.Dates = make([]time.Time, len(c.Ends))
	for t, end := range c.Ends {
		m.Dates[t] = j.dateOf(end)
		if t > 0 && c.Starts[t] != c.Ends[t-1] {
			m.restartAt(t, j.dateOf(c.Starts[t]))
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

func (j *joiner) noPeriods() error {
	p := j.parts[0]
	if (!j.From.IsZero() || !j.To.IsZero()) && p.Rows() > 0 {
		return fmt.Errorf("%s: no period ends between `From` and `To`; the dates run from %s to %s",
			j.files(), calendar.Format(p.Times[0]), calendar.Format(p.Times[p.Rows()-1]))
	}
	if j.Frequency != "" {
		return fmt.Errorf("%s: there is no whole period at `Frequency` %s; ask for a shorter one", j.files(), j.Frequency)
	}
	return fmt.Errorf("%s: there is no whole period; read as %s, an asset needs at least %s (`Kind`)",
		j.files(), p.Kind, text.Count(1+p.firstPeriod(), "value"))
}
