package table

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// amongNonData takes a row that is a non-data row or follows one. It reports false if the row is
// data and the table goes on.
func (b *body) amongNonData(s layout.NonDataRow, isData bool) (taken bool, err error) {
	if s.Valued() {
		if start := b.layout.NextTable(b.nonData); start != absent {
			b.startNextTable(start, s)
			return true, b.endNonData()
		}
	}
	if len(b.nonData) == layout.SampleRows && !isData && b.count > 0 && b.nonData[0].Gap { // too many for a footer
		b.startNextTable(0, s)
		return true, nil
	}
	if isData || len(b.nonData) == layout.SampleRows {
		err = b.settleNonData(func(n int) layout.Verdict { return b.layout.Inner(b.nonData[n], b.count == 0) })
	}
	if !isData {
		b.nonData = append(b.nonData, s)
	}
	return !isData, err
}

// startNextTable puts back the non-data rows from one on, and the row after them.
func (b *body) startNextTable(start int, next layout.NonDataRow) {
	var back []cell.Row
	for _, earlier := range b.nonData[start:] {
		back = append(back, earlier.Row.Row)
	}
	b.rows.Unread(append(back, next.Row.Row)...)
	b.nextTable, b.nonData = back[0].Line, b.nonData[:start]
}

// endNonData settles the non-data rows that have no data below them.
func (b *body) endNonData() error {
	if b.count == 0 && len(b.nonData) > 0 && !b.skipping {
		return b.mistake(b.nonData[0])
	}
	return b.settleNonData(func(n int) layout.Verdict { return b.layout.Final(b.nonData[n], n == 0) })
}

func (b *body) settleNonData(judge func(n int) layout.Verdict) error {
	for n, s := range b.nonData {
		switch verdict := judge(n); {
		case b.skipping:
		case verdict == layout.Mistake:
			return b.mistake(s)
		case verdict == layout.Mention && len(b.skipped) < 1000:
			b.skipped = append(b.skipped, fmt.Sprint(s.Line))
		}
	}
	b.nonData = b.nonData[:0]
	return nil
}

// mistake is the error for a non-data row that was meant to be data.
func (b *body) mistake(s layout.NonDataRow) error {
	if dates := b.layout.Dates; b.dated() {
		column := dates.Column
		if _, ok := dates.OfCell([]byte(s.At(column))); ok {
			column = max(dates.Clock, dates.Month, column)
		}
		return b.notADate(s.Line, column, s.At(column))
	}
	firstWord := slices.IndexFunc(s.Class, func(c parse.Class) bool { return c > parse.Numeric })
	column := min(max(0, firstWord), len(b.layout.Names)-1)
	return b.notANumber(s.Line, column, []byte(s.At(column)))
}
