package calendar

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// cutPeriods makes a period of each two neighbouring dates that were kept, if it is
// wanted and something is listed in it.
func (b *builder) cutPeriods() error {
	var kept []int // the start of the first period, then the end of each
	for date, dropped := range b.dropped {
		if !dropped && date < b.wanted {
			kept = kept[:0]
		}
		if !dropped {
			kept = append(kept, date)
		}
	}
	start := kept[0]
	b.list(kept)
	if !slices.ContainsFunc(b.groups, (*Group).listed) {
		return ErrNoPeriod
	}
	if b.Common {
		all := count(b.used(kept))
		kept = b.commonPart(kept)
		if len(kept) < 2 {
			return ErrNoCommon
		}
		b.list(kept)
		if len(kept)-1 < all {
			b.warnf("%s kept %s, in which all assets are listed",
				message.Setting("Missing").To("common"), text.Count(len(kept)-1, "period"))
		}
	}

	// number maps a place in kept to the periods before it.
	used, number := b.used(kept), make([]int, len(kept))
	b.Starts, b.Ends = make([]int64, 0, count(used)), make([]int64, 0, count(used))
	for k, inUse := range used {
		if inUse {
			b.Starts, b.Ends = append(b.Starts, b.dates[kept[k]]), append(b.Ends, b.dates[kept[k+1]])
		}
		number[k+1] = len(b.Ends)
	}
	for _, g := range b.groups {
		if g.listed() {
			b.findHalts(g, kept, number)
		}
		g.From, g.To = number[g.From], number[g.To]
	}
	b.findEarlier(start)
	return nil
}

func (g *Group) listed() bool { return g.From < g.To }

// list sets each group's From and To as places in kept. An asset can first be bought at
// a date on which it has a quote, and is held through the period that has its last.
func (b *builder) list(kept []int) {
	periods := len(kept) - 1
	for _, g := range b.groups {
		g.From, g.To = 0, 0
		if g.first < 0 {
			continue
		}
		quoted := b.presence(g, nil)
		from := slices.IndexFunc(kept, func(date int) bool { return quoted[date] })
		to, _ := slices.BinarySearch(kept, g.end)
		to = min(to, periods)
		if from >= 0 && from < to {
			g.From, g.To = from, to
		}
	}
}

// used marks the periods in which something is listed.
func (b *builder) used(kept []int) []bool {
	arrivals, used := make([]int32, len(kept)), make([]bool, len(kept)-1)
	for _, g := range b.groups {
		arrivals[g.From]++
		arrivals[g.To]--
	}
	listed := int32(0)
	for k := range used {
		listed += arrivals[k]
		used[k] = listed > 0
	}
	return used
}

// commonPart starts at the first date on which every asset has a quote, and ends with
// the first delisting.
func (b *builder) commonPart(kept []int) []int {
	lacking, end := make([]bool, len(kept)), len(kept)
	for _, g := range b.groups {
		if !g.listed() {
			continue
		}
		quoted := b.presence(g, nil)
		for k, date := range kept {
			lacking[k] = lacking[k] || !quoted[date]
		}
		end = min(end, g.To+1)
	}
	if start := slices.Index(lacking[:end], false); start >= 0 {
		return kept[start:end]
	}
	return nil
}

func (b *builder) findHalts(g *Group, kept, number []int) {
	quoted := b.presence(g, nil)
	// A quote from early in the last unit values the asset, but is no price to order at.
	final := len(b.dates) - 1
	outdated := len(b.times) > 0 && b.Unit != timeline.None && !g.Lost &&
		b.dates[final]-b.times[len(b.times)-1] > lateQuote
	for k := g.From; k < g.To; k++ {
		date, t := kept[k+1], number[k]
		if !g.hole(quoted, date) && (!outdated || date != final || !quoted[date]) {
			continue
		}
		if last := len(g.Halts) - 1; last >= 0 && g.Halts[last].To == t {
			g.Halts[last].To++
		} else {
			g.Halts = append(g.Halts, Span{t, t + 1})
		}
	}
}
