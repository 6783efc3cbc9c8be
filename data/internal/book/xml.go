package book

import (
	"encoding/xml"
	"fmt"
	"strconv"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// xmlBook is a workbook in Excel's XML format of 2003, which some funds still serve as .xls.
type xmlBook struct {
	Book
	file   *source.File
	styles map[string]style
}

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
	x := &xmlBook{file: file, styles: map[string]style{}}
	x.Format, x.Open = "Excel XML", x.openSheet
	t, err := x.tokens()
	if err != nil {
		return nil, err
	}
	id := ""
	err = t.each(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "Style":
			id = attribute(e, "ID")
		case "NumberFormat":
			x.styles[id] = styleOf(attribute(e, "Format"))
		default:
			x.Sheets = append(x.Sheets, attribute(e, "Name"))
		}
		if len(x.Sheets)+len(x.styles) > maxSheets {
			return fmt.Errorf("has more than the limit of %d sheets and styles", maxSheets)
		}
		return nil
	}, "Style", "NumberFormat", "Worksheet")
	x.Visible = len(x.Sheets)
	return &x.Book, err
}

func (x *xmlBook) openSheet(sheet int) (*cell.Reader, error) {
	t, err := x.tokens()
	for skipped := 0; err == nil && skipped <= sheet; skipped++ {
		_, err = t.find(0, "Worksheet")
	}
	if err != nil {
		return nil, err
	}
	// An element's Index, from 1, says where it stands if it does not follow the last.
	index := func(e xml.StartElement, least int) int {
		given, _ := strconv.Atoi(attribute(e, "Index"))
		return max(min(given, 1<<30), least)
	}
	var r row
	depth, line := t.depth, 0
	return cell.FromCells(func() (int, [][]byte, error) {
		start, err := t.find(depth, "Row")
		if err != nil {
			return 0, nil, err
		}
		line = index(start, line+1)
		r.reset()
		err = t.each(func(c xml.StartElement) error {
			if err := r.skipTo(index(c, len(r.ends)+1) - 1); err != nil {
				return err
			}
			if err := x.readCell(t, c, &r); err != nil {
				return err
			}
			if merged, _ := strconv.Atoi(attribute(c, "MergeAcross")); merged > 0 {
				return r.skipTo(len(r.ends) + min(merged, maxColumns))
			}
			return r.check(line)
		}, "Cell")
		return line, r.split(), err
	}), nil
}

func (x *xmlBook) readCell(t *tokens, c xml.StartElement, r *row) error {
	var value []byte
	kind, depth := "", t.depth
	err := t.each(func(e xml.StartElement) (err error) {
		if t.depth == depth+1 && kind == "" { // a comment has data too
			kind = attribute(e, "Type")
			value, err = t.content()
		}
		return err
	}, "Data")
	switch {
	case kind == "" && attribute(c, "Formula") != "":
		r.addText([]byte(parse.Uncomputed))
	case kind == "Number":
		r.addNumber(value, x.styles[attribute(c, "StyleID")], false)
	default:
		r.addText(value)
	}
	return err
}
