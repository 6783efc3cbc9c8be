package table

import (
	"bytes"
	"math"

	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// numberReader reads numbers under one decimal mark for the whole file. Until some
// cell proves the mark, it assumes the likelier one and watches.
type numberReader struct {
	layout.Decimals
	// doubtful is a cell, such as 1.234, that the other mark would read differently.
	doubtful string
	// typed is for workbooks, whose real numbers have a point whatever their text has.
	typed bool
}

func (r *numberReader) read(cell []byte) (value float64, percent, ok bool) {
	value, percent, ok = parse.Number(cell, r.Mark)
	if !ok && r.typed {
		return parse.Number(cell, r.Mark.Other())
	}
	return value, percent, ok
}

// watch looks in a row for proof of the mark. It reports whether it found the
// assumption wrong, so that the file must be read again.
func (r *numberReader) watch(cells [][]byte) (wrong bool) {
	for _, c := range cells {
		mark, ambiguous := parse.Evidence(c)
		if mark != 0 {
			wrong, r.Mark, r.Proved = mark != r.Mark, mark, true
			return wrong
		}
		if ambiguous && r.doubtful == "" {
			r.doubtful = string(c)
		}
	}
	return false
}

// ratio reads a number, 3:2, 3/2 or 3-for-2. Anything else is zero.
func (r *numberReader) ratio(cell []byte) float64 {
	below := 1.0
	if cut := bytes.IndexAny(cell, ":/fF"); cut >= 0 {
		if other, _, ok := r.read(bytes.TrimLeft(cell[cut:], ":/forFOR- ")); ok { // and not as in 5 CHF
			cell, below = bytes.TrimRight(cell[:cut], "- "), other
		}
	}
	if v, percent, ok := r.read(cell); ok && !percent && below > 0 {
		return v / below
	}
	return 0
}

// tally is what a column's cells have been, besides plain numbers.
type tally struct {
	words, codes, percents             int
	firstWord, firstCode, firstFormula error
	// otherMark is set if the first word is a number with the other decimal mark.
	otherMark bool
}

// value reads pick n. A cell that is not a number is noted and left missing: whether
// that is an error depends on the rest of its column.
func (b *body) value(n, line int, written []byte) float64 {
	if parse.IsMissing(written) {
		return math.NaN()
	}
	c, column := &b.tally[n], b.layout.Picks[n].Column
	v, percent, ok := b.numbers.read(written)
	switch {
	case ok && percent && b.Weights:
		b.table.notePercentSign(line, column+1)
		return v / 100
	case ok && percent:
		// In a workbook, a cell beside it that lacks the format holds a fraction.
		c.percents++
		if b.numbers.typed {
			return v / 100
		}
		return v
	case ok:
		return v
	case string(written) == parse.Uncomputed:
		if c.firstFormula == nil {
			c.firstFormula = b.cellErrorf(line, column, "has a formula with no stored value; "+
				"open the workbook in a spreadsheet and save it, so that it is computed")
		}
	case b.layout.Shape == layout.Single && layout.IsEvent(string(written)):
	case parse.IsCode(written):
		c.codes++
		if c.firstCode == nil {
			c.firstCode = b.notANumber(line, column, written)
		}
	default:
		c.words++
		if c.firstWord == nil {
			c.firstWord = b.notANumber(line, column, written)
			c.otherMark = parse.Classify(written) == parse.Numeric
		}
	}
	return math.NaN()
}

func (b *body) notANumber(line, column int, written []byte) error {
	if _, _, ok := parse.Number(written, b.numbers.Mark.Other()); ok {
		return b.cellErrorf(line, column, "%s does not fit the decimal mark %q (%s); "+
			"the file must use one mark throughout",
			text.Quote(string(written)), b.numbers.Mark, message.Setting("Decimal"))
	}
	return b.cellErrorf(line, column, "%s is not a number; correct it, or leave the cell empty if there is no value",
		text.Quote(string(written)))
}
