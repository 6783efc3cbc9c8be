package table

import (
	"fmt"
	"math"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/memory"
)

// scatter holds values that each have their own date and owner, until all dates are known.
type scatter struct {
	stamps   []parse.Stamp
	firstAt  [][2]int32 // the line and the column of each stamp's first use
	stampIDs map[parse.Stamp]int32

	owners   []*owner
	ownerIDs map[string]*owner
	meter    memory.Meter
	// unnumbered is set if a row of a table without dates has no number for its period.
	unnumbered bool
}

// owner is one asset's values.
type owner struct {
	Column
	id     string
	pick   int
	labels []label // its names, as they changed
	values [][]float64
	count  int
}

// label is a name that an asset bore, and the first and last stamp that gave it.
type label struct {
	name        string
	first, last int32
}

func newScatter() *scatter {
	return &scatter{stampIDs: map[parse.Stamp]int32{}, ownerIDs: map[string]*owner{}}
}

func (s *scatter) stampID(stamp parse.Stamp, line, column int) int32 {
	id, known := s.stampIDs[stamp]
	if !known {
		id = int32(len(s.stamps))
		s.stampIDs[stamp], s.stamps, s.firstAt = id, append(s.stamps, stamp), append(s.firstAt, [2]int32{int32(line), int32(column)})
	}
	return id
}

func (s *scatter) newOwner(id string, pick int, c Column) *owner {
	c.places = &places{}
	o := &owner{Column: c, id: id, pick: pick}
	s.owners, s.ownerIDs[id] = append(s.owners, o), o
	return o
}

func (o *owner) add(value float64, stamp int32, line int) {
	last := len(o.values) - 1
	if last < 0 || len(o.values[last]) == cap(o.values[last]) {
		size := min(max(8, o.count/4), 256)
		o.values, o.places.chunks = append(o.values, make([]float64, 0, size)), append(o.places.chunks, make([]spot, 0, size))
		last++
	}
	o.values[last], o.places.chunks[last] = append(o.values[last], value), append(o.places.chunks[last], spot{stamp, int32(line)})
	o.count++
}

// each visits an owner's values.
func (o *owner) each(visit func(at *spot, value float64)) {
	for c, chunk := range o.places.chunks {
		for k := range chunk {
			visit(&chunk[k], o.values[c][k])
		}
	}
}

func (o *owner) bear(name []byte, stamp int32) {
	if last := len(o.labels) - 1; last >= 0 && o.labels[last].name == string(name) {
		o.labels[last].last = stamp
	} else if len(name) > 0 {
		o.labels = append(o.labels, label{string(name), stamp, stamp})
	}
}

// scatterRow gives each value of the row in room to its owner.
func (b *body) scatterRow(line int, cells [][]byte, rowStamp parse.Stamp) error {
	l, s := b.layout, b.scatter
	for n, pick := range l.Picks {
		value, column := b.values[n], l.Dates.Column
		if b.Weights && math.IsNaN(value) && pick.Date == absent {
			value = 0 // so that its date is kept
		}
		o, err := b.ownerOf(line, cells, n)
		if err != nil {
			return err
		} else if o == nil {
			continue
		}
		if b.undatedLong() {
			b.addUndated(o, line, cells)
			continue
		}
		stamp := rowStamp
		var ok bool
		switch {
		case math.IsNaN(value) && (pick.Date != absent || l.DatedByColumn()):
			continue
		case l.DatedByColumn():
			column = pick.Column
			stamp, ok = l.Dates.OfColumn(rowStamp, pick)
			if !ok {
				return b.cellErrorf(line, column, "has a value on a day that the month does not have; move it to its day")
			}
		case pick.Date != absent:
			column = pick.Date
			stamp, ok = l.Dates.OfCell(layout.CellAt(cells, column))
			if !ok {
				return b.notADate(line, column, string(layout.CellAt(cells, column)))
			}
		}
		id := s.stampID(stamp, line, column)
		o.bear(layout.CellAt(cells, l.Label), id)
		if !math.IsNaN(value) {
			o.add(value, id, line)
			b.noteCurrency(&o.Column, cells, pick, value)
		}
	}
	b.count++
	if err := s.meter.Take(2 * len(l.Picks)); err != nil {
		return b.errorf("%w", err)
	}
	return nil
}

// ownerOf is the asset that pick n of a row belongs to. It is nil for an empty cell without one.
func (b *body) ownerOf(line int, cells [][]byte, n int) (*owner, error) {
	l, s := b.layout, b.scatter
	if l.ID == absent && l.Shape == layout.Across && l.FieldColumn == absent { // each row is an asset without a name
		if b.count == layout.MaxAssets {
			return nil, b.errorf("%w", layout.ErrTooWide)
		} else if b.count == len(s.owners) {
			s.newOwner(fmt.Sprintf("A%d", b.count+1), 0, b.table.Columns[0])
		}
		return s.owners[b.count], nil
	}
	if l.ID == absent {
		pick := l.Picks[n]
		if l.DatedByColumn() && s.ownerIDs[pick.Asset] != nil {
			return s.ownerIDs[pick.Asset], nil
		} else if l.DatedByColumn() || n == len(s.owners) {
			return s.newOwner(pick.Asset, n, b.table.Columns[n]), nil
		}
		return s.owners[n], nil
	}
	id := layout.CellAt(cells, l.ID)
	switch o := s.ownerIDs[string(id)]; {
	case o != nil:
		return o, nil
	case len(id) == 0 && math.IsNaN(b.values[n]):
		return nil, nil
	case len(id) == 0:
		return nil, b.cellErrorf(line, l.ID, "is empty, so the row belongs to no asset; fill it in, or remove the row")
	case len(s.owners) == layout.MaxAssets:
		return nil, b.errorf("%w", layout.ErrTooWide)
	}
	return s.newOwner(string(id), 0, b.table.Columns[0]), nil
}
