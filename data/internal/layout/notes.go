package layout

import (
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
	PlainClose               // beside an adjusted close or a total return: the price at which a share trades
	Stale                    // in an export: nobody quoted the asset at the period's end
	NoteKinds
)

// StaleMark goes before a [Stale] value in an export. It leaves the cell a number for
// any other program.
const StaleMark = "+"

// findNotes finds each pick's currency, and the columns that qualify its values.
func (d *detector) findNotes() {
	if named := d.called(currency); len(named) > 0 && (d.Shape == Long || d.Shape == Single) {
		d.Currency = named[0]
	}
	units := slices.IndexFunc(d.Above, func(row Row) bool {
		return row.Line != d.Line && fieldOf(row.At(0)) == currency && len(row.Text) >= len(d.Names)-1
	})
	for p := range d.Picks {
		pick := &d.Picks[p]
		pick.Notes = [Stale]int{Absent, Absent, Absent, Absent, Absent}
		if !d.Exported {
			pick.Currency = currencyInName(d.Names[pick.Column])
		}
		if units >= 0 && d.Shape == Wide {
			pick.Currency = d.Above[units].At(pick.Column)
		}
	}
	if named := fieldOf(d.Field); named == closePrice || named == lastPrice {
		d.IsClose = true
	}
	if d.Shape == Wide || d.Shape == Paired {
		return
	}
	switch d.fields[d.Picks[0].Column] {
	case closePrice, lastPrice:
		for kind, f := range [...]field{Split: splitRatio, Dividend: dividend, SplitDivisor: splitDivisor, ReturnFactor: returnFactor} {
			d.noteColumns(Note(kind), f)
		}
	case adjustedClose, totalReturn:
		d.noteColumns(PlainClose, lastPrice)
		d.noteColumns(PlainClose, closePrice) // which is the better of the two
	}
}

// cutDividends takes the dividends off a choice of column such as Close+Dividend.
func cutDividends(column string) (price string, found bool) {
	at := strings.LastIndex(column, "+")
	if at <= 0 || fieldOf(strings.TrimSpace(column[at+1:])) != dividend {
		return column, false
	}
	return strings.TrimSpace(column[:at]), true
}

// noteColumns gives each pick its own ticker's column of a field, as a note.
func (d *detector) noteColumns(kind Note, f field) {
	byTicker := map[string]int{}
	for _, column := range d.called(f) {
		byTicker[d.ticker(column)] = column
	}
	for p, pick := range d.Picks {
		if column, found := byTicker[d.ticker(pick.Column)]; found {
			d.Picks[p].Notes[kind] = column
		}
	}
}

func (d *detector) ticker(column int) string {
	if d.Tickers == nil {
		return ""
	}
	return d.Tickers[column]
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
