package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// slowRow takes any row, cell by cell.
func (b *body) slowRow(row cell.Row) error {
	l, cells := b.layout, b.withoutNotes(b.rows.Cells(row))
	if layout.Blank(cells) {
		return nil
	}
	gap := row.Line > b.lastLine+1
	b.lastLine = row.Line
	b.repeatYear(cells)
	stamp, isData := b.recognise(cells)
	if !isData || len(b.nonData) > 0 {
		other := layout.NonDataRow{Row: layout.Classify(b.rows, row, b.DateFormat).Cut(l.Edge), Gap: gap}
		if taken, err := b.amongNonData(other, isData); taken || err != nil {
			return err
		}
		cells = b.rows.Cells(other.Row.Row)[:len(cells)]
	}
	onlyADate := b.dated() && len(cells) == l.Dates.Column+1 && l.Dates.Column < l.Picks[0].Column
	if b.skipping || onlyADate && !b.Weights {
		return nil
	}
	if wanted, err := b.hasField(cells); !wanted {
		return err
	}
	if err := b.checkRow(row.Line, cells); err != nil {
		return err
	}

	values := b.room()
	for n, pick := range l.Picks {
		values[n] = b.value(n, row.Line, layout.CellAt(cells, pick.Column))
		if !math.IsNaN(values[n]) {
			b.keepNotes(row.Line, cells, pick)
		}
	}
	if !b.numbers.Proved && b.numbers.watch(cells) {
		return otherMark{b.numbers.Mark}
	}
	if b.scatter != nil {
		return b.scatterRow(row.Line, cells, stamp)
	}
	for n, pick := range l.Picks {
		b.noteCurrency(&b.table.Columns[n], cells, pick, values[n])
	}
	b.commit(row.Line, stamp)
	return nil
}

// withoutNotes cuts off the notes beside the table, and counts the rows in which they have a number.
func (b *body) withoutNotes(cells [][]byte) [][]byte {
	edge := b.layout.Edge
	if edge == 0 || len(cells) <= edge {
		return cells
	}
	if slices.ContainsFunc(cells[edge:], func(c []byte) bool { return parse.Classify(c) == parse.Numeric }) {
		b.numbersBeside++
	}
	return cells[:edge]
}

// repeatYear fills in a year that is written only beside its first month.
func (b *body) repeatYear(cells [][]byte) {
	dates := b.layout.Dates
	if dates.Month == absent || dates.Column >= len(cells) {
		return
	}
	if len(cells[dates.Column]) > 0 {
		b.year = append(b.year[:0], cells[dates.Column]...)
	} else if len(layout.CellAt(cells, dates.Month)) > 0 {
		cells[dates.Column] = b.year
	}
}

// hasField reports whether a row holds the field to read. The error asks for a better one.
func (b *body) hasField(cells [][]byte) (bool, error) {
	l := b.layout
	if l.FieldColumn == absent {
		return true, nil
	}
	label := string(layout.CellAt(cells, l.FieldColumn))
	if len(b.fields) < layout.SampleRows && !slices.Contains(b.fields, label) {
		b.fields = append(b.fields, label)
		if l.Prefers(label) {
			return false, otherField{label}
		}
	}
	return l.IsField(label), nil
}

// recognise reports whether cells are a row of data, and reads its date.
func (b *body) recognise(cells [][]byte) (stamp parse.Stamp, ok bool) {
	l := b.layout
	if !b.dated() {
		return stamp, l.IsData(cells)
	}
	stamp, ok = l.Dates.OfRow(cells)
	for n := 1; !ok && l.Shape == layout.Paired && n < len(l.Picks); n++ {
		stamp, ok = l.Dates.OfCell(layout.CellAt(cells, l.Picks[n].Date))
	}
	return stamp, ok
}

// checkRow holds a row to the header's width, and its dates to each other.
func (b *body) checkRow(line int, cells [][]byte) error {
	l := b.layout
	width, first, last := len(l.Names), l.Picks[0].Column, l.Picks[len(l.Picks)-1].Column
	// A workbook's cells stay in their columns, so those beside the table are only remarks.
	if len(cells) > width && !b.numbers.typed && !layout.Blank(cells[width:]) {
		advice := "; remove the extra cells or name their columns"
		if b.rows.Separator == ',' {
			advice = layout.CommaAdvice
		}
		return b.lineErrorf(line, "has %d cells where the table has %d columns%s", len(cells), width, advice)
	}
	mayEndEarly := b.numbers.typed || l.Shape == layout.Paired || l.DatedByColumn()
	spaced := b.rows.Separator == cell.Spaces
	if len(cells) <= last && !mayEndEarly || len(cells) < width && spaced {
		b.short = append(b.short, line)
		if !b.dated() || spaced {
			return b.shortRow(line)
		}
	}
	for _, i := range l.Dates.Others {
		if other := layout.CellAt(cells, i); i > first && i < last && len(other) > 0 && !bytes.Equal(other, cells[l.Dates.Column]) {
			return b.cellErrorf(line, i, "%s is not the row's date; name the dates with %s, "+
				"or put series with dates of their own in separate files",
				text.Quote(string(other)), message.Setting("DateColumn"))
		}
	}
	return nil
}

func (b *body) shortRow(line int) error {
	return b.lineErrorf(line, "has fewer cells than the table's %d columns; write a missing value as an empty cell or NA",
		len(b.layout.Names))
}

func (b *body) noteCurrency(c *Column, cells [][]byte, pick layout.Pick, value float64) {
	if c.Currency != "" || math.IsNaN(value) {
		return
	}
	if named := layout.CellAt(cells, b.layout.Currency); !parse.IsMissing(named) {
		c.Currency = string(named)
	} else {
		c.Currency = parse.Currency(cells[pick.Column])
	}
}

// keepNotes keeps what a row says about a value.
func (b *body) keepNotes(line int, cells [][]byte, pick layout.Pick) {
	t, place := b.table, note{line: int32(line), column: int32(pick.Column + 1), value: 1}
	if b.layout.Exported && bytes.HasPrefix(cells[pick.Column], []byte(layout.StaleMark)) {
		t.notes[layout.Stale] = append(t.notes[layout.Stale], place)
	}
	for kind, column := range pick.Notes {
		if column == absent {
			continue
		}
		place.value = b.numbers.ratio(layout.CellAt(cells, column))
		if place.value > 0 && (layout.Note(kind) != layout.Split || place.value != 1) {
			t.notes[kind] = append(t.notes[kind], place)
		}
	}
}

func (b *body) cellErrorf(line, column int, format string, args ...any) error {
	return inCell(b.Name, line, column+1, text.Short(b.layout.Title(column), 60), message.New(format, args...))
}

func (b *body) lineErrorf(line int, format string, args ...any) error {
	return message.InFile(b.Name, message.New("line %d %w", line, message.New(format, args...)).OnLine(line))
}

func (b *body) notADate(line, column int, written string) error {
	advice := message.New("say how dates are written with %s, as in %%d/%%m/%%Y, or correct the row",
		message.Setting("DateFormat"))
	if b.count > 0 || b.DateFormat != "" {
		advice = message.New("write it like the other dates, or remove the row")
	}
	return b.cellErrorf(line, column, "%s is not a date; %s", text.Quote(written), advice)
}
