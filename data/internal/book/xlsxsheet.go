package book

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// xlsxSheet is a sheet's part. Its two functions each read the whole of it, once and only if asked.
type xlsxSheet struct {
	*xlsx
	name   string
	merges func() (merges, error)
	// computed marks the columns in which some formula has a stored value other than 0.
	computed func() (map[int]bool, error)
}

func newXLSXSheet(x *xlsx, name string) *xlsxSheet {
	s := &xlsxSheet{xlsx: x, name: name}
	s.merges, s.computed = sync.OnceValues(s.readMerges), sync.OnceValues(s.findComputed)
	return s
}

// xlsxCell is a cell as it is stored.
type xlsxCell struct {
	column      int
	kind, style string
	value       []byte
	formula     bool
	// isNA is set for the formula =NA().
	isNA bool
}

// cells visits those of the row that has just begun.
func cells(t *tokens, visit func(*xlsxCell) error) error {
	c := xlsxCell{column: -1}
	return t.each(func(e xml.StartElement) error {
		column, _ := splitReference(attribute(e, "r"))
		if column < 0 {
			column = c.column + 1
		}
		c = xlsxCell{column: column, kind: attribute(e, "t"), style: attribute(e, "s"), value: c.value[:0]}
		if err := c.readContent(t); err != nil {
			return err
		}
		return visit(&c)
	}, "c")
}

func (c *xlsxCell) readContent(t *tokens) error {
	return t.each(func(e xml.StartElement) (err error) {
		switch e.Name.Local {
		case "f":
			var formula []byte
			formula, err = t.content()
			c.formula, c.isNA = true, string(formula) == "NA()"
		case "is":
			c.value, err = appendRichText(c.value[:0], t)
		default:
			var stored []byte
			stored, err = t.content()
			c.value = append(c.value[:0], unescape(bytes.TrimSpace(stored))...)
		}
		return err
	}, "f", "v", "is")
}

// splitReference reads the column, from 0, and the line of a reference such as AB12. Without letters the column is −1.
func splitReference(reference string) (column, line int) {
	letters := 0
	for ; letters < min(4, len(reference)) && reference[letters] >= 'A' && reference[letters] <= 'Z'; letters++ {
		column = 26*column + int(reference[letters]-'A') + 1
	}
	if letters < len(reference) {
		line, _ = strconv.Atoi(reference[letters:])
	}
	return column - 1, min(line, 1<<30)
}

func (s *xlsxSheet) open() (*cell.Reader, error) {
	t, err := s.tokens(s.name, source.MaxUnpacked)
	if err != nil {
		return nil, err
	}
	r, line := &row{dates: s.dates}, 0
	return unmerged(func() (int, [][]byte, error) {
		start, err := t.find(0, "row")
		if err != nil {
			return 0, nil, err
		}
		number, _ := strconv.Atoi(attribute(start, "r"))
		line = max(line+1, min(number, 1<<30))
		r.Reset()
		err = cells(t, func(c *xlsxCell) error {
			if err := r.skipTo(c.column); err != nil {
				return err
			}
			if err := s.add(r, c); err != nil {
				return err
			}
			return r.Check(line)
		})
		return line, r.Cells(), err
	}, s.merges), nil
}

func (s *xlsxSheet) add(r *row, c *xlsxCell) error {
	uncomputed, err := s.isUncomputed(c)
	switch {
	case c.isNA:
		r.AddString(notAvailable)
	case uncomputed:
		r.AddString(parse.Uncomputed)
	case c.kind == "s" && len(c.value) > 0:
		text, err := s.shared(c.value)
		r.AddText(text)
		return err
	case c.kind == "b" && len(c.value) > 0:
		r.AddString(strconv.FormatBool(string(c.value) == "1" || string(c.value) == "true"))
	case c.kind == "" || c.kind == "n":
		r.addStored(c.value, s.formatOf(c.style))
	default:
		r.AddText(c.value)
	}
	return err
}

// formatOf is the number format of a style. A cell that names none has the first.
func (s *xlsxSheet) formatOf(style string) numberFormat {
	i := 0
	if style != "" {
		i, _ = strconv.Atoi(style)
	}
	if i < 0 || i >= len(s.formats) {
		return numberFormat{}
	}
	return s.formats[i]
}

// isUncomputed reports whether a cell is a formula without a stored value. XlsxWriter stores 0
// for those, so under a writer like it a zero is believed only if the column has other results.
func (s *xlsxSheet) isUncomputed(c *xlsxCell) (bool, error) {
	switch {
	case !c.formula:
		return false, nil
	case len(c.value) == 0:
		return c.kind != "str", nil
	case !s.recalculates || string(c.value) != "0":
		return false, nil
	}
	computed, err := s.computed()
	return !computed[c.column], err
}

func (s *xlsxSheet) findComputed() (map[int]bool, error) {
	t, err := s.tokens(s.name, source.MaxUnpacked)
	if err != nil {
		return nil, err
	}
	computed := map[int]bool{}
	return computed, t.each(func(xml.StartElement) error {
		return cells(t, func(c *xlsxCell) error {
			isNumber := c.kind == "" || c.kind == "n"
			if c.formula && isNumber && len(c.value) > 0 && string(c.value) != "0" {
				computed[min(c.column, maxColumns)] = true
			}
			return nil
		})
	}, "row")
}

var mergeTag = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*?ref\s*=\s*["']([^"']*)`)

// readMerges finds the merged cells, which stand after the last row. It looks only at where
// each tag begins, which is many times faster than to parse the sheet.
func (s *xlsxSheet) readMerges() (merges, error) {
	part, err := s.part(s.name, source.MaxUnpacked)
	if err != nil {
		return nil, err
	}
	found, r := merges{}, bufio.NewReader(part)
	for {
		tag, err := r.ReadSlice('<')
		if errors.Is(err, io.EOF) {
			return found, nil
		} else if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil, source.Damaged(err)
		}
		if !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		}
		if match := mergeTag.FindSubmatch(tag); match != nil {
			first, last, _ := strings.Cut(string(match[1]), ":")
			column, line := splitReference(first)
			_, lastLine := splitReference(last)
			if err := found.add(line, column, lastLine); err != nil {
				return nil, err
			}
		}
	}
}
