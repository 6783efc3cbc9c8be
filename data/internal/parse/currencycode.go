package parse

import (
	"slices"
	"strings"

	iso "golang.org/x/text/currency"
)

// CurrencyCode is the code that a mark stands for, as € does for EUR. A mark of several currencies,
// such as $, has none. Any other word is returned in capitals.
func CurrencyCode(mark string) string {
	meaning, isSign := meanings[mark]
	switch {
	case !isSign:
		return strings.ToUpper(mark)
	case strings.Contains(meaning, " "):
		return ""
	}
	return meaning
}

// Money is a currency in which prices are quoted.
type Money struct {
	Code string
	// Unit is what a price of 1 is worth: 1, or for pence a hundredth.
	Unit float64
}

var (
	// hundredths are the units in which London, Johannesburg and Tel Aviv quote shares.
	hundredths = map[string]string{"GBX": "GBP", "ZAC": "ZAR", "ILA": "ILS"}
	// newerCodes came into ISO 4217 after the table that the package currency has.
	newerCodes = []string{"MRU", "SLE", "VED", "VES", "XCG", "ZWG"}
)

// MoneyOf reads a code, or a sign that names one currency.
func MoneyOf(mark string) (_ Money, known bool) {
	code := CurrencyCode(mark)
	if whole, found := hundredths[code]; found {
		return Money{whole, 0.01}, true
	}
	unit, err := iso.ParseISO(code)
	return Money{code, 1}, err == nil && unit != iso.XXX || slices.Contains(newerCodes, code)
}
