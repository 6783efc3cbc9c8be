package table

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// body streams a table's rows into numbers.
type body struct {
	*reading
	*layout
	rows    *cell.Reader
	numbers numberReader
	table   *Table

	stamps []parse.Stamp
	owners owners
	tally  []tally // for each pick
	asides asides

	strays    []stray // the rows since the last row of data
	lastLine  int     // the last line that was not blank
	skipped   []string
	short     []int // the lines with too few cells
	nextTable int   // the line on which another table starts
	skipping  bool
}

// tally is what a column's cells have been, besides plain numbers.
type tally struct {
	words, codes, percents int
	firstWord, firstCode   error
}

func newBody(r *reading, rows *cell.Reader, h head, l *layout) *body {
	return &body{
		reading: r, layout: l, rows: rows,
		numbers: newNumberReader(h, r.settled, rows.Separator, r.countLines == nil),
		table:   &Table{File: r.Name},
		tally:   make([]tally, len(l.picks)),
		asides:  newAsides(l),
	}
}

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

// reserve refuses a file that is surely past the limit, and makes room for any other.
func (b *body) reserve() (lines int, err error) {
	if b.countLines == nil {
		return 0, nil
	}
	n := len(b.picks)
	most := b.MaxCells / n
	slack := max(1000, 1<<20/n) // titles, blank lines and other tables
	if lines, err = b.countLines(most + slack); err != nil {
		return 0, b.errorf("%w", err)
	}
	if lines > most+slack {
		return 0, TooMany(b.Name, b.MaxCells)
	}
	rows := min(lines, most+1)
	b.table.Values, b.table.lines = make([]float64, 0, rows*n), make([]int32, 0, rows)
	if b.date != absent {
		b.stamps = make([]parse.Stamp, 0, rows)
	}
	return lines, nil
}

func (b *body) stream(lines int) error {
	fast := b.canBeFast()
	for count := 0; b.nextTable == 0; count++ {
		if count%256 == 0 {
			if err := b.ctx.Err(); err != nil {
				return err
			}
			if b.Progress != nil {
				b.Progress(count, lines)
			}
		}
		row, err := b.rows.Next()
		if errors.Is(err, io.EOF) {
			return b.endStrays()
		} else if err != nil {
			return b.errorf("%w", err)
		}
		if !fast || len(b.strays) > 0 || !b.fastRow(row) {
			if err := b.slowRow(row); err != nil {
				return err
			}
		}
		if len(b.table.Values) > b.MaxCells {
			return TooMany(b.Name, b.MaxCells)
		}
	}
	return nil
}

// canBeFast reports whether rows are a label or two, then nothing but values to read.
func (b *body) canBeFast() bool {
	first, separator := b.picks[0], b.rows.Separator
	return !b.skipping && b.shape == Wide && first+len(b.picks) == len(b.names) && b.date < first &&
		b.clock == absent && b.month == absent && len(b.otherDates) == 0 && (first == 0 || b.date != absent || b.index == first-1) &&
		separator != cell.Spaces && separator != byte(b.numbers.mark) && (b.numbers.proved || separator == ',')
}

// fastRow takes a row of plain numbers without splitting it into cells.
func (b *body) fastRow(row cell.Row) bool {
	rest := row.Raw
	var stamp parse.Stamp
	for i := range b.picks[0] {
		end := bytes.IndexByte(rest, b.rows.Separator)
		ok := end > 0 && (i != b.index || rest[0]-'0' <= 9)
		if ok && i == b.date {
			stamp, ok = b.dateOf(rest[:end])
		}
		if !ok {
			return false
		}
		rest = rest[end+1:]
	}
	values := b.room()
	if len(rest) < len(values) || !parse.PlainRow(values, rest, b.rows.Separator, byte(b.numbers.mark)) {
		return false
	}
	b.lastLine = row.Line
	b.commit(row.Line, stamp)
	return true
}

// room is the space for the next row of values.
func (b *body) room() []float64 {
	t, n := b.table, len(b.picks)
	t.Values = slices.Grow(t.Values, n)
	return t.Values[len(t.Values):][:n]
}

// commit keeps the row that is in room.
func (b *body) commit(line int, stamp parse.Stamp) {
	t := b.table
	t.Values, t.lines = t.Values[:len(t.Values)+len(b.picks)], append(t.lines, int32(line))
	if b.date != absent {
		b.stamps = append(b.stamps, stamp)
	}
}
