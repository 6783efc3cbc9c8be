package join

import (
	"hash/maphash"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/series"
)

// groups tells the calendar when each member is quoted. Members of one file that are
// quoted alike share a group, so a table without holes costs no more than one asset.
func (j *joiner) groups() (groups []*calendar.Group) {
	type likeness struct {
		part, firstReturn int
		quotes            uint64
		lost              bool
		resumes           int64
	}
	known, seed := map[likeness]*calendar.Group{}, maphash.MakeSeed()
	quoted := make([][]calendar.Rows, len(j.parts))
	for i := range j.members {
		m := &j.members[i]
		p := j.parts[m.part]
		if quoted[m.part] == nil {
			quoted[m.part] = p.quotedRows()
		}
		g := p.group(m.column, quoted[m.part][m.column])
		if g == nil {
			continue
		}
		key := likeness{part: m.part, firstReturn: g.FirstReturn, lost: g.Lost, resumes: g.Resumes}
		for _, word := range g.Quoted {
			key.quotes = maphash.Comparable(seed, [2]uint64{key.quotes, word})
		}
		if same := known[key]; same != nil && slices.Equal(same.Quoted, g.Quoted) {
			g = same
		} else {
			known[key], groups = g, append(groups, g)
		}
		m.group, g.Names = g, append(g.Names, m.name)
	}
	return groups
}

// quotedRows marks, for each column, the rows on which it has a quote.
func (p part) quotedRows() []calendar.Rows {
	columns, full := make([]calendar.Rows, len(p.Names)), calendar.NewRows(len(p.times))
	for i := range columns {
		columns[i] = calendar.NewRows(len(p.times))
	}
	marked := p.HasNotes(layout.Stale)
	for r := range p.times {
		if !marked && !hasHole(p.Row(r)) {
			full.Add(r)
			continue
		}
		for i, v := range p.Row(r) {
			if !math.IsNaN(v) && (!marked || p.Note(layout.Stale, r, i) == 0) {
				columns[i].Add(r)
			}
		}
	}
	for _, column := range columns {
		for w := range column {
			column[w] |= full[w]
		}
	}
	return columns
}

// hasHole reports whether a row of checked values has a NaN. Their sum tells soonest.
func hasHole(row []float64) bool { return math.IsNaN(floats.Sum(row)) }

// group describes one column, or is nil if that has no value.
func (p part) group(column int, quoted calendar.Rows) *calendar.Group {
	missing := func(r int) bool { return math.IsNaN(p.Row(r)[column]) }
	first, last := 0, len(p.times)-1
	for first <= last && missing(first) {
		first++
	}
	if first > last {
		return nil
	}
	for missing(last) {
		last--
	}
	g := &calendar.Group{Times: p.times, Quoted: quoted, FirstReturn: first, Lost: p.Row(last)[column] == 0}
	if p.Kind == series.Prices {
		g.FirstReturn = -1
	}
	if r := p.Resumes[column]; r > 0 {
		g.Resumes = p.allTimes[r]
	} else if p.HasNotes(layout.Stale) && p.Note(layout.Stale, last, column) != 0 {
		g.Resumes = math.MaxInt64
	}
	return g
}
