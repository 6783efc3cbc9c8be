package positions

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/text"
)

// absent is the place of a column that a table does not have.
const absent = -1

// title is a cell of a header.
type title struct {
	written string
	// keys are those of its text outside brackets and inside them: "Qty (Quantity)" has two.
	keys []string
	// currency is the one that it names, as "Value in EUR" does.
	currency string
}

func newTitle(written string) title {
	t := title{written: written}
	outside, inside, _ := strings.Cut(written, "(")
	for _, part := range []string{outside, strings.TrimSuffix(inside, ")")} {
		fields := strings.Fields(part)
		if last := len(fields) - 1; last >= 0 && currencyCalled(fields[last]) != "" {
			t.currency, fields = currencyCalled(fields[last]), fields[:last]
			if last > 1 && slices.Contains([]string{"in", "en", "em", "i", "w"}, strings.ToLower(fields[last-1])) {
				fields = fields[:last-1]
			}
		}
		if k := key(strings.Join(fields, " ")); k != "" {
			t.keys = append(t.keys, k)
		}
	}
	return t
}

// means goes by the first key. A second must not contradict it, as in "Value (%)" or "Value (cost)".
func (t title) means(m meaning) bool {
	if len(t.keys) == 0 || !m.has(t.keys[0]) {
		return false
	}
	isAmount := m == valueHeader || m == amountHeader || m == quantityHeader
	return len(t.keys) == 1 || !isAmount || m.has(t.keys[1]) || sharesHeader.has(t.keys[1])
}

// header says which column of a table holds what.
type header struct {
	titles []title
	// symbols and descriptions are the columns that name a row, the clearest first.
	symbols, descriptions []int
	// Each of these may be absent.
	shares, value, localValue, price, detail int
	// valueCurrency and priceCurrency are one column, unless the table has one for each.
	valueCurrency, priceCurrency int
	// listsTrades is set for a table of trades, which says nothing of what is owned.
	listsTrades bool
}

// parseHeader returns nil unless the cells are the header of a table of positions or of trades.
func parseHeader(cells []string) (*header, error) {
	if slices.ContainsFunc(cells, isNumber) {
		return nil, nil
	}
	h := &header{}
	for _, c := range cells {
		h.titles = append(h.titles, newTitle(c))
	}
	h.symbols, h.descriptions = h.columns(assetHeader, symbolHeader, identifierHeader), h.columns(descriptionHeader)
	hasAmounts := len(h.columns(sharesHeader, quantityHeader, valueHeader, amountHeader)) > 0
	if !hasAmounts || len(h.symbols)+len(h.descriptions) == 0 {
		return nil, nil
	}
	h.listsTrades = h.first(tradeHeader) != absent || h.first(maybeTradeHeader) != absent && h.first(valueHeader) == absent
	if h.listsTrades {
		return h, nil
	}
	h.localValue, h.price = h.first(localValueHeader), h.first(priceHeader)
	h.valueCurrency = append(h.columns(valueCurrencyHeader, currencyHeader, priceCurrencyHeader), absent)[0]
	h.priceCurrency = append(h.columns(priceCurrencyHeader, currencyHeader), absent)[0]
	h.detail = h.first(detailHeader)
	return h, h.chooseAmounts()
}

// columns lists those that have each meaning in turn.
func (h *header) columns(meanings ...meaning) (columns []int) {
	for _, m := range meanings {
		for i, t := range h.titles {
			if t.means(m) {
				columns = append(columns, i)
			}
		}
	}
	return columns
}

func (h *header) first(m meaning) int {
	return slices.IndexFunc(h.titles, func(t title) bool { return t.means(m) })
}

// chooseAmounts finds the columns of shares and of values.
func (h *header) chooseAmounts() (err error) {
	shares, values, vague := h.columns(sharesHeader), h.columns(valueHeader), h.columns(amountHeader)
	if shares == nil {
		shares = h.columns(quantityHeader)
	}
	// Of "Wert" and "Wert in EUR", in either order, the one with a currency is in the account's.
	isUnmarked := func(column int) bool { return h.titles[column].currency == "" }
	if len(values) == 2 && isUnmarked(values[0]) != isUnmarked(values[1]) {
		local := slices.IndexFunc(values, isUnmarked)
		h.localValue, values = values[local], []int{values[1-local]}
	}
	// "Amount" counts shares in a table that has a price and a value, and money in one that has neither.
	switch mayCountShares := shares == nil && vague != nil && h.price != absent; {
	case mayCountShares && values != nil:
		shares = vague[:1]
	case mayCountShares:
		return fmt.Errorf("the column %s could count shares or money; call it shares or value", text.Quote(h.titles[vague[0]].written))
	case values == nil:
		values = vague
	}
	h.shares, err = h.only(shares, "shares")
	if err != nil {
		return err
	}
	h.value, err = h.only(values, "value")
	return err
}

// only returns the one column of a list, which may be empty.
func (h *header) only(columns []int, what string) (int, error) {
	switch len(columns) {
	case 0:
		return absent, nil
	case 1:
		return columns[0], nil
	}
	quoted := func(k int) string { return text.Quote(strings.ToLower(h.titles[columns[k]].written)) }
	return absent, fmt.Errorf("the columns %s and %s could each be the %s; rename or remove one", quoted(0), quoted(1), what)
}

// isKnownHeader helps to tell a file's code page.
func isKnownHeader(cell string) bool {
	return slices.ContainsFunc([]meaning{symbolHeader, descriptionHeader, quantityHeader, valueHeader, priceHeader, currencyHeader}, newTitle(cell).means)
}

func isNumber(cell string) bool { return parse.Classify([]byte(cell)) == parse.Numeric }
