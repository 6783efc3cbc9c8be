package parse

import "strings"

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
