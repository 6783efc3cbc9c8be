package positions

import (
	"math"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// largestAmount keeps sums and squares of amounts finite.
const largestAmount = 1e100

// Amount is a number in a row.
type Amount struct {
	// Written is the cell, or empty if the row has none.
	Written string
	// Number is NaN unless the cell is a number.
	Number float64
	// Column is the header above it.
	Column string
}

// IsNumber reports whether the row has this amount, and it can be read.
func (a Amount) IsNumber() bool { return !math.IsNaN(a.Number) }

// numberReader reads the amounts of one file.
type numberReader struct {
	mark parse.Mark
	// typed is set for a workbook. Its numbers come with a point, whatever mark its texts have.
	typed bool
}

func (n numberReader) amount(e entry, column int) Amount {
	a := Amount{Written: e.at(column), Number: math.NaN()}
	if column != absent && column < len(e.header.titles) {
		a.Column = e.header.titles[column].written
	}
	mark := n.mark
	if proven, _ := parse.Evidence([]byte(a.Written)); n.typed && proven != 0 {
		mark = proven
	}
	if v, percent, ok := parse.Number([]byte(a.Written), mark); ok && !percent && math.Abs(v) <= largestAmount {
		a.Number = v
	}
	return a
}

// chooseMark takes the decimal mark that is given, or else the one that the amounts prove, or
// else the other cells. Failing that it goes by the separator, and warns where that is a guess.
func chooseMark(entries []entry, given parse.Mark, separator byte) (_ numberReader, warnings message.List) {
	n := numberReader{mark: given, typed: separator == cell.None}
	var amounts, others []string
	for _, e := range entries {
		if e.inTable() {
			amounts, others = append(amounts, e.at(e.header.value), e.at(e.header.shares)), append(others, e.cells...)
		}
	}
	for _, cells := range [][]string{amounts, others} {
		for k := 0; n.mark == 0 && k < len(cells); k++ {
			n.mark, _ = parse.Evidence([]byte(cells[k]))
		}
	}
	if n.mark != 0 {
		return n, nil
	}
	n.mark = parse.Point
	if separator == ';' {
		n.mark = parse.Comma
	}
	for _, written := range amounts {
		if _, ambiguous := parse.Evidence([]byte(written)); ambiguous && separator != ',' {
			v, _, _ := parse.Number([]byte(written), n.mark)
			warnings.Addf("nothing shows the decimal mark, so %s was read as %v (%s)",
				text.Quote(written), v, message.Setting("Decimal"))
			return n, warnings
		}
	}
	return n, nil
}
