package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// owners records whose each row of a long table is.
type owners struct {
	numbers map[string]int32
	ids     []string
	labels  [][]label // for each asset, its names as they changed
	of      []int32   // for each row
}

// label is a name that an asset bore, and the first and last row that gave it.
type label struct {
	name        string
	first, last int
}

// add records a row, and returns the number of assets so far.
func (o *owners) add(id, name []byte, row int) int {
	n, ok := o.numbers[string(id)]
	if !ok {
		if o.numbers == nil {
			o.numbers = map[string]int32{}
		}
		n = int32(len(o.ids))
		o.numbers[string(id)], o.ids, o.labels = n, append(o.ids, string(id)), append(o.labels, nil)
	}
	o.of = append(o.of, n)
	if labels := o.labels[n]; len(labels) > 0 && labels[len(labels)-1].name == string(name) {
		labels[len(labels)-1].last = row
	} else if len(name) > 0 {
		o.labels[n] = append(labels, label{string(name), row, row})
	}
	return len(o.ids)
}

// names gives each asset its latest name. Where two have the same, their ids tell them apart.
func (o *owners) names(times []int64) []string {
	names := slices.Clone(o.ids)
	for n, labels := range o.labels {
		if len(labels) > 0 {
			names[n] = slices.MaxFunc(labels, func(a, b label) int {
				return cmp.Compare(max(times[a.first], times[a.last]), max(times[b.first], times[b.last]))
			}).name
		}
	}
	return Distinguish(cleanNames(names), o.ids)
}

// pivotLong turns the rows of a long table, one value each, into a column an asset.
func (b *body) pivotLong(zones []parse.Zone) error {
	t, owner := b.table, b.owners.of
	t.Offered = b.owners.names(t.Times)
	if len(t.Offered) == 1 && b.fields[b.id] == unknown {
		t.Offered = b.assets // a column that never changes names nothing
	}

	column, currencies := make([]int, len(t.Offered)), t.Currencies
	t.Names, t.Currencies = nil, nil
	for n, name := range t.Offered {
		if column[n] = absent; b.Wanted == nil || b.Wanted(name) {
			column[n], t.Names, t.Currencies = len(t.Names), append(t.Names, name), append(t.Currencies, currencies[n])
		}
	}
	for r := range owner {
		owner[r] = int32(column[owner[r]])
	}
	t.positions = slices.Repeat(t.positions[:1], len(t.Names))
	return b.pivot(owner, zones)
}

// pivot lays out a table that has one value a row, given the asset of each.
func (b *body) pivot(owner []int32, zones []parse.Zone) error {
	t := b.table
	values, times, lines := t.Values, t.Times, t.lines
	used := func(r int) bool { return owner[r] != absent && !math.IsNaN(values[r]) }
	if hasClocks(times) {
		rows := make([][]int32, len(t.Names))
		for r := range times {
			if used(r) {
				rows[owner[r]] = append(rows[owner[r]], int32(r))
			}
		}
		for asset, own := range rows {
			stamping := stampingOf(times, zones, own)
			b.restamp(zones, own, stamping)
			b.noteStamping(stamping, t.Names[asset])
		}
	}
	distinct := map[int64]int{}
	for r, time := range times {
		if used(r) {
			distinct[time] = 0
		}
	}
	n := len(t.Names)
	if len(distinct)*n > b.MaxCells {
		return TooMany(b.Name, b.MaxCells)
	}
	t.Times = make([]int64, 0, len(distinct))
	for time := range distinct {
		t.Times = append(t.Times, time)
	}
	slices.Sort(t.Times)
	for row, time := range t.Times {
		distinct[time] = row
	}

	t.Values, t.lines = slices.Repeat([]float64{math.NaN()}, len(t.Times)*n), make([]int32, len(t.Times)*n)
	t.linePerValue = true
	for r, v := range values {
		if !used(r) {
			continue
		}
		row, asset := distinct[times[r]], int(owner[r])
		before, line := t.Row(row)[asset], t.Line(row, asset)
		t.Row(row)[asset], t.lines[row*n+asset] = v, lines[r]
		if line > 0 && before != v {
			return t.conflict(row, asset, v, before, line)
		}
	}
	return nil
}
