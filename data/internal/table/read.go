package table

import (
	"cmp"
	"errors"
	"strconv"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Read reads one table of a file, or one from each sheet if each holds an asset.
func Read(file *source.File, options Options) ([]*Table, error) {
	if file.Container != source.Delimited {
		return readBook(file, options)
	}
	r := &reading{Options: options, file: file, open: func() (*cell.Reader, error) {
		stream, err := file.Text()
		if err != nil {
			return nil, err
		}
		return cell.FromText(stream, cell.Hints{Typed: options.Typed, Known: layout.Known})
	}}
	t, err := r.passes()
	if err != nil {
		return nil, err
	}
	t.Format.Encoding = cmp.Or(file.Encoding, t.Format.Encoding, "UTF-8")
	return []*Table{t}, nil
}

// reading is the state of the passes over one text or sheet.
type reading struct {
	Options
	file *source.File
	open func() (*cell.Reader, error)
	// serials is set for a workbook.
	serials parse.Numbering
	// further are rows from beyond the sample, which an earlier pass found to matter.
	further []layout.Row
	// late are the columns in which an earlier pass found numbers beyond the sample.
	late lateColumns
}

func (r *reading) errorf(format string, args ...any) error {
	return message.InFile(r.Name, message.New(format, args...))
}

// otherMark asks for another pass: a late cell has settled the decimal mark against the one assumed.
type otherMark struct{ mark parse.Mark }

func (otherMark) Error() string { return "the decimal mark is the other one" }

// otherField asks for another pass: a late row has a better field, or none has a price.
type otherField struct{ label string }

func (otherField) Error() string { return "the field to read is another" }

// passes reads the table, and again if its rows disprove what the sample suggested.
func (r *reading) passes() (*Table, error) {
	for {
		rows, err := r.open()
		if err != nil {
			return nil, r.errorf("%w", err)
		}
		t, err := r.chosenTable(rows)
		if other, ok := errors.AsType[otherMark](err); ok {
			r.Mark = other.mark
			continue
		}
		if other, ok := errors.AsType[otherField](err); ok {
			r.Field = other.label
			continue
		}
		if late, ok := errors.AsType[lateColumns](err); ok {
			r.late = late
			continue
		}
		// A date that comes again may start another asset of a long table.
		repeated, ok := errors.AsType[repeatedDate](err)
		if !ok || r.further != nil || r.IDColumn != "" {
			return t, err
		}
		r.further = r.rowsAt(repeated.lines)
		if len(r.further) == 0 {
			return nil, err
		}
	}
}

// rowsAt returns the rows at two lines, each with a few after it.
func (r *reading) rowsAt(lines [2]int) (found []layout.Row) {
	const few = 8
	rows, err := r.open()
	for err == nil {
		var row cell.Row
		row, err = rows.Next()
		if row.Line >= max(lines[0], lines[1])+few {
			break
		}
		if near := row.Line >= lines[0] && row.Line < lines[0]+few || row.Line >= lines[1] && row.Line < lines[1]+few; near && err == nil {
			if classified := layout.Classify(rows, row, r.DateFormat); classified.Valued() {
				found = append(found, classified)
			}
		}
	}
	return found
}

func (r *reading) sample(rows *cell.Reader) (layout.Sample, error) {
	sample, err := layout.Take(rows, r.Flags)
	sample.Serials = r.serials
	return sample, err
}

// chosenTable skips tables until it meets the one asked for.
func (r *reading) chosenTable(rows *cell.Reader) (*Table, error) {
	number, err := strconv.Atoi(cmp.Or(r.Table, "1"))
	byTitle := err != nil
	for n := 1; ; n++ {
		sample, err := r.sample(rows)
		if errors.Is(err, layout.ErrNoTable) && n > 1 {
			return nil, r.errorf("has no table %s (%s); give a number from 1 to %d, or words of a title",
				text.Quote(r.Table), message.Setting("Table"), n-1)
		} else if err != nil {
			return nil, r.errorf("%w", err)
		}
		chosen := byTitle && sample.Titled(r.Table) || !byTitle && n == number || r.HeaderRow > 0
		flags := layout.Flags{Plain: true, DateFormat: r.DateFormat} // the user's flags speak of the chosen table
		if chosen {
			flags, sample.Late = r.Flags, r.late
			for _, row := range r.further {
				if row.Line > sample.Data[len(sample.Data)-1].Line {
					sample.Data = append(sample.Data, row)
				}
			}
		}
		l, err := layout.Detect(sample, flags)
		if err != nil {
			return nil, r.errorf("%w", err)
		}
		b := newBody(r, rows, l)
		if !chosen {
			if err := b.skip(); err != nil {
				return nil, err
			}
			continue
		}
		if r.OnHeader != nil {
			r.OnHeader(l.Names)
		}
		empty := sample.PassedOverAsEmpty(l)
		t, err := b.read()
		if err == nil && empty != nil && r.late == nil && r.Column == "" {
			if late := r.withNumbers(empty, sample.Data[len(sample.Data)-1].Line, t.lastLine()); late != nil {
				return nil, late
			}
		}
		if err == nil && b.nextTable > 0 && r.Table == "" {
			another := message.Setting("Table").To(2)
			if r.HeaderRow > 0 {
				another = message.Choice{Setting: "HeaderRow"}
			}
			t.Warnf("has several tables, and the first was read; another starts on line %d (%s)", b.nextTable, another)
		}
		return t, err
	}
}
