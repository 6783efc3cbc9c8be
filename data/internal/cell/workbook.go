package cell

import (
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"

	"github.com/bsm-backtest/backtest/data/internal/source"
)

// Workbook is an open .xlsx file.
type Workbook struct {
	// Sheets are the sheets' names, the hidden ones last.
	Sheets []string
	// From1904 is set if date serials count from 1904, not 1900.
	From1904 bool

	file *excelize.File
	rows []*excelize.Rows
}

// OpenWorkbook opens the workbook in r.
func OpenWorkbook(r io.Reader) (_ *Workbook, err error) {
	defer survive(&err)
	file, err := excelize.OpenReader(r, excelize.Options{RawCellValue: true, UnzipSizeLimit: source.MaxUnpacked})
	if err != nil {
		return nil, source.Damaged(err)
	}
	w := &Workbook{file: file}
	if props, err := file.GetWorkbookProps(); err == nil && props.Date1904 != nil {
		w.From1904 = *props.Date1904
	}
	var hidden []string
	for _, name := range file.GetSheetList() {
		if visible, err := file.GetSheetVisible(name); err == nil && !visible {
			hidden = append(hidden, name)
		} else {
			w.Sheets = append(w.Sheets, name)
		}
	}
	w.Sheets = append(w.Sheets, hidden...)
	return w, nil
}

// Sheet streams a sheet's rows, with cells as stored, not as formatted.
func (w *Workbook) Sheet(name string) (_ *Reader, err error) {
	defer survive(&err)
	rows, err := w.file.Rows(name)
	if err != nil {
		return nil, source.Damaged(err)
	}
	w.rows = append(w.rows, rows)
	line := 0
	return &Reader{Separator: None, pull: func() (_ Row, err error) {
		defer survive(&err)
		if !rows.Next() {
			if rows.Error() != nil {
				return Row{}, source.Damaged(rows.Error())
			}
			return Row{}, io.EOF
		}
		values, err := rows.Columns(excelize.Options{RawCellValue: true})
		line++
		cells := make([][]byte, max(1, len(values)))
		for i, v := range values {
			cells[i] = trim([]byte(v))
		}
		return Row{Line: line, cells: cells}, source.Damaged(err)
	}}, nil
}

// Close removes the workbook's temporary files.
func (w *Workbook) Close() {
	for _, rows := range w.rows {
		_ = rows.Close()
	}
	_ = w.file.Close()
}

// survive turns the library's panic on a malformed workbook into an error.
func survive(err *error) {
	if r := recover(); r != nil {
		*err = source.Damaged(fmt.Errorf("%v", r))
	}
}
