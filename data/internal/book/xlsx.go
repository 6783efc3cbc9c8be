package book

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// The limits on what is unpacked of a workbook's parts, besides its sheets.
const (
	maxStrings = 64 << 20
	maxIndex   = 32 << 20
	maxSheets  = 10_000
)

// xlsx is an open workbook. Only the parts that a sheet needs are unpacked, and its shared
// strings only as far as they are used.
type xlsx struct {
	Book
	file   *source.File
	parts  []string // of each sheet
	styles []style
	// stale is set if the writer left all formulas for a spreadsheet to compute.
	stale bool

	strings *tokens
	text    []byte
	ends    []uint32
}

func openXLSX(file *source.File) (*Book, error) {
	x := &xlsx{file: file}
	x.Format, x.Open = "xlsx", x.openSheet
	if err := x.readIndex(); err != nil {
		return nil, err
	}
	return &x.Book, x.readStyles()
}

var errNoPart = errors.New("a part is missing")

func (x *xlsx) part(name string, limit uint64) (*tokens, error) {
	at := slices.IndexFunc(x.file.Archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, name) })
	if at < 0 {
		return nil, source.Damaged(fmt.Errorf("%w: %s", errNoPart, path.Base(name)))
	}
	member := x.file.Archive.File[at]
	if err := source.CheckSize(member, limit); err != nil {
		return nil, err
	}
	r, err := member.Open()
	if err != nil {
		return nil, source.Damaged(err)
	}
	return newTokens(x.file.Watch(r)), nil
}

// scan visits the elements with one of the names in a small part.
func (x *xlsx) scan(name string, visit func(*tokens, xml.StartElement) error, names ...string) error {
	t, err := x.part(name, maxIndex)
	if err != nil {
		return err
	}
	return t.each(func(e xml.StartElement) error { return visit(t, e) }, names...)
}

func (x *xlsx) readIndex() error {
	targets := map[string]string{}
	err := x.scan("xl/_rels/workbook.xml.rels", func(_ *tokens, e xml.StartElement) error {
		if target := attribute(e, "Target"); strings.HasPrefix(target, "/") {
			targets[attribute(e, "Id")] = target[1:]
		} else {
			targets[attribute(e, "Id")] = path.Join("xl", target)
		}
		return nil
	}, "Relationship")
	if err != nil {
		return err
	}
	isSet := func(flag string) bool { return flag == "1" || flag == "true" }
	return x.scan("xl/workbook.xml", func(_ *tokens, e xml.StartElement) error {
		x.From1904 = x.From1904 || isSet(attribute(e, "date1904"))
		if x.stale = x.stale || isSet(attribute(e, "fullCalcOnLoad")); e.Name.Local != "sheet" {
			return nil
		}
		at := len(x.Sheets)
		if at == maxSheets {
			return fmt.Errorf("has more than the limit of %d sheets", maxSheets)
		}
		if state := attribute(e, "state"); state == "" || state == "visible" {
			at, x.Visible = x.Visible, x.Visible+1
		}
		x.Sheets, x.parts = slices.Insert(x.Sheets, at, attribute(e, "name")), slices.Insert(x.parts, at, targets[attribute(e, "id")])
		return nil
	}, "sheet", "workbookPr", "calcPr")
}

// builtInStyle is that of a number format which a workbook does not spell out.
func builtInStyle(id int) style {
	switch {
	case id == 9 || id == 10:
		return percent
	case id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 50 && id <= 58:
		return date
	}
	return plain
}

func (x *xlsx) readStyles() error {
	custom := map[int]style{}
	err := x.scan("xl/styles.xml", func(t *tokens, list xml.StartElement) error {
		return t.each(func(e xml.StartElement) error {
			id, _ := strconv.Atoi(attribute(e, "numFmtId"))
			if list.Name.Local == "numFmts" {
				custom[id] = styleOf(attribute(e, "formatCode"))
			} else if s, found := custom[id]; found {
				x.styles = append(x.styles, s)
			} else {
				x.styles = append(x.styles, builtInStyle(id))
			}
			return nil
		}, "numFmt", "xf")
	}, "numFmts", "cellXfs")
	if errors.Is(err, errNoPart) {
		return nil
	}
	return err
}

// shared returns the shared string of that number.
func (x *xlsx) shared(number []byte) (_ []byte, err error) {
	i, err := strconv.Atoi(string(number))
	if err != nil || i < 0 {
		return nil, source.Damaged(errors.New("a cell refers to no string"))
	}
	if x.strings == nil {
		if x.strings, err = x.part("xl/sharedStrings.xml", maxStrings); err != nil {
			return nil, err
		}
		x.ends = []uint32{0}
	}
	for len(x.ends) <= i+1 {
		if _, err := x.strings.find(0, "si"); errors.Is(err, io.EOF) {
			return nil, source.Damaged(errors.New("a cell refers to no string"))
		} else if err != nil {
			return nil, err
		}
		content, err := x.strings.content()
		if err != nil {
			return nil, err
		}
		x.text = append(x.text, content...)
		x.ends = append(x.ends, uint32(len(x.text)))
	}
	return x.text[x.ends[i]:x.ends[i+1]], nil
}

func (x *xlsx) openSheet(sheet int) (*cell.Reader, error) {
	t, err := x.part(x.parts[sheet], source.MaxUnpacked)
	if err != nil {
		return nil, err
	}
	var r row
	line := 0
	return cell.FromCells(func() (int, [][]byte, error) {
		start, err := t.find(0, "row")
		if err != nil {
			return 0, nil, err
		}
		number, _ := strconv.Atoi(attribute(start, "r"))
		line = max(line+1, min(number, 1<<30))
		r.reset()
		err = t.each(func(c xml.StartElement) error {
			if err := r.skipTo(columnOf(attribute(c, "r"), len(r.ends))); err != nil {
				return err
			}
			if err := x.readCell(t, c, &r); err != nil {
				return err
			}
			return r.check(line)
		}, "c")
		return line, r.split(), err
	}), nil
}

// columnOf reads the column, from 0, of a reference such as AB12.
func columnOf(reference string, otherwise int) int {
	column := 0
	for i := 0; i < len(reference) && i < 4 && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = 26*column + int(reference[i]-'A') + 1
	}
	if column == 0 {
		return otherwise
	}
	return column - 1
}

func (x *xlsx) readCell(t *tokens, c xml.StartElement, r *row) error {
	var value []byte
	formula := false
	err := t.each(func(e xml.StartElement) (err error) {
		if e.Name.Local == "f" {
			formula = true
		} else {
			value, err = t.content()
		}
		return err
	}, "f", "v", "is")
	if err != nil {
		return err
	}
	switch kind := attribute(c, "t"); {
	case formula && (len(value) == 0 && kind != "str" || x.stale && string(value) == "0"):
		r.addText([]byte(parse.Uncomputed))
	case kind == "s" && len(value) > 0:
		text, err := x.shared(value)
		r.addText(text)
		return err
	case kind == "b":
		r.addText(strconv.AppendBool(nil, string(value) == "1"))
	case kind == "" || kind == "n":
		s := plain
		if i, err := strconv.Atoi(attribute(c, "s")); err == nil && i >= 0 && i < len(x.styles) {
			s = x.styles[i]
		}
		r.addNumber(value, s, x.From1904)
	default:
		r.addText(value)
	}
	return nil
}
