// Package timeline says when a market's periods really begin and end. Whatever depends on time
// asks it: which week, month or year a period belongs to, how many payments fall before it, and
// what a yearly rate comes to over it.
package timeline

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"
)

// ErrNoDate is the fault of a period's number, where the periods go by dates.
var ErrNoDate = errors.New("not a date")

// Period is when one period runs. In a market without dates, it has only its Years.
type Period struct {
	// Start and End are the closes between which it really runs. If the market does not say when it
	// starts, the first Start is the last day of the unit before.
	Start, End time.Time
	// Stamp is its date as written, for labels.
	Stamp time.Time
	// Years is 1/PerYear, or less for a last period that is short.
	Years float64
}

// Dates are what a market says of its periods.
type Dates struct {
	Periods int
	// Stamps are the periods' ends as written, or nil. Start is the stamp before them, or zero.
	Stamps  []time.Time
	Start   time.Time
	PerYear float64
	// LastFraction is the part of a whole period that the last one covers, or zero if that is all.
	LastFraction float64
	Known
}

// Known is what the reader has found out, and the stamps do not show. The zero value knows nothing.
type Known struct {
	// Meaning is judged from the stamps if it has no Unit.
	Meaning Stamps
	// Restarts has, by its stamp, the start of each period that follows a time when nothing was listed.
	Restarts map[time.Time]time.Time
	// Skipped counts the periods of an undated input that come before the first.
	Skipped int
}

// Dated reports whether the periods have dates.
func (d Dates) Dated() bool { return d.Stamps != nil }

// EndsShort reports whether the last period is only a part of its unit.
func (d Dates) EndsShort() bool { return d.LastFraction > 0 }

// Number is the number of period t in its input, from 1.
func (d Dates) Number(t int) int { return d.Skipped + t + 1 }

// Stamp is the date of period t as written, or zero without dates.
func (d Dates) Stamp(t int) time.Time {
	if !d.Dated() {
		return time.Time{}
	}
	return d.Stamps[t]
}

// Label names period t: its stamp, with the time if the market has times, or else its Number.
func (d Dates) Label(t int) string {
	hasClock := func(stamp time.Time) bool { return !stamp.Equal(stamp.Truncate(24 * time.Hour)) }
	switch {
	case !d.Dated():
		return strconv.Itoa(d.Number(t))
	case slices.ContainsFunc(d.Stamps[max(0, t-1):min(t+2, len(d.Stamps))], hasClock):
		return d.Stamps[t].Format(clockLayout)
	}
	return d.Stamps[t].Format(time.DateOnly)
}

// When is Label for use in a sentence: "2024-01-31", or "period 7".
func (d Dates) When(t int) string {
	if !d.Dated() {
		return "period " + d.Label(t)
	}
	return d.Label(t)
}

// Elapsed is the length of the first so many periods, in whole ones.
func (d Dates) Elapsed(periods int) float64 {
	if d.EndsShort() && periods == d.Periods {
		return float64(periods-1) + d.LastFraction
	}
	return float64(periods)
}

// Years is the length of the periods from ≤ t < to.
func (d Dates) Years(from, to int) float64 { return (d.Elapsed(to) - d.Elapsed(from)) / d.PerYear }

// Compound is the return that a yearly rate comes to over the periods from ≤ t < to.
func (d Dates) Compound(rate float64, from, to int) float64 {
	return math.Expm1(math.Log1p(rate) * d.Years(from, to))
}

// Growths is what 1 becomes in each period at a yearly rate.
func (d Dates) Growths(rate float64) []float64 {
	growths := slices.Repeat([]float64{math.Pow(1+rate, 1/d.PerYear)}, d.Periods)
	if d.EndsShort() {
		growths[d.Periods-1] = math.Pow(1+rate, d.Years(d.Periods-1, d.Periods))
	}
	return growths
}

// Timeline is a market's periods. Several goroutines may use it. It must not be changed.
type Timeline struct {
	Dates
	// closes has the real end of each period, and then that of the coming one. It is nil without dates.
	closes []int64
	// spacing is the usual length of a period.
	spacing func() float64
	// months has the MonthNumber of each close.
	months func() []int
	// weekStart is how many days before Monday the market's week begins.
	weekStart int64
	// opensMonth is set if the first period is known to be the first of its month.
	opensMonth bool
}

// New makes the timeline of some dates.
func New(d Dates) *Timeline {
	l := &Timeline{Dates: d}
	if !d.Dated() {
		l.months = sync.OnceValue(l.evenMonths)
		return l
	}
	written := make([]int64, 0, d.Periods+2)
	if !d.Start.IsZero() {
		written = append(written, moment(d.Start))
	}
	for _, stamp := range d.Stamps {
		written = append(written, moment(stamp))
	}
	if l.Meaning.Unit == None {
		l.Meaning = StampsOf(written)
		l.Meaning.Opened = max(l.Meaning.Opened, d.Meaning.Opened)
	}
	for i, stamp := range written {
		written[i] = l.Meaning.Close(stamp)
	}
	l.closes = written[len(written)-d.Periods:]
	l.spacing = sync.OnceValue(func() float64 { return l.usualSpacing(written) })
	l.weekStart, l.closes = l.findWeekStart(), append(l.closes, l.comingClose())
	l.months = sync.OnceValue(l.monthsOfCloses)
	return l
}

// moment is a time on its own clock.
func moment(t time.Time) int64 {
	_, offset := t.Zone()
	return t.UnixMicro() + int64(offset)*1e6
}

// Even is a timeline without dates that lasts some years. Its last period may be short.
func Even(years, perYear float64) *Timeline {
	periods := countBefore(years, perYear)
	d := Dates{Periods: periods, PerYear: perYear}
	if fraction := years*perYear - float64(periods-1); fraction < 1-1e-6 {
		d.LastFraction = fraction
	}
	return New(d)
}

// Period is period t, from 0.
func (l *Timeline) Period(t int) Period {
	p := Period{Years: l.Years(t, t+1)}
	if l.Dated() {
		p.Start, p.End, p.Stamp = Time(l.startOf(t)), Time(l.closes[t]), l.Stamps[t]
	}
	return p
}

func (l *Timeline) startOf(t int) int64 {
	start, known := l.startAsWritten(t)
	switch {
	case known:
		return l.Meaning.Close(moment(start))
	case l.Meaning.Unit == None:
		return l.closes[0] - 1
	}
	return l.Meaning.Unit.Start(l.closes[0]) - OneDay
}

func (l *Timeline) startAsWritten(t int) (start time.Time, known bool) {
	switch {
	case l.FollowsGap(t):
		return l.Restarts[l.Stamps[t]], true
	case t > 0:
		return l.Stamps[t-1], true
	}
	return l.Start, !l.Start.IsZero()
}

// FollowsGap reports whether period t starts later than the one before it ends.
func (l *Timeline) FollowsGap(t int) bool {
	if len(l.Restarts) == 0 || t < 1 || t >= l.Periods {
		return false
	}
	_, found := l.Restarts[l.Stamps[t]]
	return found
}

// Slice is the timeline of the periods from ≤ t < to.
func (l *Timeline) Slice(from, to int) *Timeline {
	part := *l
	part.Periods = to - from
	if to < l.Periods {
		part.LastFraction = 0
	}
	part.months = func() []int { return l.months()[from : to+1] }
	if !l.Dated() {
		part.Skipped += from
		return &part
	}
	part.Stamps, part.closes = l.Stamps[from:to:to], l.closes[from:to+1]
	part.Start, _ = l.startAsWritten(from)
	if from > 0 {
		part.opensMonth = MonthNumber(l.closes[from]) != MonthNumber(l.closes[from-1])
	}
	return &part
}

// FirstEndingFrom is the first period that really ends at or after a time, or the number of periods.
func (l *Timeline) FirstEndingFrom(date time.Time) int {
	t, _ := slices.BinarySearch(l.closes[:l.Periods], moment(date))
	return t
}
