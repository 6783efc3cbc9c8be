package calendar

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

const (
	// lateQuote is how old an asset's last quote may be for it to count as listed.
	lateQuote = 7 * timeline.OneDay
	// twoWeeks of quotes show on which weekdays an asset trades.
	twoWeeks = 10
)

// life is a group's place among the builder's dates.
type life struct {
	// opens is the date on which the period of its first return starts, or −1.
	opens int
	// first and last are the dates of its first and last quote; first is −1 without any.
	first, last int
	// end is the date that closes its last period. It is past last if a quote came too
	// late for its own unit's date, or if the asset goes on.
	end int
	// goesOn is set if it is still listed after the last date, and late if that is only
	// because its last quote is recent.
	goesOn, late bool
}

// presence marks the dates at which a group has a quote. If stale is set, it is told of
// the quotes that are much older than the date that they are given for.
func (b *builder) presence(g *Group, stale func(date int)) []bool {
	b.quoted = slices.Grow(b.quoted[:0], len(b.dates))[:len(b.dates)]
	clear(b.quoted)
	if g.opens >= 0 {
		b.quoted[g.opens] = true
	}
	b.times = g.quotes(b.times[:0])
	for k, d := 0, 0; k < len(b.times); k++ {
		t := b.times[k]
		for d < len(b.dates) && b.dates[d] < t {
			d++
		}
		if d == len(b.dates) {
			break
		}
		latest := k+1 == len(b.times) || b.times[k+1] > b.dates[d]
		if !latest || t != b.dates[d] && b.closeOf(t) < b.unitStart(b.dates[d]) {
			continue
		}
		b.quoted[d] = true
		if stale != nil && b.Date(b.dates[d])-b.Date(t) > timeline.Nearby && k+1 < len(b.times) {
			stale(d)
		}
	}
	return b.quoted
}

// hole reports whether a listed group has no quote at a date.
func (g *Group) hole(quoted []bool, date int) bool {
	return !quoted[date] && date > g.first && (date < g.end || g.goesOn)
}

func (b *builder) findLives() {
	stale := make([]bool, len(b.dates))
	var laggards []string
	for _, g := range b.groups {
		lags := false
		g.opens = b.opening(g)
		b.findLife(g, b.presence(g, func(date int) {
			if date >= b.wanted {
				stale[date], lags = true, true
			}
		}))
		if lags {
			laggards = append(laggards, g.Names...)
		}
	}
	if len(laggards) > 0 {
		b.warnf("%s: on %s the quote is more than 4 days older than the others' in its %s, "+
			"so a strategy may trade at a price that was gone; a longer %s makes that matter less",
			text.Few(laggards), text.Count(count(stale), "date"), b.Unit.Noun(), message.Setting("Frequency"))
	}
}

func count(marks []bool) (n int) {
	for _, marked := range marks {
		if marked {
			n++
		}
	}
	return n
}

// findLife comes straight after presence, whose quotes it reads.
func (b *builder) findLife(g *Group, quoted []bool) {
	final := len(b.dates) - 1
	g.first = slices.Index(quoted, true)
	if g.first < 0 {
		return
	}
	for g.last = final; !quoted[g.last]; {
		g.last--
	}
	g.end, g.goesOn = g.last, g.Resumes != 0
	if len(b.times) > 0 {
		newest := b.times[len(b.times)-1]
		g.end = min(b.at(newest), final)
		recent := b.dates[final]-newest <= lateQuote || g.last == final-1
		g.late = recent && g.last < final && !g.Lost && !b.Undated && !b.Finished
	}
	g.goesOn = g.goesOn || g.late
	if g.goesOn {
		g.end = final
	}
}

// opening finds the date on which the period of a group's first return starts.
func (b *builder) opening(g *Group) int {
	if g.FirstReturn < 0 {
		return -1
	}
	first := g.Times[g.FirstReturn]
	date := b.at(first)
	switch {
	case date == len(b.dates):
		return -1
	case g.spacing == 0:
		return date - 1
	case g.unit < b.Unit:
		// Its returns fill the unit only if the day before the first lies outside it.
		before := g.stampBefore(first)
		if b.closeOf(before) >= b.unitStart(b.dates[date]) || date > 1 && before > b.dates[date-1] {
			return -1
		}
		return date - 1
	case g.unit >= timeline.Week && g.unit > b.Unit:
		return b.nearest(first-int64(g.spacing), date-1)
	}
	// Beside a market that is open on other days, it starts on one of its own.
	if g.unit == timeline.Day && g.quoteCount >= twoWeeks {
		for before := date - 1; before > 0 && first-b.dates[before] <= lateQuote; before-- {
			if g.weekdays[timeline.Weekday(b.dates[before])] {
				return before
			}
		}
	}
	return date - 1
}

// stampBefore estimates the stamp before a group's first.
func (g *Group) stampBefore(first int64) int64 {
	before := first - int64(g.spacing)
	for tries := 0; g.unit == timeline.Day && !g.weekdays[timeline.Weekday(before)] && tries < 7; tries++ {
		before -= timeline.OneDay
	}
	return before
}

// nearest is the date, up to latest, that is closest to t. Well before all, it is Unknown.
func (b *builder) nearest(t int64, latest int) int {
	after := b.at(t)
	switch {
	case after > latest:
		return latest
	case after == 1 && b.dates[1]-t > timeline.Nearby:
		return 0
	case after > 1 && t-b.dates[after-1] < b.dates[after]-t:
		return after - 1
	}
	return after
}
