package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/data/internal/book"
	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// workbook is a file of sheets, with the options to read them by.
type workbook struct {
	*book.Book
	file    *source.File
	options Options
}

func readBook(file *source.File, options Options) (tables []*Table, err error) {
	opened, err := book.Open(file)
	if err != nil {
		return nil, message.InFile(options.Name, err)
	}
	w := workbook{opened, file, options}
	chosen, passed, err := w.choose()
	if err != nil {
		return nil, message.InFile(options.Name, err)
	}
	for _, sheet := range chosen {
		r := w.reading(sheet)
		if len(chosen) > 1 {
			r.Alone, r.Stem = false, w.assetOf(sheet)
		}
		t, err := r.passes()
		if err != nil && len(w.Sheets) > 1 && options.Sheet == "" && file.Stopped() == nil {
			return nil, message.Errorf("%w. This is sheet %s; %s chooses among %s",
				err, text.Quote(w.Sheets[sheet]), message.Setting("Sheet"), text.List(w.Sheets))
		} else if err != nil {
			return nil, err
		}
		t.Format.Encoding, t.Format.Sheet = w.Format, w.Sheets[sheet]
		tables = append(tables, t)
	}
	tables = withoutViews(tables)
	if len(passed) > 0 {
		tables[0].Warnf("%s left out; %s chooses one: %s",
			text.Count(len(passed), "sheet"), message.Setting("Sheet"), text.List(passed))
	}
	return tables, nil
}

var defaultSheetName = regexp.MustCompile(`^(Sheet|Tabelle|Feuil|Hoja|Planilha|Foglio|Blad|Arkusz) ?\d+$`)

// assetOf is the name for a sheet's asset, if its header gives none.
func (w workbook) assetOf(sheet int) string {
	if name := layout.CleanNames(w.Sheets[sheet : sheet+1])[0]; !defaultSheetName.MatchString(name) && name != "" {
		return name
	}
	return fmt.Sprintf("%s %d", w.options.Stem, sheet+1)
}

func (w workbook) reading(sheet int) *reading {
	r := &reading{Options: w.options, file: w.file, serials: parse.Serial, open: func() (*cell.Reader, error) { return w.Open(sheet) }}
	if w.From1904 {
		r.serials = parse.Serial1904
	}
	return r
}

// content is what a sheet's first rows show it to hold, from the least wanted.
type content int

const (
	nothing content = iota
	notes
	undatedTable
	datedTable
	oneAsset
)

func (w workbook) contentOf(sheet int) (content, error) {
	r := w.reading(sheet)
	rows, err := r.open()
	if err != nil {
		return nothing, err
	}
	r.HeaderRow = 0
	sample, err := r.sample(rows)
	switch {
	case errors.Is(err, layout.ErrNoTable):
		return nothing, nil
	case err != nil:
		return nothing, err
	case sample.IsNotes():
		return notes, nil
	}
	l, err := layout.Detect(sample, r.Flags)
	switch {
	case err != nil || l.Dates.Column == layout.Absent && l.Shape != layout.Across:
		return undatedTable, nil
	case l.DatedByColumn() && l.Shape != layout.Across && l.ID == layout.Absent || len(l.Picks) == 1 && (l.ID == layout.Absent || sample.Constant(l.ID)):
		return oneAsset, nil
	}
	return datedTable, nil
}

// choose returns the sheets to read, and the names of the other tables. It takes the first
// with dates, or else the first table. If that holds one asset, so may others, and it takes them all.
func (w workbook) choose() (chosen []int, passed []string, err error) {
	if name := w.options.Sheet; name != "" {
		i := text.Index(w.Sheets, name)
		if number, err := strconv.Atoi(name); i < 0 && err == nil && number <= len(w.Sheets) {
			i = number - 1
		}
		if i < 0 {
			return nil, nil, message.Errorf("has no sheet %s (%s); %s",
				text.Quote(name), message.Setting("Sheet"), text.Suggest(name, w.Sheets))
		}
		return []int{i}, nil, nil
	}
	if len(w.Sheets) == 1 {
		return []int{0}, nil, nil
	}
	contents, first := make([]content, len(w.Sheets)), 0
	for sheet := range contents {
		if sheet >= w.Visible && contents[first] > notes {
			break
		}
		contents[sheet], err = w.contentOf(sheet)
		if err != nil && contents[first] < datedTable {
			return nil, nil, fmt.Errorf("sheet %s: %w", text.Quote(w.Sheets[sheet]), err)
		} else if err != nil {
			contents[sheet] = undatedTable // it is named among those left out
		}
		if min(contents[sheet], datedTable) > contents[first] {
			first = sheet
		}
	}
	if !slices.ContainsFunc(contents, func(c content) bool { return c != nothing }) {
		return nil, nil, layout.ErrNoTable
	}
	for sheet, c := range contents {
		if sheet == first || c == oneAsset && contents[first] == oneAsset {
			chosen = append(chosen, sheet)
		} else if c > notes {
			passed = append(passed, w.Sheets[sheet])
		}
	}
	return chosen, passed, nil
}
