package table

import (
	"fmt"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// amongStrays takes a row that is a stray or follows one. It reports false if the row is
// data and the table goes on.
func (b *body) amongStrays(s layout.Stray, isData bool) (taken bool, err error) {
	if s.Valued() {
		if start := b.layout.NextTable(b.strays); start != absent {
			b.startNextTable(start, s)
			return true, b.endStrays()
		}
	}
	if len(b.strays) == layout.SampleRows && !isData && b.count > 0 && b.strays[0].Gap { // too many for a footer
		b.startNextTable(0, s)
		return true, nil
	}
	if isData || len(b.strays) == layout.SampleRows {
		err = b.settleStrays(func(n int) layout.Verdict { return b.layout.Inner(b.strays[n], b.count == 0) })
	}
	if !isData {
		b.strays = append(b.strays, s)
	}
	return !isData, err
}

// startNextTable puts back the strays from one on, and the row after them.
func (b *body) startNextTable(start int, next layout.Stray) {
	var back []cell.Row
	for _, earlier := range b.strays[start:] {
		back = append(back, earlier.Row.Row)
	}
	b.rows.Unread(append(back, next.Row.Row)...)
	b.nextTable, b.strays = back[0].Line, b.strays[:start]
}

// endStrays settles the strays that have no data below them.
func (b *body) endStrays() error {
	if b.count == 0 && len(b.strays) > 0 && !b.skipping {
		return b.mistake(b.strays[0])
	}
	return b.settleStrays(func(n int) layout.Verdict { return b.layout.Final(b.strays[n], n == 0) })
}

func (b *body) settleStrays(judge func(n int) layout.Verdict) error {
	for n, s := range b.strays {
		switch verdict := judge(n); {
		case b.skipping:
		case verdict == layout.Mistake:
			return b.mistake(s)
		case verdict == layout.Mention && len(b.skipped) < 1000:
			b.skipped = append(b.skipped, fmt.Sprint(s.Line))
		}
	}
	b.strays = b.strays[:0]
	return nil
}

// mistake is the error for a stray that was meant to be data.
func (b *body) mistake(s layout.Stray) error {
	if dates := b.layout.Dates; b.dated() {
		column := dates.Column
		if _, ok := dates.OfCell([]byte(s.At(column))); ok {
			column = max(dates.Clock, dates.Month, column)
		}
		return b.notADate(s.Line, column, s.At(column))
	}
	column := min(max(0, slices.IndexFunc(s.Class, func(c parse.Class) bool { return c > parse.Numeric })), len(b.layout.Names)-1)
	return b.notANumber(s.Line, column, []byte(s.At(column)))
}
