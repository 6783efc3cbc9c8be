package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// settleOwners names the assets of scattered values, and keeps those that are wanted.
func (b *body) settleOwners(dates stamping) error {
	t, l, s := b.table, b.layout, b.scatter
	whole := tally{}
	for _, c := range b.tally {
		whole.percents += c.percents
		whole.firstWord, whole.firstCode = cmp.Or(whole.firstWord, c.firstFormula, c.firstWord), cmp.Or(whole.firstCode, c.firstCode)
	}
	former := b.followRenames(dates.times)
	ids, names := make([]string, len(s.owners)), make([]string, len(s.owners))
	for k, o := range s.owners {
		ids[k], names[k] = o.id, o.latestName(dates.times)
	}
	if len(names) == 1 && l.Nameless {
		names[0] = l.Picks[0].Asset
	}
	if l.ID == absent {
		ids = nil
	}
	t.Offered, t.Columns = Distinguish(layout.CleanNames(names), ids), nil

	var kept []*owner
	for k, o := range s.owners {
		c := whole
		if l.Shape == layout.Paired {
			c = b.tally[o.pick]
		}
		if b.Wanted != nil && !b.Wanted(t.Offered[k]) {
			continue
		} else if err := cmp.Or(c.firstFormula, c.firstWord); err != nil {
			return err
		}
		o.Percent, o.Code = c.percents > 0, c.firstCode
		kept, t.Names, t.Columns = append(kept, o), append(t.Names, t.Offered[k]), append(t.Columns, o.Column)
	}
	if !slices.ContainsFunc(s.owners, func(o *owner) bool { return o.count > 0 }) {
		return cmp.Or(whole.firstWord, b.errorf("%w", layout.ErrNoTable))
	}
	onePriceEach := !slices.ContainsFunc(s.owners, func(o *owner) bool { return o.count > 1 }) && l.Meaning == layout.Prices
	if onePriceEach && len(s.owners) > 2 && b.Alone && !b.Plain {
		return b.errorf("%s: each has one price, and a return needs two; give a file with several dates for each", layout.ListOfAssets)
	}
	if len(former) > 0 {
		t.Warnf("the ticker changes from %s to %s with no break in the dates, "+
			"so they were read as one asset (%s %s keeps them apart)",
			text.Few(former), t.Offered[0], message.Setting("IDColumn"), text.Quote(cmp.Or(l.Names[l.ID], "N")))
	}
	s.owners = kept
	return nil
}

func (o *owner) latestName(times []int64) string {
	if len(o.labels) == 0 {
		return o.id
	}
	return slices.MaxFunc(o.labels, func(a, b label) int {
		return cmp.Compare(max(times[a.first], times[a.last]), max(times[b.first], times[b.last]))
	}).name
}

// stretch is an owner's first and last value, with their times.
type stretch struct {
	*owner
	from, to    int64
	first, last float64
}

// mostRenames is how many tickers one asset's file is taken to have.
const mostRenames = 5

// followRenames makes one asset of a table whose few tickers follow each other without a
// break, as when a company is renamed. It returns the former tickers.
func (b *body) followRenames(times []int64) (former []string) {
	s := b.scatter
	namesAreFinal := b.layout.ID == absent || b.layout.Permanent || b.Plain
	if namesAreFinal || len(s.owners) < 2 || len(s.owners) > mostRenames {
		return nil
	}
	var chain []stretch
	for _, o := range s.owners {
		own := stretch{owner: o, from: math.MaxInt64, to: math.MinInt64}
		o.each(func(at *spot, value float64) {
			if times[at.row] < own.from {
				own.from, own.first = times[at.row], value
			}
			if times[at.row] > own.to {
				own.to, own.last = times[at.row], value
			}
		})
		if o.count == 0 {
			return nil
		}
		chain = append(chain, own)
	}
	slices.SortFunc(chain, func(p, q stretch) int { return cmp.Compare(p.from, q.from) })
	usualStep := float64(chain[len(chain)-1].to-chain[0].from) / float64(len(times)-1)
	for k, next := range chain[1:] {
		pause, move := float64(next.from-chain[k].to), next.first/chain[k].last
		priceJumps := b.layout.Meaning != layout.Returns && (move < 0.5 || move > 2)
		if pause <= 0 || pause > max(2.5*usualStep, calendar.LongWeekend) || priceJumps {
			return nil
		}
	}
	latest := chain[len(chain)-1].owner
	for _, earlier := range chain[:len(chain)-1] {
		former = append(former, earlier.id)
		latest.values, latest.places.chunks = append(latest.values, earlier.values...), append(latest.places.chunks, earlier.places.chunks...)
	}
	s.owners = []*owner{latest}
	return former
}

// pivot lays scattered values out as a matrix, and lets go of them as it does.
func (b *body) pivot(dates stamping) error {
	t, owners := b.table, b.scatter.owners
	// meant is what each stamp stands for, under each stamping that some asset has.
	var meant [calendar.Intraday + 1][]int64
	var used [calendar.Intraday + 1][]bool
	kinds := make([]calendar.Stamping, len(owners))
	var own []int32
	clocked := dates.hasClocks()
	for asset, o := range owners {
		own = own[:0]
		o.each(func(at *spot, _ float64) { own = append(own, at.row) })
		if clocked {
			kinds[asset] = dates.kindOf(own)
			b.adopt(dates, own, kinds[asset], t.Names[asset])
		}
		kind := kinds[asset]
		if meant[kind] == nil {
			meant[kind], used[kind] = make([]int64, len(dates.times)), make([]bool, len(dates.times))
		}
		for _, id := range own {
			if !used[kind][id] {
				meant[kind][id], used[kind][id] = dates.meant(int(id), kind, b.Clock), true
				t.Times = append(t.Times, meant[kind][id])
			}
		}
	}
	slices.Sort(t.Times)
	t.Times = slices.Compact(t.Times)
	for kind := range meant {
		for id, time := range meant[kind] {
			row, _ := slices.BinarySearch(t.Times, time)
			meant[kind][id] = int64(row)
		}
	}

	n := len(owners)
	if len(t.Times)*n > b.MaxCells {
		return TooMany(b.Name, b.MaxCells)
	} else if err := memory.Check(len(t.Times) * n); err != nil {
		return b.errorf("%w", err)
	}
	t.Values = slices.Repeat([]float64{math.NaN()}, len(t.Times)*n)
	lines := make([]int32, len(t.Times))
	var conflict error
	for asset, o := range owners {
		o.each(func(at *spot, value float64) {
			at.row = int32(meant[kinds[asset]][at.row])
			cell := &t.Values[int(at.row)*n+asset]
			if !math.IsNaN(*cell) && *cell != value && conflict == nil {
				conflict = t.conflict(asset, t.Times[at.row], [2]float64{*cell, value}, [2]int{int(lines[at.row]), int(at.line)})
			}
			*cell, lines[at.row] = value, at.line
		})
		o.values = nil
		if err := cmp.Or(conflict, b.file.Stopped()); err != nil {
			return err
		}
	}
	return nil
}
