package table

import (
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// numberReader reads numbers under one decimal mark for the whole file. Until some
// cell proves the mark, it assumes the likelier one and watches.
type numberReader struct {
	mark   parse.Mark
	proved bool
	// doubtful is a cell, such as 1.234, that the other mark would read differently.
	doubtful string
	// usual is set where the assumption needs no warning: a point, among commas or blanks.
	usual bool
	// lenient is for workbooks, whose real numbers have a point whatever their text has.
	lenient bool
}

func newNumberReader(h head, settled parse.Mark, separator byte, workbook bool) numberReader {
	r := numberReader{mark: settled, proved: true, lenient: workbook}
	if settled != 0 {
		return r
	}
	points, commas, doubtfulCommas := 0, 0, 0
	for _, row := range h.data {
		for i, class := range row.class[:min(len(row.class), 200)] {
			if class != parse.Numeric || points+commas > 200 {
				continue
			}
			switch mark, ambiguous := parse.Evidence([]byte(row.text[i])); {
			case mark == parse.Point:
				points++
			case mark == parse.Comma:
				commas++
			case ambiguous && strings.Contains(row.text[i], ","):
				doubtfulCommas++
			}
		}
	}
	r.mark, r.proved = parse.Point, points+commas > 0
	if commas > points || !r.proved && doubtfulCommas > 0 && separator != ',' {
		r.mark = parse.Comma
	}
	r.usual = doubtfulCommas == 0 && separator != ';'
	return r
}

func (r *numberReader) read(cell []byte) (value float64, percent, ok bool) {
	if value, percent, ok = parse.Number(cell, r.mark); !ok && r.lenient {
		return parse.Number(cell, r.mark.Other())
	}
	return value, percent, ok
}

// watch looks in a row for proof of the mark. It reports whether it found the
// assumption wrong, so that the file must be read again.
func (r *numberReader) watch(cells [][]byte) (wrong bool) {
	for _, c := range cells {
		mark, ambiguous := parse.Evidence(c)
		if mark != 0 {
			wrong, r.mark, r.proved = mark != r.mark, mark, true
			return wrong
		}
		if ambiguous && r.doubtful == "" {
			r.doubtful = string(c)
		}
	}
	return false
}
