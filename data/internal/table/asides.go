package table

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// Note is something that a file says about a value, beside it.
type Note int

// The notes.
const (
	Split        Note = iota // new shares for each old one, on that day
	Dividend                 // cash for each share, on that day
	SplitDivisor             // the splits still to come, by which the price is divided
	ReturnFactor             // the dividends so far, by which it is multiplied
	Stale                    // in an export: nobody quoted the asset at the period's end
	noteKinds
)

// StaleMark goes before a [Stale] value in an export. It leaves the cell a number for
// any other program.
const StaleMark = "+"

// note is kept by its value's place in the file, which sorting does not change.
type note struct {
	line, column int32
	value        float64
}

// HasNotes reports whether any value has a note of that kind.
func (t *Table) HasNotes(kind Note) bool { return len(t.notes[kind]) > 0 }

// Note returns a value's note of that kind, or zero.
func (t *Table) Note(kind Note, row, asset int) float64 {
	place := note{line: int32(t.Line(row, asset)), column: int32(t.positions[asset])}
	i, found := slices.BinarySearchFunc(t.notes[kind], place, func(a, b note) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.column, b.column))
	})
	if !found {
		return 0
	}
	return t.notes[kind][i].value
}

// asides are the columns that qualify the picked ones, and the currencies seen so far.
type asides struct {
	columns    [Stale][]int // for each kind and pick; nil if no pick has one
	currency   int
	named      string   // the currency in the header of a long table
	currencies []string // for each pick, or in a long table each owner
}

func newAsides(l *layout) asides {
	a := asides{currency: absent}
	for _, pick := range l.picks {
		a.currencies = append(a.currencies, currencyInName(l.names[pick]))
	}
	if l.shape == Long {
		a.named, a.currencies = a.currencies[0], nil
	}
	if l.shape == Long || l.shape == Single {
		a.currency = slices.Index(l.fields, currency)
	}
	if f := l.fields[l.picks[0]]; l.shape == Wide || f != closePrice && f != lastPrice {
		return a
	}
	for kind, f := range [...]field{Split: splitRatio, Dividend: dividend, SplitDivisor: splitDivisor, ReturnFactor: returnFactor} {
		byTicker := map[string]int{}
		for _, column := range l.columnsOf(f) {
			byTicker[l.ticker(column)] = column + 1
		}
		for _, pick := range l.picks {
			if len(byTicker) > 0 {
				a.columns[kind] = append(a.columns[kind], byTicker[l.ticker(pick)]-1)
			}
		}
	}
	return a
}

func (l *layout) ticker(column int) string {
	if l.tickers == nil {
		return ""
	}
	return l.tickers[column]
}

// currencyInName finds the currency in "Close (EUR)" or "price_usd". A pair such as
// EUR_USD is priced in its second.
func currencyInName(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" _()[]", r) })
	if len(words) < 2 {
		return ""
	}
	for _, word := range []string{words[len(words)-1], strings.ToUpper(words[len(words)-1])} {
		if parse.IsCurrency(word) && word != "kr" && word != "Rs" {
			return word
		}
	}
	return ""
}

// noteAsides keeps what a row says besides its values.
func (b *body) noteAsides(line int, cells [][]byte, values []float64) {
	a, t := &b.asides, b.table
	for n, pick := range b.picks {
		asset, cell := n, at(cells, pick)
		if b.shape == Long {
			if asset = int(b.owners.of[len(b.owners.of)-1]); asset == len(a.currencies) {
				a.currencies = append(a.currencies, a.named)
			}
		}
		if math.IsNaN(values[n]) {
			continue
		}
		if a.currencies[asset] == "" {
			if a.currencies[asset] = parse.Currency(cell); !parse.IsMissing(at(cells, a.currency)) {
				a.currencies[asset] = string(at(cells, a.currency))
			}
		}
		place := note{line: int32(line), column: int32(pick + 1), value: 1}
		if b.fields[0] == exported && bytes.HasPrefix(cell, []byte(StaleMark)) {
			t.notes[Stale] = append(t.notes[Stale], place)
		}
		for kind, columns := range a.columns {
			if columns == nil {
				continue
			}
			if place.value = b.ratio(at(cells, columns[n])); place.value > 0 && (Note(kind) != Split || place.value != 1) {
				t.notes[kind] = append(t.notes[kind], place)
			}
		}
	}
}

// ratio reads a number, 3:2 or 3/2. Anything else is zero.
func (b *body) ratio(cell []byte) float64 {
	below := 1.0
	if cut := bytes.IndexAny(cell, ":/"); cut >= 0 {
		below, _, _ = b.numbers.read(bytes.TrimSpace(cell[cut+1:]))
		cell = bytes.TrimSpace(cell[:cut])
	}
	if v, percent, ok := b.numbers.read(cell); ok && !percent && below > 0 {
		return v / below
	}
	return 0
}
