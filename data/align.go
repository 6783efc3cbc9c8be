package data

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// This file is the one place where the dates of a series meet those of a market.

// matching is which of a series' values belongs to a moment at which a period starts or ends.
type matching int

const (
	// lastKnown is the last value that was known then. It suits a yield or an exchange rate.
	lastKnown matching = iota
	// sameUnit gives a monthly or coarser series' value to every date in its month, quarter or
	// year. It suits a price index.
	sameUnit
	// sameClose is sameUnit, and goes by the week too, but a finer series never runs past the
	// end of a period that was cut short. It suits a benchmark.
	sameClose
)

// timeline is the moments at which a market's periods start and end.
type moments struct {
	calendar.Stamps
	// written are the dates as the market has them, and real the moments that they stand for.
	written, real []int64
	// first is the place of the market's start. Those before it are of [Market.Earlier].
	first int
	// startGuessed is set if the market does not say when it starts, and cutShort if its last
	// period is only part of a unit.
	startGuessed, cutShort bool
}

// timeline needs a market with dates. An unknown start is the end of the unit before the first period's.
func (m *Market) timeline() moments {
	line := moments{Stamps: m.stampsOfDates(), first: m.earlierPeriods(), startGuessed: m.Start.IsZero(), cutShort: m.LastFraction > 0}
	start, dates := m.Start, m.Dates
	if earlier := m.Earlier(); earlier != nil {
		start, dates = earlier.Start, slices.Concat(earlier.Dates, dates)
	}
	line.written = micros(slices.Concat([]time.Time{start}, dates))
	line.real = make([]int64, len(line.written))
	for i, t := range line.written {
		line.real[i] = line.End(t)
	}
	if start.IsZero() {
		line.real[0] = line.Unit.Start(line.written[1]) - 1
		line.written[0] = line.real[0]
	}
	return line
}

// stampsOfDates is what the reader found, or for a market from elsewhere what its dates show.
func (m *Market) stampsOfDates() calendar.Stamps {
	meaning := m.Timeline().Meaning
	return calendar.Stamps{Unit: calendar.Unit(meaning.Unit), Opened: calendar.Unit(meaning.Opened)}
}

func micros(dates []time.Time) []int64 {
	times := make([]int64, len(dates))
	for i, date := range dates {
		times[i] = date.UnixMicro()
	}
	return times
}

// starts is the timeline without the end of the last period.
func (l moments) starts() moments {
	l.written, l.real, l.cutShort = l.written[:len(l.written)-1], l.real[:len(l.real)-1], false
	return l
}

// ends is the timeline without the start of the first period.
func (l moments) ends() moments {
	l.written, l.real, l.startGuessed = l.written[1:], l.real[1:], false
	return l
}

func (l moments) last() int { return len(l.real) - 1 }

// withinUnit is a real moment, kept from leaving its month by a week that runs into the next.
func (l moments) withinUnit(i int) int64 {
	if l.Unit < calendar.Month {
		return l.real[i]
	}
	return min(l.real[i], l.Unit.End(l.written[i]))
}

// align returns the series' value at each moment of a timeline. Before the market's own start, a
// series that does not reach so far has its first value.
//
// A value that is carried for more than one of the series' spacings gets a warning. It is an error
// if the series starts too late, or ends more than three spacings and a week too early.
func (q *quotes) align(line moments, rule matching) ([]float64, error) {
	pace := q.paceWithin(line)
	known := q.knownAt(pace.Stamps)
	values, warned := make([]float64, len(line.real)), false
	if !q.startsInTime(line, pace.cutoff(line, line.first, rule), rule) {
		return nil, q.tooShort(line)
	}
	k, last := 0, len(known)-1
	for i, moment := range line.real {
		for cutoff := pace.cutoff(line, i, rule); k < last && known[k+1] <= cutoff; k++ {
			if hasOwnValue := known[k] >= pace.Unit.Start(moment); hasOwnValue && known[k+1] > moment {
				break // a later value of the same unit counts only for lack of an earlier one
			}
		}
		values[i] = q.values[k]
		if i < line.first || moment <= known[k] {
			continue
		}
		carried, overAWeek := pace.spacingsBetween(known[k], line.withinUnit(i), line.Unit), moment-known[k] > 7*parse.Day
		switch atTheEnd := k == last && i == line.last(); {
		case atTheEnd && carried > 3 && overAWeek:
			return nil, q.tooShort(line)
		case atTheEnd && carried > 1:
			q.warnf("ends on %s, and the market needs it until %s, so its last value was kept", dayOf(q.times[k]), dayOf(moment))
		case k < last && carried > 1 && overAWeek && !warned:
			q.warnf("has no value between %s and %s, so the one before was kept", calendar.Format(q.times[k]), calendar.Format(q.times[k+1]))
			warned = true
		}
	}
	return values, nil
}

// knownAt is the last moment that each stamp stands for, and no later than the next stamp.
func (q *quotes) knownAt(stamps calendar.Stamps) []int64 {
	known := make([]int64, len(q.times))
	for k, t := range q.times {
		known[k] = stamps.End(t)
		if k > 0 && t > q.times[k-1] {
			known[k-1] = min(known[k-1], known[k])
		}
	}
	return known
}

// startsInTime reports whether the series has a value for the market's start. If that start is only
// a guess, or the series' own is, nearly is enough.
func (q *quotes) startsInTime(line moments, cutoff int64, rule matching) bool {
	switch first := q.times[0]; {
	case first <= cutoff:
		return true
	case q.startGuessed:
		return first-cutoff <= calendar.Nearby
	case !line.startGuessed || rule == sameClose || first > line.Unit.End(max(cutoff+1, line.real[0]+1)):
		return false
	}
	if rule == sameUnit && line.Unit >= calendar.Month {
		q.warnf("has no value from before the first period, so it counts only from %s", dayOf(q.times[0]))
	}
	return true
}

func (q *quotes) tooShort(line moments) error {
	return fmt.Errorf("%s: covers %s to %s, and the market needs %s to %s; give a longer file, or shorten the market with `From` or `To`",
		q.Source.Name, dayOf(q.times[0]), dayOf(q.times[len(q.times)-1]), dayOf(line.real[line.first]), dayOf(line.real[line.last()]))
}

func dayOf(t int64) string { return calendar.Format(parse.Midnight(t)) }

// pace is how often a series has a value.
type pace struct {
	calendar.Stamps
	spacing  float64 // the median, or a day if there is only one value
	weekends bool
}

// paceWithin goes by the part of the series that a timeline covers, with enough around it to tell.
func (q *quotes) paceWithin(line moments) pace {
	const enough, least = 12, 3
	times := q.times
	if q.startGuessed {
		times = times[1:]
	}
	after := func(t int64) int { return sort.Search(len(times), func(k int) bool { return times[k] > t }) }
	to := min(len(times), max(least, after(line.real[line.last()])))
	times = times[max(0, min(after(line.real[line.first])-1, to-enough)):to]

	p := pace{Stamps: calendar.StampsOf(times), spacing: float64(parse.Day), weekends: slices.ContainsFunc(times, calendar.IsWeekend)}
	if len(times) > 1 {
		p.spacing = calendar.MedianStep(times)
	}
	return p
}

// cutoff is the last moment whose value may count for moment i of a timeline.
func (p pace) cutoff(line moments, i int, rule matching) int64 {
	moment := line.withinUnit(i)
	monthlyOrCoarser, finer := p.Unit >= calendar.Month, p.Unit < line.Unit
	var byUnit bool
	switch {
	case rule == lastKnown: // a month's figure is known on its last trading day
		byUnit = p.Opened >= calendar.Month && line.Unit >= calendar.Month && p.Unit.Closes(moment)
	case rule == sameClose && finer && line.cutShort && i == line.last():
		byUnit = monthlyOrCoarser && p.Unit.Closes(moment)
	default:
		byUnit = monthlyOrCoarser || p.Unit == calendar.Week && line.Unit == calendar.Week
	}
	if byUnit {
		return p.Unit.End(moment)
	}
	return line.real[i]
}

// spacingsBetween measures a time in the series' own steps, for a market of some unit.
func (p pace) spacingsBetween(from, to int64, market calendar.Unit) float64 {
	const month = 365.25 / 12 * float64(parse.Day)
	daily := p.spacing < 1.5*float64(parse.Day)
	switch {
	case p.Unit >= calendar.Month:
		return float64(calendar.MonthsBetween(from, to)) / math.Round(p.spacing/month)
	case !daily || p.Unit == calendar.None && market == calendar.None:
		return float64(to-from) / p.spacing
	case p.weekends:
		return float64((parse.Midnight(to) - parse.Midnight(from)) / parse.Day)
	}
	return float64(calendar.WeekdaysBetween(from, to))
}
