package table

import (
	"errors"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/memory"
)

const absent = layout.Absent

// body streams a table's rows into numbers: into the table's matrix, or if they are
// scattered, into a list for each asset.
type body struct {
	*reading
	layout  *layout.Layout
	rows    *cell.Reader
	numbers numberReader
	table   *Table

	stamps  []parse.Stamp // of the matrix's rows
	scatter *scatter
	values  []float64 // a scattered row
	tally   []tally   // for each pick
	count   int       // of the rows of data so far
	ahead   batch
	year    []byte   // the last that was written, where it has a column of its own
	fields  []string // the labels so far, where each row names its field

	nonData   []layout.NonDataRow // the rows since the last row of data
	lastLine  int                 // the last line that was not blank
	skipped   []string
	short     []int // the lines with too few cells
	nextTable int   // the line on which another table starts
	skipping  bool
	// numbersBeside counts the rows that have a number among the notes beside them.
	numbersBeside int
}

func newBody(r *reading, rows *cell.Reader, l *layout.Layout) *body {
	b := &body{
		reading: r, layout: l, rows: rows, numbers: numberReader{Decimals: l.Decimals, typed: r.serials != 0},
		table: &Table{File: r.Name, Layout: l}, tally: make([]tally, len(l.Picks)),
	}
	for _, pick := range l.Picks {
		b.table.Columns = append(b.table.Columns, Column{position: pick.Column + 1, Currency: pick.Currency})
	}
	if l.Scattered() {
		b.scatter, b.values = newScatter(), make([]float64, len(l.Picks))
	}
	return b
}

func (b *body) dated() bool { return b.layout.Dates.Column != absent }

// skip reads to the end of the table and keeps nothing.
func (b *body) skip() error {
	b.skipping = true
	return b.stream(0)
}

func (b *body) read() (*Table, error) {
	lines, err := b.reserve()
	if err == nil {
		err = b.stream(lines)
	}
	if err != nil {
		return nil, err
	}
	return b.table, b.finish()
}

// reserve refuses a text that is surely past the limits, and makes room for any other.
func (b *body) reserve() (lines int, err error) {
	if b.serials != 0 {
		return 0, nil
	}
	n := len(b.layout.Picks)
	most := b.MaxCells / n
	slack := max(1000, 1<<20/n) // titles, blank lines and other tables
	lines, err = b.file.CountLines(most + slack)
	if err != nil {
		return 0, b.errorf("%w", err)
	}
	if lines > most+slack {
		return 0, TooMany(b.Name, b.MaxCells)
	}
	if b.scatter != nil {
		return lines, nil
	}
	return lines, b.grow(min(lines, most+1))
}

// grow makes room for that many rows in all.
func (b *body) grow(rows int) error {
	t, n := b.table, len(b.layout.Picks)
	const bookkeeping = 4 // a row's stamp, time and line, in values
	if err := memory.Check(rows * n); err != nil {
		return b.errorf("%w", err)
	} else if err := memory.Check(rows * (n + bookkeeping)); err != nil {
		return b.errorf("with its dates, %w", err)
	}
	t.Values, t.lines.list = append(make([]float64, 0, rows*n), t.Values...), slices.Grow(t.lines.list, rows-len(t.lines.list))
	if b.dated() {
		b.stamps = slices.Grow(b.stamps, rows-len(b.stamps))
	}
	return nil
}

func (b *body) stream(lines int) error {
	fast := b.canBeFast()
	for count := 0; b.nextTable == 0; count++ {
		if due := count%256 == 0 || len(b.ahead.rows) > 0; due && b.Progress != nil {
			b.Progress(max(count, b.count), lines)
			b.ahead.rows = b.ahead.rows[:0]
		}
		row, err := b.rows.Next()
		if errors.Is(err, io.EOF) {
			return b.endNonData()
		} else if err != nil {
			return b.errorf("%w", err)
		}
		if t := b.table; b.scatter == nil && !b.skipping && len(t.Values) == cap(t.Values) {
			if err := b.grow(16 + b.count + b.count/2); err != nil {
				return err
			}
		}
		if !fast || len(b.nonData) > 0 || !b.fastRows(row) {
			if err := b.slowRow(row); err != nil {
				return err
			}
		}
		if b.count*len(b.tally) > b.MaxCells {
			return TooMany(b.Name, b.MaxCells)
		}
	}
	return nil
}

// room is the space for the next row of values.
func (b *body) room() []float64 {
	if b.scatter != nil {
		return b.values
	}
	return b.table.Values[len(b.table.Values):][:len(b.tally)]
}

// commit keeps the row that is in the matrix's room.
func (b *body) commit(line int, stamp parse.Stamp) {
	t := b.table
	t.Values, t.lines.list = t.Values[:len(t.Values)+len(b.tally)], append(t.lines.list, int32(line))
	b.count, b.lastLine = b.count+1, line
	if b.dated() {
		b.stamps = append(b.stamps, stamp)
	}
}
