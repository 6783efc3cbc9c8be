package positions

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Kind is what a row looks like, before its name is sought among a market's assets.
type Kind int

// The kinds of rows.
const (
	// Outside is a title, a header, or a row of a table that does not list positions.
	Outside Kind = iota
	// Note is a row of a table of positions that has no amount.
	Note
	Security
	Cash
	Total
	// Lot is a part of a position that another row gives whole.
	Lot
)

// Row is a line of the file.
type Row struct {
	Line int
	Kind Kind
	// Name is the first of the Symbols and Descriptions, or else the line's first text.
	Name                  string
	Symbols, Descriptions []string
	Shares, Value, Price  Amount
	// ValueCurrency is that of Value, and QuoteCurrency the one in which the security trades.
	// Each is empty unless the file marks it.
	ValueCurrency, QuoteCurrency string
	// HasSharesColumn is set if its table has one.
	HasSharesColumn bool
	// Overflows is set if it has more cells than its header.
	Overflows bool

	// markedAsLot is set if a column says so, and mentionsTotal if some cell has such a word.
	markedAsLot, mentionsTotal bool
}

func (e entry) row(numbers numberReader) Row {
	r := Row{Line: e.number, Name: cmp.Or(e.cells...)}
	h := e.header
	if h == nil {
		return r
	}
	r.Symbols, r.Descriptions = e.names(h.symbols), e.names(h.descriptions)
	r.Name = cmp.Or(append(r.names(), r.Name)...)
	r.Shares, r.Value, r.Price = numbers.amount(e, h.shares), numbers.amount(e, h.value), numbers.amount(e, h.price)
	r.HasSharesColumn, r.Overflows = h.shares != absent, len(e.cells) > len(h.titles)
	r.markedAsLot = strings.EqualFold(e.at(h.detail), "lot")
	r.mentionsTotal = slices.ContainsFunc(e.cells, func(c string) bool { return slices.ContainsFunc(words(c), totalWord.has) })

	// Some brokers put the amount of a row of cash under the wrong header.
	if column := e.onlyNumber(); r.isCash() && !r.hasAmount() && column != absent {
		r.Value, r.Overflows = numbers.amount(e, column), false
	}
	r.Kind = r.kind()
	r.ValueCurrency = parse.Clearest(e.currencyOf(h.value), e.currencyOf(h.valueCurrency),
		currencyIn(r.Value.Written), currencyIn(r.Shares.Written))
	if r.Kind == Cash && h.localValue == absent { // beside a local value, the value has been converted
		r.ValueCurrency = parse.Clearest(r.ValueCurrency, currencyInName(r.Name))
	}
	r.QuoteCurrency = parse.Clearest(e.currencyOf(h.localValue), e.currencyOf(h.price), e.currencyOf(h.priceCurrency),
		r.ValueCurrency)
	return r
}

// names are the cells of some columns that name something. A symbol such as NA is a name.
func (e entry) names(columns []int) (names []string) {
	for _, column := range columns {
		name := e.written(column)
		if isPlaceholder := key(name) == "" && e.at(column) == "" || name == "null" || strings.EqualFold(name, "n/a"); !isPlaceholder {
			names = append(names, text.Uncell(name))
		}
	}
	return names
}

// onlyNumber is the column of the one number after the row's names, or absent.
func (e entry) onlyNumber() int {
	found := absent
	for column := slices.Min(slices.Concat(e.header.symbols, e.header.descriptions, []int{len(e.cells)})); column < len(e.cells); column++ {
		if !isNumber(e.cells[column]) || strings.Contains(e.cells[column], "%") {
			continue
		} else if found != absent {
			return absent
		}
		found = column
	}
	return found
}

// currencyOf is the currency that a cell marks, or else its header.
func (e entry) currencyOf(column int) string {
	if column == absent {
		return ""
	}
	return parse.Clearest(currencyIn(e.at(column)), e.header.titles[column].currency)
}

// currencyIn is the currency that is all of a cell, or stands beside its number.
func currencyIn(cell string) string {
	if isNumber(cell) {
		return parse.Currency([]byte(cell))
	}
	return currencyCalled(cell)
}

// currencyCalled is the mark that a word is, as it is written or in capitals. It is empty for any other word.
func currencyCalled(word string) string {
	for _, mark := range []string{word, strings.ToUpper(word)} {
		if parse.IsCurrency(mark) {
			return mark
		}
	}
	return ""
}

// currencyInName is the one that a name such as "Cash (CAD)" has.
func currencyInName(name string) (mark string) {
	for _, word := range strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" ():-_", r) }) {
		mark = cmp.Or(mark, currencyCalled(word))
	}
	return mark
}

func (r Row) names() []string { return slices.Concat(r.Symbols, r.Descriptions) }

func (r Row) hasAmount() bool { return r.Shares.Written != "" || r.Value.Written != "" }

func (r Row) kind() Kind {
	isOneWord := len(r.names()) > 0 && !strings.Contains(r.Name, " ")
	hasNumber := isNumber(r.Shares.Written) || isNumber(r.Value.Written)
	switch {
	case !r.hasAmount():
		return Note
	case r.isCash():
		return Cash
	case consistsOf(r.Name, totalWord):
		return Total
	case !hasNumber && !isOneWord: // a sentence with commas in it
		return Note
	}
	return Security
}

// HasSharePrice reports whether the row shows a price other than 1, which money cannot have.
func (r Row) HasSharePrice() bool {
	price := r.sharePrice()
	return price > 0 && !math.IsInf(price, 0) && math.Abs(price-1) > 0.005
}

func (r Row) sharePrice() float64 {
	if !r.Price.IsNumber() || r.Price.Number == 0 {
		return r.Value.Number / r.Shares.Number
	}
	return r.Price.Number
}

// isPartOf reports whether a row has another's price, and no more shares.
func (r Row) isPartOf(whole Row) bool {
	return math.Abs(r.sharePrice()/whole.sharePrice()-1) < 0.001 && r.Shares.Number/whole.Shares.Number <= 1
}

// moneyFundSymbol matches the symbols of American money market funds, and one that is starred as
// the account's own place for cash.
var moneyFundSymbol = regexp.MustCompile(`^[A-Z]{3}XX$|\*\*$`)

func (r Row) isCash() bool {
	if r.HasSharePrice() || len(r.names()) == 0 {
		return false
	}
	// USD is a fund's symbol too, so a currency is money only if it is not a count of shares.
	isCurrency := parse.IsCurrency(r.Name) && (r.Value.Written != "" || r.Price.Written != "")
	return isCurrency || moneyFundSymbol.MatchString(r.Name) || slices.ContainsFunc(r.names(), func(name string) bool {
		return consistsOf(name, cashWord) || pendingPhrase.has(key(name)) || moneyFundPhrase.occursIn(name) && !consistsOf(name, totalWord)
	})
}

// consistsOf reports whether a name has a word of that meaning, and otherwise only qualifiers,
// currencies and words of the meanings that are allowed.
func consistsOf(name string, m meaning, allowed ...meaning) bool {
	all := words(name)
	isForeign := func(word string) bool {
		isAllowed := slices.ContainsFunc(allowed, func(other meaning) bool { return other.has(word) })
		return !m.has(word) && !qualifierWord.has(word) && !isAllowed && !parse.IsCurrency(strings.ToUpper(word))
	}
	return slices.ContainsFunc(all, m.has) && !slices.ContainsFunc(all, isForeign)
}

// markLots finds the rows that repeat a part of the position above them. Such a row is marked as
// a lot, or has the date of its purchase for a name. If that date is not known, it has the position's price.
func markLots(rows []Row) {
	var whole *Row
	for k := range rows {
		r := &rows[k]
		if r.Kind != Security {
			continue
		}
		isDated := parse.Classify([]byte(r.Name)) == parse.Dated
		lacksDate := whole != nil && len(r.names()) == 0 && r.isPartOf(*whole)
		switch {
		case whole != nil && (isDated || lacksDate || r.markedAsLot && r.Name == whole.Name):
			r.Kind = Lot
		case !r.markedAsLot:
			whole = r
		}
	}
}

// markTotals finds the totals that their names alone do not show. A fund may be called "Total
// Bond Market", so such a row must also be the sum of some rows just above it. A row without a
// name needs only one of the two.
func markTotals(rows []Row) {
	var values []float64
	for k := range rows {
		r := &rows[k]
		if r.Kind != Security && r.Kind != Cash {
			continue
		}
		isTotal := false
		if len(r.names()) == 0 {
			isTotal = r.mentionsTotal || endsInSum(values, r.Value.Number)
		} else if slices.ContainsFunc(words(r.Name), totalWord.has) && !r.Price.IsNumber() {
			isTotal = endsInSum(values, r.Value.Number)
		}
		if isTotal {
			r.Kind = Total
		} else {
			values = append(values, r.Value.Number)
		}
	}
}

// endsInSum reports whether some of the last values add up to a total, each rounded to the cent.
func endsInSum(values []float64, total float64) bool {
	const longestSum = 10_000
	sum := 0.0
	for count := 1; count <= min(len(values), longestSum); count++ {
		sum += values[len(values)-count]
		if math.Abs(sum-total) <= 0.005*float64(count+1) {
			return true
		}
	}
	return false
}
