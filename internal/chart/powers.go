package chart

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"

var (
	raise = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹", "-", "⁻")
	lower = strings.NewReplacer("⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9", "⁻", "−")
)

// Powers writes 2e+07 as 2×10⁷, and 1e7 as 10⁷. Any other number stays.
func Powers(number string) string {
	multiple, exponent, _ := strings.Cut(number, "e")
	power, err := strconv.Atoi(exponent)
	if err != nil {
		return number
	}
	return strings.TrimPrefix(multiple+"×", "1×") + "10" + raise.Replace(strconv.Itoa(power))
}

// splitExponent parts a text from the superscripts that end it, which it gives as plain figures.
func splitExponent(s string) (base, exponent string) {
	if s == "" || s[len(s)-1] < utf8.RuneSelf {
		return s, ""
	}
	base = strings.TrimRight(s, superscripts)
	return base, lower.Replace(s[len(base):])
}
