package calendar

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

const (
	// shortHole is the most that the quotes around a holiday lie apart.
	shortHole = 14 * timeline.OneDay
	// LongWeekend is the longest usual pause in daily data.
	LongWeekend = float64(5 * timeline.OneDay)
	// fewDates is the share of all dates that may go for the holidays of a few assets.
	fewDates = 0.02
)

// shortHoles calls visit for each date at which a group has a hole that is short.
func (b *builder) shortHoles(g *Group, visit func(date int)) {
	if g.first < 0 {
		return
	}
	quoted := b.presence(g, nil)
	visitBetween := func(before, after int) {
		for date := before + 1; date < after; date++ {
			visit(date)
		}
	}
	before := g.first
	for date := g.first + 1; date <= g.last; date++ {
		if !quoted[date] {
			continue
		}
		if before > 0 && date > before+1 && b.dates[date]-b.dates[before] <= shortHole {
			visitBetween(before, date)
		}
		before = date
	}
	if resumesSoon := g.Resumes != 0 && g.Resumes-shortHole <= b.dates[before]; g.late || resumesSoon {
		visitBetween(before, len(b.dates))
	}
}

// dropHolidays drops the dates on which a tenth of the listed assets have a short hole,
// and the other dates with one if they are few.
// It drops none if fewer than two would remain.
func (b *builder) dropHolidays() {
	b.dropped = make([]bool, len(b.dates))
	if b.KeepAll || b.Undated || b.Finished {
		return
	}
	closed, arrivals := make([]int32, len(b.dates)), make([]int32, len(b.dates)+1)
	for _, g := range b.groups {
		if assets := int32(len(g.Names)); g.first >= 0 {
			arrivals[g.first] += assets
			arrivals[g.end+1] -= assets
			b.shortHoles(g, func(date int) { closed[date] += assets })
		}
	}
	listed, others := int32(0), 0
	for date := range b.dates {
		listed += arrivals[date]
		b.dropped[date] = closed[date] > 0 && 10*closed[date] >= listed
		if closed[date] > 0 && !b.dropped[date] && date >= b.wanted {
			others++
		}
	}
	if float64(others) <= fewDates*float64(len(b.dates)-b.wanted) {
		for date := range b.dates {
			b.dropped[date] = closed[date] > 0
		}
	}

	gone := count(b.dropped[b.wanted:])
	stay := len(b.dates) - b.wanted - gone
	if hasStart := b.wanted > 1 || arrivals[0] > 0; hasStart {
		stay++
	}
	if stay < 2 {
		clear(b.dropped)
	} else if gone > 0 {
		b.anyHolidays = true
		b.warnOfHolidays(gone)
	}
}

func (b *builder) warnOfHolidays(gone int) {
	type absentee struct {
		name  string
		dates int
	}
	var all []absentee
	for _, g := range b.groups {
		dates := 0
		b.shortHoles(g, func(date int) {
			if b.dropped[date] && date >= b.wanted {
				dates++
			}
		})
		for _, name := range g.Names {
			if dates > 0 {
				all = append(all, absentee{name, dates})
			}
		}
	}
	slices.SortStableFunc(all, func(p, q absentee) int { return cmp.Compare(q.dates, p.dates) })
	names := make([]string, len(all))
	for i, a := range all {
		names[i] = fmt.Sprintf("%s on %s", text.Short(a.name, 30), text.Grouped(a.dates))
	}
	// The dates after the last one that is kept have no next period.
	last := len(b.dates) - 1
	for b.dropped[last] {
		last--
	}
	atTheEnd := len(b.dates) - 1 - last
	effect, advice := "their moves count in the next period", message.Plain("")
	switch {
	case atTheEnd >= gone:
		effect = "the market ends before that, on " + timeline.Format(b.Date(b.dates[last]))
	case atTheEnd > 0:
		effect = "the market ends on " + timeline.Format(b.Date(b.dates[last])) +
			", and the moves of the earlier ones count in the next period"
	}
	if b.Unit < timeline.Week && atTheEnd < gone {
		advice = message.New(". Markets with different holidays may close hours apart, "+
			"so a strategy that reacts to the last period sees the future, though fixed weights do not; "+
			"for such a strategy, try %s", message.Setting("Frequency").To("weekly"))
	}
	b.warnf("%s of %s left out for lack of a quote (%s); %s (%s keeps them)%v",
		text.Grouped(gone), text.Count(len(b.dates)-b.wanted, "date"), text.Few(names), effect,
		message.Setting("Calendar").To("all"), advice)
}
