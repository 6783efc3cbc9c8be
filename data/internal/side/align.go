package side

import (
	"math"
	"slices"
	"sort"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/timeline"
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

// align returns the series' value at each moment of a market. Before the market's own start, a
// series that does not reach so far has its first value.
//
// A value that is carried for more than one of the series' spacings gets a warning. It is an error
// if the series starts too late, or ends more than three spacings and a week too early.
func (q *quotes) align(line moments, rule matching) ([]float64, error) {
	pace := q.paceWithin(line)
	known := q.knownAt(pace.Stamps)
	values, warned := make([]float64, len(line.times)), false
	if !q.startsInTime(line, pace.cutoff(line, line.first, rule), rule) {
		return nil, q.tooShort(line)
	}
	k, last := 0, len(known)-1
	for i, moment := range line.times {
		for cutoff := pace.cutoff(line, i, rule); k < last && known[k+1] <= cutoff; k++ {
			if hasOwnValue := known[k] >= pace.Unit.Start(moment); hasOwnValue && known[k+1] > moment {
				break // a later value of the same unit counts only for lack of an earlier one
			}
		}
		values[i] = q.values[k]
		if i < line.first || moment <= known[k] {
			continue
		}
		carried, overAWeek := pace.spacingsBetween(known[k], moment, line.Unit), moment-known[k] > 7*timeline.OneDay
		switch atTheEnd := k == last && i == line.last(); {
		case atTheEnd && carried > 3 && overAWeek:
			return nil, q.tooShort(line)
		case atTheEnd && carried > 1:
			q.warnf("ends on %s, and the market needs it until %s, so its last value was kept",
				dayOf(q.times[k]), dayOf(moment))
		case k < last && carried > 1 && overAWeek && !warned:
			q.warnf("has no value between %s and %s, so the one before was kept",
				timeline.Format(q.times[k]), timeline.Format(q.times[k+1]))
			warned = true
		}
	}
	return values, nil
}

// knownAt is the last moment that each stamp stands for, and no later than the next stamp.
func (q *quotes) knownAt(stamps timeline.Stamps) []int64 {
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
// So for a market of returns, a yield or a price index may begin within the first period, and its first value
// serves there.
func (q *quotes) startsInTime(line moments, cutoff int64, rule matching) bool {
	switch first := q.times[0]; {
	case first <= cutoff:
		return true
	case q.startGuessed:
		return first-cutoff <= timeline.Nearby
	case !line.startGuessed || rule == sameClose || first > line.Unit.End(max(cutoff+1, line.times[0]+1)):
		return false
	}
	if rule == sameUnit && line.Unit >= timeline.Month {
		q.warnf("has no value from before the first period, so it counts only from %s", dayOf(q.times[0]))
	}
	return true
}

func (q *quotes) tooShort(line moments) error {
	return input.Errorf(q.Source.Name, "covers %s to %s, and the market needs %s to %s; give a longer file, "+
		"or shorten the market with %s or %s",
		dayOf(q.times[0]), dayOf(q.times[len(q.times)-1]), dayOf(line.times[line.first]),
		dayOf(line.times[line.last()]), message.Setting("From"), message.Setting("To"))
}

func dayOf(t int64) string { return timeline.Format(timeline.Midnight(t)) }

// pace is how often a series has a value.
type pace struct {
	timeline.Stamps
	spacing  float64 // the median, or a day if there is only one value
	weekends bool
}

// paceWithin goes by the part of the series that some moments cover, with enough around it to tell.
func (q *quotes) paceWithin(line moments) pace {
	const enough, least = 12, 3
	times := q.times
	if q.startGuessed {
		times = times[1:]
	}
	after := func(t int64) int { return sort.Search(len(times), func(k int) bool { return times[k] > t }) }
	to := min(len(times), max(least, after(line.times[line.last()])))
	times = times[max(0, min(after(line.times[line.first])-1, to-enough)):to]

	p := pace{Stamps: timeline.StampsOf(times), spacing: float64(timeline.OneDay)}
	p.weekends = slices.ContainsFunc(times, timeline.IsWeekend)
	if len(times) > 1 {
		p.spacing = timeline.MedianStep(times)
	}
	return p
}

// cutoff is the last moment whose value may count for moment i of a market.
func (p pace) cutoff(line moments, i int, rule matching) int64 {
	moment := line.times[i]
	monthlyOrCoarser, finer := p.Unit >= timeline.Month, p.Unit < line.Unit
	var byUnit bool
	switch {
	case rule == lastKnown: // a month's figure is known on its last trading day
		byUnit = p.Opened >= timeline.Month && line.Unit >= timeline.Month && p.Unit.Closes(moment)
	case rule == sameClose && finer && line.cutShort && i == line.last():
		byUnit = monthlyOrCoarser && p.Unit.Closes(moment)
	default:
		byUnit = monthlyOrCoarser || p.Unit == timeline.Week && line.Unit == timeline.Week
	}
	if byUnit {
		return p.Unit.End(moment)
	}
	return moment
}

// spacingsBetween measures a time in the series' own steps, for a market of some unit.
func (p pace) spacingsBetween(from, to int64, unit timeline.Unit) float64 {
	const month = 365.25 / 12 * float64(timeline.OneDay)
	daily := p.spacing < 1.5*float64(timeline.OneDay)
	switch {
	case p.Unit >= timeline.Month:
		return float64(timeline.MonthNumber(to)-timeline.MonthNumber(from)) / math.Round(p.spacing/month)
	case !daily || p.Unit == timeline.None && unit == timeline.None:
		return float64(to-from) / p.spacing
	case p.weekends:
		return float64((timeline.Midnight(to) - timeline.Midnight(from)) / timeline.OneDay)
	}
	return float64(weekdaysBetween(from, to))
}

// weekdaysBetween counts the weekdays after one time's date, up to and with another's.
func weekdaysBetween(from, to int64) int {
	days := (timeline.Midnight(to) - timeline.Midnight(from)) / timeline.OneDay
	count := 5 * int(days/7)
	for back := range days % 7 {
		if !timeline.IsWeekend(to - back*timeline.OneDay) {
			count++
		}
	}
	return count
}
