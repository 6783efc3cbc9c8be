package join

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/memory"
	"github.com/bsm-backtest/backtest/internal/message"
)

// assemble lays the members' relatives out by period. One file is rearranged in place,
// so that a large market is never in memory twice.
func (j *joiner) assemble() error {
	m, n, periods := j.market, len(j.members), len(j.calendar.Ends)
	if n*periods > j.Tables.MaxCells {
		return table.TooMany(j.files(), j.Tables.MaxCells)
	}
	var tracks []*track
	byTimes := map[*int64]*track{}
	for i, member := range j.members {
		p, g := j.parts[member.part], member.group
		m.Assets = append(m.Assets, member.name)
		listing := market.Listing{From: g.From, To: g.To, Currency: p.Columns[member.column].Currency}
		m.Listings = append(m.Listings, listing)
		for _, halt := range g.Halts {
			m.Halts = append(m.Halts, market.Halt{Asset: i, From: halt.From, To: halt.To})
			m.Listings[i].Gaps += halt.To - halt.From
		}
		k := byTimes[&g.Times[0]]
		if k == nil || k.Series != p.Series {
			k = &track{Series: p.Series, times: g.Times}
			byTimes[&g.Times[0]], tracks = k, append(tracks, k)
		}
		k.columns, k.assets = append(k.columns, member.column), append(k.assets, i)
	}
	m.SortHalts()

	// The earlier periods come first in one matrix, as many as there is room for.
	earlier := j.calendar.Earlier
	earlier = earlier[max(0, len(earlier)+periods-j.Tables.MaxCells/n):]
	inPlace := len(tracks) == 1 && len(j.parts) == 1 && !j.sharesParts
	if !inPlace && len(earlier) > 0 && memory.Check(n*(len(earlier)+periods)) != nil {
		earlier = nil
	}
	starts, ends := j.calendar.Starts, j.calendar.Ends
	if len(earlier) > 0 {
		starts, ends = slices.Concat(earlier, starts), slices.Concat(earlier[1:], starts[:1], ends)
	}

	if inPlace || len(tracks) == 1 && len(earlier) == 0 && !j.sharesParts {
		m.Relatives = tracks[0].Values[:n*len(ends)]
	} else if err := memory.Check(n * len(ends)); err != nil {
		return message.InFile(j.files(), err)
	} else {
		m.Relatives = make([]float64, n*len(ends))
	}
	for _, k := range tracks {
		if err := j.stopped(); err != nil {
			return err
		}
		k.lay(m, starts, ends)
	}
	split := n * len(earlier)
	j.keepEarlier(m.Relatives[:split:split], earlier)
	m.Relatives = m.Relatives[split:]
	return nil
}

// track is the members of one file whose rows stand for the same times.
type track struct {
	*series.Series
	times           []int64
	columns, assets []int // of each member, in the file and in the market

	row int // the next to read
	// levels are the last prices, or the products of the relatives since the period's start.
	levels []float64
}

// lay writes the members' relatives into the market. A period without a quote gets 1,
// and one before a first price NaN. It reads each row before it can overwrite it.
func (k *track) lay(m *market.Market, starts, ends []int64) {
	prices := k.Kind == series.Prices
	plainCloses := k.plainCloses(ends[len(ends)-1])
	k.levels = slices.Repeat([]float64{math.NaN()}, len(k.columns))
	base := slices.Repeat([]float64{1}, len(k.columns))
	whole := !prices && len(k.assets) == len(m.Assets) && len(k.columns) == len(k.Names) && slices.IsSorted(k.columns)
	for t, end := range ends {
		k.advance(starts[t])
		out := m.Row(t)
		if whole && k.oneFullRow(end) {
			copy(out, k.Row(k.row))
			k.row++
			continue
		}
		if prices {
			copy(base, k.levels)
		} else {
			copy(k.levels, base)
		}
		k.advance(end)
		for c, i := range k.assets {
			out[i] = k.levels[c] / base[c]
		}
	}
	for c, i := range k.assets {
		if prices && k.levels[c] > 0 {
			m.Listings[i].Price = k.levels[c]
		}
		if isWorthless := k.levels[c] == 0; plainCloses[c] > 0 && !isWorthless {
			m.Listings[i].Price = plainCloses[c]
		}
	}
}

// plainCloses has, for each member, the plain close beside its last value up to a time, or zero.
func (k *track) plainCloses(until int64) []float64 {
	closes := make([]float64, len(k.columns))
	if !k.HasNotes(layout.PlainClose) {
		return closes
	}
	rows, _ := slices.BinarySearch(k.times, until+1)
	for c, column := range k.columns {
		row := rows - 1
		for row >= 0 && math.IsNaN(k.Row(row)[column]) {
			row--
		}
		if row >= 0 {
			closes[c] = k.Note(layout.PlainClose, row, column)
		}
	}
	return closes
}

// oneFullRow reports whether the period up to end is the next row, which has no hole.
func (k *track) oneFullRow(end int64) bool {
	alone := k.row < len(k.times) && k.times[k.row] <= end && (k.row+1 == len(k.times) || k.times[k.row+1] > end)
	return alone && !hasHole(k.Row(k.row))
}

// advance takes in the rows up to a time.
func (k *track) advance(until int64) {
	prices := k.Kind == series.Prices
	for ; k.row < len(k.times) && k.times[k.row] <= until; k.row++ {
		row := k.Row(k.row)
		for c, column := range k.columns {
			if v := row[column]; math.IsNaN(v) {
				continue
			} else if prices {
				k.levels[c] = v
			} else {
				k.levels[c] *= v
			}
		}
	}
}
