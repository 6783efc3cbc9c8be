package book

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"strconv"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// xmlBook is a workbook in Excel's XML format of 2003, which some funds still serve as .xls.
// Microsoft's "XML Spreadsheet Reference" defines it.
type xmlBook struct {
	file    *source.File
	sheets  []cell.Sheet
	formats map[string]numberFormat // by the style's id
	dates   dateSystem
}

const defaultStyle = "Default"

func (x *xmlBook) tokens() (*tokens, error) {
	r, err := x.file.Text()
	if err != nil {
		return nil, err
	}
	t := newTokens(r)
	t.decoder.Strict = false // such files often leave the & in a name as it is
	return t, nil
}

func openXML(file *source.File) (*Book, error) {
	x := &xmlBook{file: file, formats: map[string]numberFormat{}}
	t, err := x.tokens()
	if err != nil {
		return nil, err
	}
	err = t.each(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "Date1904":
			x.dates = excel1904
			return nil
		case "Style":
			return x.readStyle(t, e)
		}
		return x.readSheet(t, e)
	}, "Date1904", "Style", "Worksheet")
	if err != nil {
		return nil, err
	}
	return newBook("Excel XML", x.sheets, x.dates == excel1904)
}

func (x *xmlBook) readStyle(t *tokens, style xml.StartElement) error {
	const maxStyles = 65_490 // Excel's own limit
	if len(x.formats) == maxStyles {
		return fmt.Errorf("has more than the limit of %d styles", maxStyles)
	}
	id := attribute(style, "ID")
	x.formats[id] = x.formats[cmp.Or(attribute(style, "Parent"), defaultStyle)]
	return t.each(func(e xml.StartElement) error {
		code := attribute(e, "Format")
		format, named := namedFormats[code]
		if !named {
			format = parseFormat(code)
		}
		x.formats[id] = format
		return nil
	}, "NumberFormat")
}

func (x *xmlBook) readSheet(t *tokens, e xml.StartElement) error {
	index := len(x.sheets)
	if index == maxSheets {
		return errManySheets
	}
	x.sheets = append(x.sheets, cell.Sheet{Name: attribute(e, "Name"), Open: func() (*cell.Reader, error) { return x.openSheet(index) }})
	return t.each(func(xml.StartElement) error {
		state, err := t.content()
		x.sheets[index].Hidden = bytes.Contains(state, []byte("Hidden"))
		return err
	}, "Visible")
}

// xmlSheet streams a sheet's rows.
type xmlSheet struct {
	*xmlBook
	t      *tokens
	depth  int // of the sheet's element
	row    row
	line   int
	merged merges
	// A cell without a style has that of its row, or else of its column, or else of the table.
	tableStyle   string
	columnStyles []string
}

func (x *xmlBook) openSheet(index int) (*cell.Reader, error) {
	t, err := x.tokens()
	for skipped := 0; err == nil && skipped <= index; skipped++ {
		_, err = t.find(0, "Worksheet")
	}
	if err != nil {
		return nil, err
	}
	s := &xmlSheet{xmlBook: x, t: t, depth: t.depth, row: row{dates: x.dates}, merged: merges{}}
	return unmerged(s.next, func() (merges, error) { return s.merged, nil }), nil
}

// count reads an attribute that counts rows or columns. An element's Index, from 1, says where
// it stands if it does not follow the last, and its Span how many more are like it.
func count(e xml.StartElement, name string) int {
	given, _ := strconv.Atoi(attribute(e, name))
	return max(0, min(given, 1<<20))
}

func (s *xmlSheet) next() (int, [][]byte, error) {
	for {
		e, err := s.t.find(s.depth, "Table", "Column", "Row")
		if err != nil {
			return 0, nil, err
		}
		switch e.Name.Local {
		case "Table":
			s.tableStyle = attribute(e, "StyleID")
		case "Column":
			s.readColumn(e)
		default:
			return s.readRow(e)
		}
	}
}

func (s *xmlSheet) readColumn(e xml.StartElement) {
	first := max(count(e, "Index")-1, len(s.columnStyles))
	for column := len(s.columnStyles); column <= min(first+count(e, "Span"), maxColumns); column++ {
		s.columnStyles = append(s.columnStyles, "")
		if column >= first {
			s.columnStyles[column] = attribute(e, "StyleID")
		}
	}
}

func (s *xmlSheet) readRow(start xml.StartElement) (int, [][]byte, error) {
	r, line := &s.row, max(count(start, "Index"), s.line+1)
	s.line = min(line+count(start, "Span"), 1<<30)
	r.Reset()
	err := s.t.each(func(c xml.StartElement) error {
		column := max(count(c, "Index")-1, r.Len())
		if err := r.skipTo(column); err != nil {
			return err
		}
		style := cmp.Or(attribute(c, "StyleID"), attribute(start, "StyleID"), s.columnStyle(column), s.tableStyle, defaultStyle)
		if err := s.readCell(c, s.formats[style]); err != nil {
			return err
		}
		if err := s.merged.add(line, column, line+count(c, "MergeDown")); err != nil {
			return err
		}
		for last := min(column+count(c, "MergeAcross"), maxColumns); r.Len() <= last; {
			r.AddEmpty()
		}
		return r.Check(line)
	}, "Cell")
	return line, r.Cells(), err
}

func (s *xmlSheet) columnStyle(column int) string {
	if column < len(s.columnStyles) {
		return s.columnStyles[column]
	}
	return ""
}

func (s *xmlSheet) readCell(c xml.StartElement, format numberFormat) error {
	var value []byte
	t, r := s.t, &s.row
	kind, depth := "", t.depth
	err := t.each(func(e xml.StartElement) (err error) {
		if t.depth == depth+1 && kind == "" { // a comment has data too
			kind = attribute(e, "Type")
			value, err = t.content()
		}
		return err
	}, "Data")
	value = bytes.TrimSpace(value)
	clock, onDayZero := bytes.CutPrefix(value, []byte("1899-12-31T"))
	switch {
	case attribute(c, "Formula") == "=NA()":
		r.AddString(notAvailable)
	case kind == "" && attribute(c, "Formula") != "":
		r.AddString(parse.Uncomputed)
	case kind == "Number":
		r.addStored(value, format)
	case kind == "Boolean":
		r.AddString(strconv.FormatBool(string(value) == "1"))
	case kind == "DateTime" && onDayZero && format.style != date:
		r.AddText(clock)
	default:
		r.AddText(value)
	}
	return err
}
