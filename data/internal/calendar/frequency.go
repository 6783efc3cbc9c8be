package calendar

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

const (
	// leastQuotes is how many an asset needs to count toward the frequency.
	leastQuotes = 3
	// endOfDay is the time at which a bare date stands beside intraday stamps.
	endOfDay = timeline.OneDay - int64(time.Second/time.Microsecond)
)

// measured is what a group's own quotes show.
type measured struct {
	quoteCount int
	showsUnit  bool          // it has enough quotes to count toward the frequency
	spacing    float64       // the median
	unit       timeline.Unit // the largest for which it is coarse
	listedTime float64       // summed over its assets
	intraday   bool
	weekdays   [7]bool
	// opensUnit is set if each stamp is the first day of its unit, and stands for the last.
	opensUnit bool
}

func (b *builder) measure(g *Group) {
	b.times = g.quotes(b.times[:0])
	g.quoteCount = len(b.times)
	for _, t := range b.times {
		g.intraday, g.weekdays[timeline.Weekday(t)] = g.intraday || t != timeline.Midnight(t), true
	}
	// A short window borrows some quotes from before it.
	const enough = 12
	first, _ := slices.BinarySearch(b.times, b.From)
	own := b.times[max(0, min(first-1, len(b.times)-enough)):]
	if len(own) < 2 {
		return
	}
	g.spacing = timeline.MedianStep(own)
	g.unit, g.opensUnit = timeline.UnitOf(g.spacing), timeline.OpensUnit(own, timeline.UnitOf(g.spacing))
	g.listedTime = float64(len(g.Names)) * float64(own[len(own)-1]-max(own[0], b.From)+1)
	g.showsUnit = len(own) >= leastQuotes && g.listedTime > 0
}

// coarse reports whether a group is quoted no more than once in a unit. That takes a median spacing of 0.9 days
// for a day, 6 for a week, 26 for a month, 80 for a quarter and 300 for a year, and [leastQuotes] quotes.
func (g *Group) coarse(unit timeline.Unit) bool { return g.showsUnit && g.unit >= unit }

// ownUnit is the largest unit whose coarse assets make up a tenth of all listed time.
func (b *builder) ownUnit() timeline.Unit {
	for unit := timeline.Year; unit > timeline.None; unit-- {
		var coarse, all float64
		for _, g := range b.groups {
			if g.coarse(unit) {
				coarse += g.listedTime
			}
			if g.showsUnit {
				all += g.listedTime
			}
		}
		if coarse > 0 && 10*coarse >= all {
			return unit
		}
	}
	return timeline.None
}

// chooseDates brings the assets to one frequency.
func (b *builder) chooseDates() error {
	own := timeline.None
	if !b.Undated && !b.Finished {
		for _, g := range b.groups {
			b.measure(g)
		}
		if !b.KeepAll || b.Frequency != timeline.None {
			own = b.ownUnit()
		}
		if b.Frequency != timeline.None && b.Frequency < own {
			return message.Errorf("%s: the quotes of %s are only %s; ask for that or longer, or leave them out with %s",
				message.Setting("Frequency").To(b.Frequency),
				text.Few(b.namesOf(func(g *Group) bool { return g.coarse(own) })), own, message.Setting("Assets"))
		}
		b.own, b.Unit = own, max(own, b.Frequency)
		b.restamp()
	}

	all := b.datesOf(func(*Group) bool { return true })
	if len(all) > 0 {
		b.latest = all[len(all)-1]
	}
	b.dates = append([]int64{Unknown}, b.oneInEachUnit(all)...)
	b.wanted = max(1, b.at(b.From))
	for len(b.dates) > b.wanted && b.Date(b.dates[len(b.dates)-1]) > b.To {
		b.dates = b.dates[:len(b.dates)-1]
	}
	first, _ := slices.BinarySearch(all, b.From)
	kept := len(b.dates) - b.wanted
	if b.Frequency == timeline.None && b.Unit != timeline.None && kept < len(all)-first {
		b.warnf("%s: quoted %s, so one date a %s was kept for all assets, %s of %s (%s keeps every date)",
			text.Few(b.namesOf(func(g *Group) bool { return g.coarse(own) })), own, own.Noun(), text.Grouped(kept),
			text.Grouped(len(all)-first), message.Setting("Calendar").To("all"))
	}
	return nil
}

func (b *builder) namesOf(chosen func(*Group) bool) (names []string) {
	for _, g := range b.groups {
		if chosen(g) {
			names = append(names, g.Names...)
		}
	}
	return names
}

// restamp moves stamps to the moments that they stand for. Where all assets stamp alike
// there is nothing to match, and the dates stay as the user knows them.
// Otherwise a Monday moves to its Friday, or to its Sunday if some asset has weekly or finer quotes on weekends.
// Beside intraday data, a date without a time stands for the end of its day.
func (b *builder) restamp() {
	first := b.groups[max(0, slices.IndexFunc(b.groups, func(g *Group) bool { return g.showsUnit }))]
	differ := slices.ContainsFunc(b.groups, func(g *Group) bool {
		return g.showsUnit && (g.opensUnit != first.opensUnit || g.unit != first.unit)
	})
	beside := slices.ContainsFunc(b.groups, func(g *Group) bool { return g.intraday })
	if !differ && !beside && first.opensUnit {
		b.Opened = first.unit
	}
	lastDay := lastWeekday
	if slices.ContainsFunc(b.groups, (*Group).hasWeekends) {
		lastDay = timeline.Unit.LastDay
	}
	type move struct {
		times *int64
		rows  int
		unit  timeline.Unit
	}
	moved := map[move][]int64{}
	for _, g := range b.groups {
		key, clock := move{&g.Times[0], len(g.Times), timeline.Day}, int64(0)
		switch {
		case !differ || b.Unit == timeline.None:
		case g.showsUnit && g.opensUnit:
			key.unit = g.unit
		case !g.showsUnit && timeline.OpensUnit(g.quotes(nil), b.Unit):
			key.unit = b.Unit
		}
		if beside {
			clock = endOfDay
		}
		if g.intraday || key.unit == timeline.Day && !beside {
			continue
		}
		if moved[key] == nil {
			for _, t := range g.Times {
				moved[key] = append(moved[key], lastDay(key.unit, t)+clock)
			}
		}
		g.Times = moved[key]
	}
}

// hasWeekends reports whether weekly or finer quotes fall on a Saturday or a Sunday.
func (g *Group) hasWeekends() bool {
	return g.unit <= timeline.Week && (g.weekdays[time.Saturday] || g.weekdays[time.Sunday])
}

// lastWeekday is the last day of the unit that holds t, except that a week ends on its Friday.
func lastWeekday(unit timeline.Unit, t int64) int64 {
	if unit == timeline.Week {
		return timeline.Stamps{Opened: unit}.Close(unit.Start(t))
	}
	return unit.LastDay(t)
}

// datesOf lists the dates on which any of the chosen groups has a value.
func (b *builder) datesOf(chosen func(*Group) bool) (dates []int64) {
	var spare []int64
	for _, g := range b.groups {
		if !chosen(g) {
			continue
		}
		b.times = g.quotes(b.times[:0])
		if b.Finished {
			b.times = append(b.times[:0], g.Times...)
		}
		if !slices.Equal(b.times, dates) {
			dates, spare = union(spare[:0], dates, b.times), dates
		}
	}
	return dates
}

// oneInEachUnit keeps the last date of a coarse asset in each unit, or where none has
// one, the last of all. A date belongs to the unit in which its period really ends.
func (b *builder) oneInEachUnit(all []int64) (kept []int64) {
	if b.Unit == timeline.None {
		return all
	}
	coarse := b.datesOf(func(g *Group) bool { return g.coarse(b.Unit) })
	for len(all) > 0 {
		next := b.Unit.LastDay(b.closeOf(all[0])) + timeline.OneDay
		var last int64
		for _, list := range []*[]int64{&all, &coarse} {
			for len(*list) > 0 && b.closeOf((*list)[0]) < next {
				last, *list = (*list)[0], (*list)[1:]
			}
		}
		kept = append(kept, last)
	}
	return kept
}
