package table

import (
	"cmp"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/layout"
)

// This file keeps where each value stood in its file, in little memory.

// lines has the line of each row: as a list, or once that is seen to be regular, as a rule.
type lines struct {
	list        []int32
	first, step int32
}

func (l *lines) at(row int) int {
	if l.list == nil {
		return int(l.first + l.step*int32(row))
	}
	return int(l.list[row])
}

func (l *lines) compact() {
	if len(l.list) < 2 {
		return
	}
	l.first, l.step = l.list[0], l.list[1]-l.list[0]
	for row, line := range l.list {
		if line != l.first+l.step*int32(row) {
			return
		}
	}
	l.list = nil
}

// spot is a value's line and its row, or before the rows are known the number of its stamp.
type spot struct{ row, line int32 }

// places are one asset's spots, in chunks, so that growing copies nothing.
type places struct {
	chunks [][]spot
	sorted []spot // by row, once a line has been asked for
}

func (p *places) line(row int) int {
	if p.chunks != nil {
		p.sorted, p.chunks = slices.Concat(p.chunks...), nil
		slices.SortFunc(p.sorted, func(a, b spot) int { return cmp.Compare(a.row, b.row) })
	}
	if at, found := slices.BinarySearchFunc(p.sorted, int32(row), func(s spot, row int32) int { return cmp.Compare(s.row, row) }); found {
		return int(p.sorted[at].line)
	}
	return 0
}

// Line is the line of the file that holds a value, or 0 if none does.
func (t *Table) Line(row, asset int) int {
	if p := t.Columns[asset].places; p != nil {
		return p.line(row)
	}
	return t.lines.at(row)
}

// note is kept by its value's place in the file, which sorting does not change.
type note struct {
	line, column int32
	value        float64
}

// HasNotes reports whether any value has a note of that kind.
func (t *Table) HasNotes(kind layout.Note) bool { return len(t.notes[kind]) > 0 }

// Note returns a value's note of that kind, or zero.
func (t *Table) Note(kind layout.Note, row, asset int) float64 {
	place := note{line: int32(t.Line(row, asset)), column: int32(t.Columns[asset].position)}
	i, found := slices.BinarySearchFunc(t.notes[kind], place, func(a, b note) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.column, b.column))
	})
	if !found {
		return 0
	}
	return t.notes[kind][i].value
}
