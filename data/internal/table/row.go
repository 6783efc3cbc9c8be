package table

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

func at(cells [][]byte, column int) []byte {
	if column >= 0 && column < len(cells) {
		return cells[column]
	}
	return nil
}

// slowRow takes any row, cell by cell.
func (b *body) slowRow(row cell.Row) error {
	cells := b.rows.Cells(row)
	if blank(cells) {
		return nil
	}
	gap := row.Line > b.lastLine+1
	b.lastLine = row.Line
	stamp, isData := b.recognise(cells)
	if !isData || len(b.strays) > 0 {
		row = b.rows.Keep(row)
		if taken, err := b.amongStrays(row, isData, gap); taken || err != nil {
			return err
		}
		cells = b.rows.Cells(row)
	}
	if b.skipping || b.date != absent && len(cells) == b.date+1 && b.date < b.picks[0] {
		return nil
	}
	if err := b.checkRow(row.Line, cells); err != nil {
		return err
	}

	values := b.room()
	for n, i := range b.picks {
		values[n] = b.value(n, row.Line, at(cells, i))
	}
	if !b.numbers.proved && b.numbers.watch(cells) {
		b.settled = b.numbers.mark
		return errOtherMark
	}
	if b.shape == Long {
		if len(at(cells, b.id)) == 0 && math.IsNaN(values[0]) {
			return nil
		} else if len(at(cells, b.id)) == 0 {
			return b.cellError(row.Line, b.id, "is empty, so the row belongs to no asset")
		}
		if b.owners.add(cells[b.id], at(cells, b.label), len(b.stamps)) > MaxAssets {
			return TooWide(b.Name)
		}
	}
	b.noteAsides(row.Line, cells, values)
	b.commit(row.Line, stamp)
	return nil
}

// recognise reports whether cells are a row of data, and reads its date.
func (b *body) recognise(cells [][]byte) (stamp parse.Stamp, ok bool) {
	if b.date == absent {
		if b.index != absent && parse.Classify(cells[b.index]) != parse.Numeric || isTotal(string(cells[0])) {
			return stamp, false
		}
		return stamp, b.hasValue(cells)
	}
	written := at(cells, b.date)
	if b.month != absent {
		written = bytes.Join([][]byte{written, at(cells, b.month), at(cells, b.day)}, []byte("-"))
		return parse.Date(written)
	}
	stamp, ok = b.dateOf(written)
	if clock := at(cells, b.clock); ok && len(clock) > 0 {
		stamp.Clock, stamp.Zone, ok = clockOf(clock)
	}
	return stamp, ok
}

func (b *body) hasValue(cells [][]byte) bool {
	return slices.ContainsFunc(b.picks, func(i int) bool { return parse.Classify(at(cells, i)) == parse.Numeric })
}

func (b *body) dateOf(written []byte) (parse.Stamp, bool) {
	if b.numbering == 0 {
		if stamp, ok := parse.Date(written); ok || b.countLines != nil {
			return stamp, ok
		}
	}
	for _, mark := range []parse.Mark{parse.Point, parse.Comma} {
		if v, _, ok := parse.Number(written, mark); ok {
			serial := parse.Serial // a workbook can mix dates stored as text with real ones
			if b.from1904 {
				serial = parse.Serial1904
			}
			return cmp.Or(b.numbering, serial).Date(v)
		}
	}
	return parse.Date(written)
}

// clockOf reads a time from a column of its own: 09:30, or 93000.
func clockOf(written []byte) (time.Duration, parse.Zone, bool) {
	if isWhole(string(written)) && len(written) <= 6 {
		s := fmt.Sprintf("%06s", written)
		written = []byte(s[:2] + ":" + s[2:4] + ":" + s[4:])
	}
	return parse.Clock(written)
}

// checkRow holds a row to the header's width, and its dates to each other.
func (b *body) checkRow(line int, cells [][]byte) error {
	width := len(b.names)
	if len(cells) > width && !blank(cells[width:]) {
		advice := "; remove the extra cells or name their columns"
		if b.rows.Separator == ',' {
			advice = commaAdvice
		}
		return b.errorf("line %d has %d cells where the table has %d columns%s", line, len(cells), width, advice)
	}
	if len(cells) <= b.picks[len(b.picks)-1] && b.countLines != nil || len(cells) < width && b.rows.Separator == cell.Spaces {
		if b.short = append(b.short, line); b.date == absent || b.rows.Separator == cell.Spaces {
			return b.shortRow(line)
		}
	}
	for _, i := range b.otherDates {
		if other := at(cells, i); i > b.picks[0] && i < b.picks[len(b.picks)-1] && len(other) > 0 && !bytes.Equal(other, cells[b.date]) {
			return b.cellError(line, i, text.Quote(string(other))+" is not the row's date; put series with dates of their own in separate files")
		}
	}
	return nil
}

func (b *body) shortRow(line int) error {
	return b.errorf("line %d has fewer cells than the table's %d columns; write a missing value as an empty cell or NA", line, len(b.names))
}

// value reads pick n. A cell that is not a number is noted and left missing: whether
// that is an error depends on the rest of its column.
func (b *body) value(n, line int, written []byte) float64 {
	if parse.IsMissing(written) {
		return math.NaN()
	}
	c := &b.tally[n]
	v, percent, ok := b.numbers.read(written)
	switch {
	case ok && percent:
		c.percents++
		return v
	case ok:
		return v
	case parse.IsCode(written):
		if c.codes++; c.firstCode == nil {
			c.firstCode = b.notANumber(line, b.picks[n], written)
		}
	default:
		if c.words++; c.firstWord == nil {
			c.firstWord = b.notANumber(line, b.picks[n], written)
		}
	}
	return math.NaN()
}

func (b *body) notANumber(line, column int, written []byte) error {
	problem := " is not a number; correct it, or leave the cell empty if there is no value"
	if _, _, ok := parse.Number(written, b.numbers.mark.Other()); ok {
		problem = fmt.Sprintf(" does not fit the file's decimal mark %q; use one mark throughout, or set it with --decimal", b.numbers.mark)
	}
	return b.cellError(line, column, text.Quote(string(written))+problem)
}

func (b *body) cellError(line, column int, problem string) error {
	label := b.names[column]
	if b.tickers != nil {
		label += " " + b.tickers[column]
	}
	return fmt.Errorf("%s: %s", place(b.Name, line, column+1, text.Short(label, 60)), problem)
}
