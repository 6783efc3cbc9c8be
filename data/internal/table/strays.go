package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/cell"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// stray is a row inside or below a table that is not a row of data: a note, a
// total, the header of another table, or a mistake. What follows it tells which.
type stray struct {
	headRow
	gap bool // a blank line comes before it
}

// amongStrays takes a kept row that is a stray or follows one. It reports false if
// the row is data and the table goes on.
func (b *body) amongStrays(row cell.Row, isData, gap bool) (taken bool, err error) {
	s := stray{classify(b.rows, row), gap}
	if s.valued() {
		if start := b.startOfNextTable(); start != absent {
			var back []cell.Row
			for _, earlier := range b.strays[start:] {
				back = append(back, earlier.Row)
			}
			b.rows.Unread(append(back, row)...)
			b.nextTable, b.strays = back[0].Line, b.strays[:start]
			return true, b.endStrays()
		}
	}
	if !isData {
		if len(b.strays) == headRows { // too many for a footer
			if err := b.innerStrays(); err != nil {
				return true, err
			}
		}
		b.strays = append(b.strays, s)
		return true, nil
	}
	return false, b.innerStrays()
}

// startOfNextTable returns the first of the strays that head another table, if they do.
func (b *body) startOfNextTable() int {
	start := len(b.strays)
	for start > 0 && !b.hasValue(b.rows.Cells(b.strays[start-1].Row)) {
		start--
	}
	titles := b.strays[start:]
	apart := slices.ContainsFunc(titles, func(s stray) bool { return s.gap })
	for _, s := range titles {
		again := slices.Equal(s.text, b.cells)
		names := s.count[parse.Text] >= 2 || s.count[parse.Text] == 1 && s.at(0) == "" || again
		if names && (apart || !again && b.date != absent && s.filled() >= len(b.names)-1 && !hasDigit(s.at(b.date))) {
			return start
		}
	}
	return absent
}

// innerStrays settles strays that have data below them.
func (b *body) innerStrays() error {
	for _, s := range b.strays {
		valued := b.hasValue(b.rows.Cells(s.Row))
		_, _, timeAlone := parse.Clock([]byte(s.at(max(0, b.date))))
		switch {
		case b.skipping || slices.Equal(s.text, b.cells):
			continue // the header again, in files that were joined end to end
		case timeAlone && b.date != absent && len(b.stamps) == 0: // today's quote so far, above the history
		case isTotal(s.at(0)) || isTotal(s.at(max(0, b.date))):
		case valued || b.date == absent && !s.gap && !strings.HasPrefix(s.at(0), "#"):
			return b.mistake(s)
		}
		b.passOver(s)
	}
	b.strays = b.strays[:0]
	return nil
}

// endStrays settles strays that have no data below them.
func (b *body) endStrays() error {
	for n, s := range b.strays {
		valued := b.hasValue(b.rows.Cells(s.Row))
		if adjoins := n == 0 && !s.gap && !b.skipping; adjoins && b.date != absent {
			if date := s.at(b.date); valued && date != "" && isWhole(date[:1]) {
				return b.mistake(s)
			}
		} else if adjoins && !isTotal(s.at(0)) && s.filled() == len(b.names) && !slices.ContainsFunc(s.text, isSentence) {
			return b.mistake(s)
		}
		if valued {
			b.passOver(s)
		}
	}
	b.strays = nil
	return nil
}

func (b *body) passOver(s stray) {
	if len(b.skipped) < 1000 {
		b.skipped = append(b.skipped, fmt.Sprint(s.Line))
	}
}

// mistake is the error for a stray that was meant to be data.
func (b *body) mistake(s stray) error {
	cells := b.rows.Cells(s.Row)
	if b.date != absent {
		column := b.date
		if _, ok := b.dateOf(at(cells, b.date)); ok {
			column = max(b.clock, b.month, b.date)
		}
		return b.cellError(s.Line, column, text.Quote(s.at(column))+" is not a date; write it like 2024-01-31, or remove the row")
	}
	column := min(max(0, slices.IndexFunc(s.class, func(c parse.Class) bool { return c > parse.Numeric })), len(b.names)-1)
	return b.notANumber(s.Line, column, at(cells, column))
}

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }

func isSentence(s string) bool { return strings.ContainsAny(s, " :") }
