// Package calendar is the reader's sixth stage: from the dates on which assets are
// quoted, it decides which dates end a period, who is listed in each, and who is halted.
// It sees no prices.
//
// Its one rule is that nothing trades at a price that nobody quoted. In order, it keeps
// one date in each unit of the coarsest frequency that matters, counts an asset whose last
// quote is merely late as listed, drops the dates of holidays, and leaves longer holes as
// halts. Times are in the unit of [timeline.OneDay].
package calendar

import (
	"errors"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Options choose among the rules.
type Options struct {
	// Undated says that the times are only the numbers of rows.
	Undated bool
	// Finished says that the rows are already the periods of a market.
	Finished bool
	// KeepAll keeps holidays, and without a Frequency every date.
	KeepAll bool
	// Frequency asks for a unit at least as large as the data's.
	Frequency timeline.Unit
	// Common keeps only the periods in which every asset is listed.
	Common bool
	// From and To enclose the ends of the periods that are wanted.
	From, To int64
}

// Calendar is a market's periods.
type Calendar struct {
	// Each period runs from the last quotes at or before its Start to those at or before
	// its End. The first Start is [Unknown] if the input begins with a return.
	Starts, Ends []int64
	// Earlier are the starts of the periods before From. The last of those ends at the first Start.
	Earlier []int64
	// Stamps has the unit in which one date was kept.
	timeline.Stamps
	PerYear float64
	// LastFraction is the part of its unit that the last period covers, or zero if that is all of it.
	LastFraction float64
	Warnings     message.List
}

// Unknown is the start of a return that has no date before it.
const Unknown = math.MinInt64

// Date is the date that a period's start or end goes by.
func (c *Calendar) Date(t int64) int64 {
	if c.Unit == timeline.None {
		return t
	}
	return timeline.Midnight(t)
}

// The reasons for having no periods.
var (
	ErrNoPeriod = errors.New("no asset has a whole period")
	ErrNoCommon = message.Errorf("there is no period in which all assets are listed (%s); choose some with %s",
		message.Setting("Missing").To("common"), message.Setting("Assets"))
)

// builder is the state between the rules.
type builder struct {
	Options
	Calendar
	groups []*Group
	// own is the unit of the assets' own quotes.
	own timeline.Unit

	// dates are the candidates for the end of a period. The first is Unknown.
	dates []int64
	// latest is the last of all quotes.
	latest int64
	// wanted is the first of them that From allows.
	wanted int
	// dropped marks those that end no period, for being holidays.
	dropped     []bool
	anyHolidays bool

	times  []int64 // scratch for a group's quotes
	quoted []bool  // scratch for a group's presence at each date
}

// Build makes the calendar, and fills in each group's life on it. A group with no whole
// period is left with From = To.
func Build(groups []*Group, options Options) (*Calendar, error) {
	b := &builder{Options: options, groups: groups}
	if err := b.chooseDates(); err != nil {
		return nil, err
	}
	if b.wanted == len(b.dates) {
		return nil, ErrNoPeriod
	}
	b.findLives()
	b.dropHolidays()
	if err := b.cutPeriods(); err != nil {
		return nil, err
	}
	b.PerYear = TradingDays
	if !b.Undated {
		b.measureLastPeriod()
		b.measureYear()
		b.warnOfSpacing()
	}
	return &b.Calendar, nil
}

func (b *builder) warnf(format string, args ...any) {
	b.Warnings.Addf(format, args...)
}

// at is the first of the dates at or after t, or their number.
func (b *builder) at(t int64) int {
	i, _ := slices.BinarySearch(b.dates, t)
	return i
}

// closeOf is when the period of a stamp really ends. A last quote in mid-week ends that week early.
func (b *builder) closeOf(t int64) int64 { return min(b.Close(t), b.Close(b.latest)) }

// unitStart is the start of the unit in which the period of a stamp really ends.
func (b *builder) unitStart(t int64) int64 { return b.Unit.Start(b.closeOf(t)) }
