package book

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/source"
)

// xlsSheet is where a sheet's cells are in the stream.
type xlsSheet struct {
	*xls
	cells  []xlsCell // by row, then column
	merged merges
	// computed marks the columns in which some formula has a stored value other than 0.
	computed map[int]bool
}

// xlsCell is a record that holds a cell, or a run of them.
type xlsCell struct {
	row, column uint16
	start       uint32
}

func (x *xls) indexSheet(start int) (*xlsSheet, error) {
	r := recordAt(x.stream[min(start, len(x.stream)):])
	if overlapping := x.indexed > len(x.stream); r.kind != recordBOF || overlapping {
		return nil, source.Damaged(errors.New("a sheet is not where the workbook says"))
	}
	rest := len(r.after)
	s := &xlsSheet{xls: x, merged: merges{}, computed: map[int]bool{}}
	for depth := 1; depth > 0 && r.err == nil; {
		start = len(x.stream) - len(r.after)
		r = recordAt(r.after)
		switch {
		case r.kind == recordBOF: // a chart on the sheet, with cells of its own
			depth++
		case r.kind == recordEOF:
			depth--
		case depth == 1:
			s.index(&r, start)
		}
	}
	x.indexed += rest - len(r.after)
	slices.SortStableFunc(s.cells, func(a, b xlsCell) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column)) })
	return s, cmp.Or(r.err, x.file.Stopped())
}

func (s *xlsSheet) index(r *record, start int) {
	switch r.kind {
	case recordNumber, recordRK, recordMulRk, recordLabelSST, recordLabel, recordRString, recordBoolErr, recordFormula:
		row, column := r.uint16(), r.uint16()
		s.cells = append(s.cells, xlsCell{uint16(row), uint16(column), uint32(start)})
		if r.kind == recordFormula {
			r.skip(2) // the style
			result := r.number(8)
			s.computed[column] = s.computed[column] || result != 0 && isNumber(result)
		}
	case recordMergeCells:
		for count := r.uint16(); count > 0 && r.err == nil; count-- {
			firstRow, lastRow, column := r.uint16(), r.uint16(), r.uint16()
			r.skip(2) // the last column
			r.err = cmp.Or(r.err, s.merged.add(firstRow+1, column, lastRow+1))
		}
	}
}

func (s *xlsSheet) rows() *cell.Reader {
	r, rest := &row{}, s.cells
	if s.from1904 {
		r.dates = excel1904
	}
	return unmerged(func() (int, [][]byte, error) {
		if err := s.file.Stopped(); err != nil {
			return 0, nil, err
		} else if len(rest) == 0 {
			return 0, nil, io.EOF
		}
		r.Reset()
		line := int(rest[0].row) + 1
		for ; len(rest) > 0 && int(rest[0].row)+1 == line; rest = rest[1:] {
			if overwritten := len(rest) > 1 && rest[1].row == rest[0].row && rest[1].column == rest[0].column; overwritten {
				continue
			}
			if err := cmp.Or(s.add(r, rest[0]), r.Check(line)); err != nil {
				return 0, nil, err
			}
		}
		return line, r.Cells(), nil
	}, func() (merges, error) { return s.merged, nil })
}

func (s *xlsSheet) add(to *row, c xlsCell) error {
	if err := to.skipTo(int(c.column)); err != nil {
		return err
	}
	r := recordAt(s.stream[c.start:])
	r.skip(4) // the row and the column
	format := s.formatOf(r.uint16())
	switch r.kind {
	case recordNumber:
		to.addNumber(math.Float64frombits(r.number(8)), format)
	case recordRK:
		to.addNumber(r.rk(), format)
	case recordMulRk:
		to.addNumber(r.rk(), format)
		for len(r.data) > 2 && r.err == nil { // the last column's number ends the run
			format = s.formatOf(r.uint16())
			to.addNumber(r.rk(), format)
		}
	case recordLabelSST:
		i := r.uint32()
		if i >= len(s.ends)-1 {
			return errNoString
		}
		to.AddText(s.text[s.ends[i]:s.ends[i+1]])
	case recordBoolErr:
		value, isError := r.uint8(), r.uint8() != 0
		to.AddString(boolOrError(value, isError))
	case recordFormula:
		s.addFormula(to, &r, format)
	default:
		to.AddString(r.text(r.uint16()))
	}
	return r.err
}

func (s *xlsSheet) formatOf(style int) numberFormat {
	if style < len(s.formats) {
		return s.formats[style]
	}
	return numberFormat{}
}

// isNumber tells a formula's stored number from its other results, which end in two bytes of ones.
func isNumber(result uint64) bool { return result>>48 != 0xFFFF }

// addFormula adds a formula's stored result. A writer that computes nothing stores 0 and asks a
// spreadsheet to do so, so such a zero is believed only if the column has other results.
func (s *xlsSheet) addFormula(to *row, r *record, format numberFormat) {
	const isText, isBool, isError = 0, 1, 2
	const recalculate = 3
	result, flags := r.number(8), r.uint16()
	switch kind, value := uint8(result), int(uint8(result>>16)); {
	case result == 0 && isNAFormula(r.data):
		to.AddString(notAvailable)
	case result == 0 && flags&recalculate != 0 && !s.computed[to.Len()]:
		to.AddString(parse.Uncomputed)
	case isNumber(result):
		to.addNumber(math.Float64frombits(result), format)
	case kind == isText:
		to.AddString(textAfter(r))
	case kind == isBool || kind == isError:
		to.AddString(boolOrError(value, kind == isError))
	default:
		to.AddEmpty()
	}
}

// isNAFormula reports whether the rest of a formula's record is =NA(). After four unused bytes come
// the formula's length, 3, the token of a function in one of its three classes, and the function's number, 10.
func isNAFormula(rest []byte) bool {
	forms := []string{"\x03\x00\x21\x0a\x00", "\x03\x00\x41\x0a\x00", "\x03\x00\x61\x0a\x00"}
	return len(rest) >= 9 && slices.Contains(forms, string(rest[4:9]))
}

// textAfter reads the result of a formula that is text. It follows the formula and its definitions.
func textAfter(formula *record) string {
	r := recordAt(formula.after)
	for r.kind == recordShrFmla || r.kind == recordArray || r.kind == recordTable || r.kind == recordContinue {
		r = recordAt(r.after)
	}
	if r.kind != recordString {
		return parse.Uncomputed
	}
	text := r.text(r.uint16())
	formula.err = cmp.Or(formula.err, r.err)
	return text
}

var errorNames = map[int]string{
	0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!",
	0x2A: notAvailable,
}

func boolOrError(value int, isError bool) string {
	if isError {
		return cmp.Or(errorNames[value], "#ERROR")
	}
	return strconv.FormatBool(value != 0)
}
