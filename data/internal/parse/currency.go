package parse

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// currencies are the marks, besides Unicode's signs, that may stand beside a number.
var currencies = []string{
	"USDT", "USD", "EUR", "GBP", "GBp", "GBX", "CHF", "JPY", "CAD", "AUD", "NZD", "CNY", "HKD", "INR", "BRL", "MXN", "PLN", "SEK",
	"NOK", "DKK", "CZK", "HUF", "ZAR", "KRW", "SGD", "US$", "HK$", "NZ$", "CA$", "AU$", "U$", "R$", "A$", "C$", "S$", "zł", "Kč", "kr", "Rs.", "Rs",
	"円", "元", "원",
}

// meanings gives the codes that a mark can stand for, where it is not a code itself.
var meanings = map[string]string{
	"$": "USD CAD AUD NZD HKD SGD MXN", "€": "EUR", "£": "GBP", "¥": "JPY CNY", "￥": "JPY CNY", "₹": "INR", "₩": "KRW", "₺": "TRY", "₽": "RUB",
	"GBp": "GBX", "US$": "USD", "U$": "USD", "HK$": "HKD", "NZ$": "NZD", "CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD", "S$": "SGD",
	"R$": "BRL", "zł": "PLN", "Kč": "CZK", "kr": "SEK NOK DKK", "Rs.": "INR", "Rs": "INR",
	"円": "JPY", "元": "CNY TWD", "원": "KRW", "USDT": "USD",
}

// Currency returns the mark of a currency that is all of a cell, or stands beside its number.
func Currency(cell []byte) string {
	if inPence(cell) {
		return "GBp"
	}
	for ; len(cell) > 0; cell = cell[1:] {
		if cell[0] > '$' && cell[0] < 'A' {
			continue
		}
		if i := slices.IndexFunc(currencies, func(c string) bool { return bytes.HasPrefix(cell, []byte(c)) }); i >= 0 {
			return currencies[i]
		}
		if r, _ := utf8.DecodeRune(cell); unicode.Is(unicode.Sc, r) {
			return string(r)
		}
	}
	return ""
}

// inPence reports whether a cell ends as 123.5p does.
func inPence(cell []byte) bool {
	return len(cell) > 1 && cell[len(cell)-1] == 'p' && isDigit(rune(cell[len(cell)-2]))
}

// IsCurrency reports whether a word is the mark of a currency.
func IsCurrency(word string) bool { return word != "" && Currency([]byte(word)) == word }

// SameCurrency reports whether two marks can mean one currency, as $ and USD can.
func SameCurrency(a, b string) bool {
	codes := func(mark string) []string {
		if meaning, ok := meanings[mark]; ok {
			return strings.Fields(meaning)
		}
		return []string{strings.ToUpper(mark)}
	}
	return slices.ContainsFunc(codes(a), func(code string) bool { return slices.Contains(codes(b), code) })
}

// Clearest returns the first mark that is not empty. If that is a sign of several currencies, as $ is,
// a later mark may say which.
func Clearest(marks ...string) (clearest string) {
	for _, mark := range marks {
		saysWhich := CurrencyCode(clearest) == "" && CurrencyCode(mark) != "" && SameCurrency(clearest, mark)
		if clearest == "" || saysWhich {
			clearest = mark
		}
	}
	return clearest
}
