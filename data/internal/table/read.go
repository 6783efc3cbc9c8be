package table

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/text"
)

var errNoTable = errors.New("has no table of numbers; it needs rows of prices or returns under a header")

// Read reads one table of a file.
func Read(ctx context.Context, file *source.File, options Options) (*Table, error) {
	r := &reading{Options: options, ctx: ctx}
	if file.Workbook {
		return r.workbook(file)
	}
	r.countLines = func(most int) (int, error) { return file.CountLines(ctx, most) }
	t, err := r.passes(func() (*cell.Reader, error) {
		stream, err := file.Text()
		if err != nil {
			return nil, err
		}
		return cell.FromText(stream)
	})
	if err != nil {
		return nil, err
	}
	t.Format.Encoding = cmp.Or(file.Encoding, t.Format.Encoding)
	return t, nil
}

// workbook reads the chosen sheet, or the first that has a table.
func (r *reading) workbook(file *source.File) (*Table, error) {
	book, err := cell.OpenWorkbook(file.Raw())
	if err != nil {
		return nil, r.errorf("%w", err)
	}
	defer book.Close()
	r.from1904 = book.From1904

	sheets := book.Sheets
	if r.Sheet != "" {
		i := text.Index(sheets, r.Sheet)
		if number, err := strconv.Atoi(r.Sheet); i < 0 && err == nil && number <= len(sheets) {
			i = number - 1
		}
		if i < 0 {
			return nil, r.errorf("has no sheet %s (--sheet); %s", text.Quote(r.Sheet), text.Suggest(r.Sheet, sheets))
		}
		sheets = sheets[i : i+1]
	}
	for i, sheet := range sheets {
		t, err := r.passes(func() (*cell.Reader, error) { return book.Sheet(sheet) })
		if errors.Is(err, errNoTable) {
			continue
		} else if err != nil {
			if len(sheets) > 1 {
				err = errors.Join(err, errors.New("this is sheet "+text.Quote(sheet)+"; --sheet chooses among "+text.List(sheets)))
			}
			return nil, err
		}
		t.Format.Encoding, t.Format.Sheet = "xlsx", sheet
		if i+1 < len(sheets) {
			t.Warnf("read sheet %s only; --sheet chooses another: %s", text.Quote(sheet), text.List(sheets[i+1:]))
		}
		return t, nil
	}
	return nil, r.errorf("%w", errNoTable)
}

// passes reads the rows, and once more if the decimal mark was assumed wrongly.
func (r *reading) passes(open func() (*cell.Reader, error)) (*Table, error) {
	for r.settled = r.Mark; ; {
		rows, err := open()
		if err != nil {
			return nil, r.errorf("%w", err)
		}
		if t, err := r.chosenTable(rows); !errors.Is(err, errOtherMark) {
			return t, err
		}
	}
}

// chosenTable skips tables until it meets the one asked for.
func (r *reading) chosenTable(rows *cell.Reader) (*Table, error) {
	number, err := strconv.Atoi(cmp.Or(r.Table, "1"))
	byTitle := err != nil
	for n := 1; ; n++ {
		h, err := readHead(rows, r.Plain)
		if errors.Is(err, errNoTable) && n > 1 {
			return nil, r.errorf("has no table %s (--table); give a number from 1 to %d, or words of a title", text.Quote(r.Table), n-1)
		} else if err != nil {
			return nil, r.errorf("%w", err)
		}
		titled := slices.ContainsFunc(h.above, func(row headRow) bool {
			return strings.Contains(text.Fold(strings.Join(row.text, " ")), text.Fold(r.Table))
		})
		l, err := r.findLayout(h, rows.Separator)
		if err != nil {
			return nil, err
		}
		b := newBody(r, rows, h, l)
		if byTitle && !titled || !byTitle && n != number {
			if err := b.skip(); err != nil {
				return nil, err
			}
			continue
		}
		t, err := b.read()
		if err == nil && b.nextTable > 0 && r.Table == "" {
			t.Warnf("has several tables, and the first was read; another starts on line %d (--table 2)", b.nextTable)
		}
		return t, err
	}
}
