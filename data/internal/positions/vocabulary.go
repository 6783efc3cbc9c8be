package positions

import (
	_ "embed"
	"strings"
	"sync"
	"unicode"

	"github.com/bsm-backtest/backtest/internal/text"
)

// meaning is what a header, or a word in a row's name, stands for.
type meaning string

// The meanings, as vocabulary.txt spells them.
const (
	assetHeader         meaning = "asset"
	symbolHeader        meaning = "symbol"
	identifierHeader    meaning = "identifier"
	descriptionHeader   meaning = "description"
	sharesHeader        meaning = "shares"
	quantityHeader      meaning = "quantity"
	valueHeader         meaning = "value"
	amountHeader        meaning = "amount"
	localValueHeader    meaning = "local value"
	priceHeader         meaning = "price"
	currencyHeader      meaning = "currency"
	priceCurrencyHeader meaning = "price currency"
	valueCurrencyHeader meaning = "value currency"
	kindHeader          meaning = "kind"
	dateHeader          meaning = "date"
	detailHeader        meaning = "detail"
	tradeHeader         meaning = "trade"
	maybeTradeHeader    meaning = "maybe trade"

	cashWord        meaning = "cash"
	totalWord       meaning = "total"
	purchaseWord    meaning = "purchase"
	saleWord        meaning = "sale"
	qualifierWord   meaning = "qualifier"
	moneyFundPhrase meaning = "money fund"
	pendingPhrase   meaning = "pending"
)

//go:embed vocabulary.txt
var vocabularyText string

// vocabulary has the set of each meaning's words, as keys.
var vocabulary = sync.OnceValue(func() map[meaning]map[string]bool {
	sets := map[meaning]map[string]bool{}
	for line := range strings.Lines(vocabularyText) {
		name, list, found := strings.Cut(line, ":")
		if !found || strings.HasPrefix(line, "#") {
			continue
		}
		m := meaning(name)
		if sets[m] == nil {
			sets[m] = map[string]bool{}
		}
		for word := range strings.SplitSeq(list, ",") {
			sets[m][key(word)] = true
		}
	}
	return sets
})

// has reports whether a key is one of the meaning's words.
func (m meaning) has(key string) bool { return vocabulary()[m][key] }

// occursIn reports whether a text contains one of the meaning's phrases.
func (m meaning) occursIn(s string) bool {
	whole := key(s)
	for phrase := range vocabulary()[m] {
		if strings.Contains(whole, phrase) {
			return true
		}
	}
	return false
}

// words splits a text at all but letters, digits and percent signs, in lower case without accents.
func words(s string) []string {
	return strings.FieldsFunc(text.Fold(s), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%' })
}

// key is a text's words, run together.
func key(s string) string { return strings.Join(words(s), "") }
