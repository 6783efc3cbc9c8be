package book

import (
	"errors"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// A merged cell stores its value once, in its first row and column. pandas merges the
// repeated dates or tickers of an index so, and people do the same with years.

// place is a cell's line, from 1, and its column, from 0.
type place struct{ line, column int32 }

// merges gives the last line of each cell that is merged with those below it.
type merges map[place]int32

func (m merges) add(line, column, lastLine int) error {
	const most = 2 << 20
	if len(m) >= most {
		return errors.New("has more than the limit of 2 million merged cells; save the sheet as CSV")
	}
	if lastLine > line {
		m[place{int32(line), int32(column)}] = int32(lastLine)
	}
	return nil
}

// unmerger repeats a merged label in each row that it covers. A merged price or return is not
// repeated, nor is a title or a note, which has no value to its right.
type unmerger struct {
	// merges is asked only when a label is missing, since it may have to read the whole sheet.
	merges func() (merges, error)
	// above is the last value in each column.
	above []label
}

type label struct {
	line int
	text []byte
}

// unmerged streams the rows that next gives.
func unmerged(next func() (int, [][]byte, error), merges func() (merges, error)) *cell.Reader {
	u := &unmerger{merges: merges}
	return cell.FromCells(func() (int, [][]byte, error) {
		line, cells, err := next()
		if err == nil {
			err = u.fill(line, cells)
		}
		return line, cells, err
	})
}

func (u *unmerger) fill(line int, cells [][]byte) error {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	u.above = append(u.above, make([]label, max(0, len(cells)-len(u.above)))...)
	leading := true // no cell to the left has a value of its own, so a number is a label too
	for column, own := range cells {
		above := &u.above[column]
		if len(own) > 0 {
			above.line, above.text, leading = line, append(above.text[:0], own...), false
			continue
		}
		if above.line == 0 || !leading && parse.Classify(above.text) == parse.Numeric {
			continue
		}
		merged, err := u.merges()
		if err != nil {
			return err
		}
		if int(merged[place{int32(above.line), int32(column)}]) >= line {
			cells[column] = above.text
		}
	}
	return nil
}
