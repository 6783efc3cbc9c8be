package table

import (
	"bytes"
	"runtime"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/parallel"
)

// This file takes rows of plain numbers without splitting them into cells.

// batchBytes is how much text is parsed at once, on all cores.
const batchBytes = 1 << 20

// batch is rows that are read ahead, in the hope that all are plain.
type batch struct {
	text   []byte
	rows   []cell.Row
	stamps []parse.Stamp
	plain  []bool
	// streak is the bytes of the plain rows since the last other one. No more are read ahead,
	// so at most half of the work is done in vain.
	streak int
}

// canBeFast reports whether rows are a label or two, then nothing but values to read.
func (b *body) canBeFast() bool {
	l, separator := b.layout, b.rows.Separator
	first, dates := l.Picks[0].Column, l.Dates
	onlyValues := l.Shape == layout.Wide && first+len(l.Picks) == len(l.Names)
	simpleDates := dates.Column < first && dates.Clock == absent && dates.Month == absent && len(dates.Others) == 0
	labelled := first == 0 || b.dated() || l.Index == first-1
	plainNumbers := separator != cell.Spaces && separator != byte(b.numbers.Mark) && (b.numbers.Proved || separator == ',')
	return !b.skipping && !b.numbers.typed && onlyValues && simpleDates && labelled && plainNumbers
}

// parsePlain reads a row into values, if it is plain.
func (b *body) parsePlain(values []float64, rest []byte) (stamp parse.Stamp, ok bool) {
	l := b.layout
	for i := range l.Picks[0].Column {
		end := bytes.IndexByte(rest, b.rows.Separator)
		ok = end > 0 && (i != l.Index || rest[0]-'0' <= 9)
		if ok && i == l.Dates.Column {
			stamp, ok = l.Dates.OfCell(rest[:end])
		}
		if !ok {
			return stamp, false
		}
		rest = rest[end+1:]
	}
	return stamp, len(rest) >= len(values) && parse.PlainRow(values, rest, b.rows.Separator, byte(b.numbers.Mark))
}

// fastRows takes a row if it is plain, and then as many of the next as are.
func (b *body) fastRows(row cell.Row) bool {
	a := &b.ahead
	stamp, ok := b.parsePlain(b.room(), row.Raw)
	if !ok {
		a.streak = 0
		return false
	}
	b.commit(row.Line, stamp)
	a.streak += len(row.Raw)
	if a.streak < batchBytes/16 {
		return true
	}
	n, free := len(b.tally), b.table.Values[len(b.table.Values):cap(b.table.Values)]
	a.text, a.rows = b.rows.Ahead(a.text[:0], a.rows[:0], min(a.streak, batchBytes), len(free)/n)
	a.stamps, a.plain = append(a.stamps[:0], make([]parse.Stamp, len(a.rows))...), append(a.plain[:0], make([]bool, len(a.rows))...)
	parts := 4 * runtime.GOMAXPROCS(0)
	parallel.Each(parts, func(part int) {
		for r := part * len(a.rows) / parts; r < (part+1)*len(a.rows)/parts; r++ {
			a.stamps[r], a.plain[r] = b.parsePlain(free[r*n:][:n], a.rows[r].Raw)
		}
	})
	for r, row := range a.rows {
		if !a.plain[r] {
			b.rows.Unread(a.rows[r:]...)
			a.text, a.streak = nil, 0 // those rows keep the text
			break
		}
		b.commit(row.Line, a.stamps[r])
		a.streak += len(row.Raw)
	}
	return true
}
