package book

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/bsm-backtest/backtest/data/internal/parse"
)

// numberFormat is what a cell's format makes of its number. ECMA-376 defines the codes, under numFmts.
type numberFormat struct {
	style style
	// currency is the mark that is shown beside a plain number, or empty.
	currency string
}

// style is what kind of value a format shows. Zero is a plain number.
type style uint8

const (
	// percent shows 0.015 as 1.5%, and percentSign, which only adds the sign, shows 1.5 so.
	percent style = iota + 1
	percentSign
	date
	timeOfDay
	// elapsed is a length of time, in which hours may pass 24.
	elapsed
)

// builtInFormat is one that a workbook need not spell out. The currency of formats 5 to 8 is
// that of the machine that shows them, so it is unknown.
func builtInFormat(id int) numberFormat {
	within := func(first, last int) bool { return id >= first && id <= last }
	switch {
	case within(9, 10), within(67, 68):
		return numberFormat{style: percent}
	case id == 46, id == 79:
		return numberFormat{style: elapsed}
	case within(18, 21), within(45, 47), within(32, 33), within(75, 76), within(78, 80):
		return numberFormat{style: timeOfDay}
	case within(14, 22), within(27, 36), within(50, 58), within(71, 81): // the later ones are East Asian and Thai
		return numberFormat{style: date}
	}
	return numberFormat{}
}

// namedFormats are those that Excel's XML format calls by name, where that tells anything.
var namedFormats = map[string]numberFormat{
	"Percent": {style: percent}, "Euro Currency": {currency: "€"},
	"General Date": {style: date}, "Long Date": {style: date}, "Medium Date": {style: date}, "Short Date": {style: date},
	"Long Time": {style: timeOfDay}, "Medium Time": {style: timeOfDay}, "Short Time": {style: timeOfDay},
	"General Number": {}, "Currency": {}, "Fixed": {}, "Standard": {}, "Scientific": {}, "Yes/No": {}, "True/False": {}, "On/Off": {},
}

var (
	elapsedUnit = regexp.MustCompile(`^(?i:h+|m+|s+)$`)
	// digitPlace finds where a number's digits go. The zeros of "ss.00" are no such place.
	digitPlace = regexp.MustCompile(`[#?]|general|standard|^0|[^.,0]0|[^s][.,]0`)
)

// parseFormat reads a format's code.
func parseFormat(code string) numberFormat {
	symbols, literals, isElapsed := firstSection(code)
	switch hasDigits := digitPlace.MatchString(strings.ToLower(symbols)); {
	case isElapsed:
		return numberFormat{style: elapsed}
	case strings.Contains(symbols, "%"):
		return numberFormat{style: percent}
	case hasDigits && strings.Contains(literals, "%"):
		return numberFormat{style: percentSign}
	case hasDigits:
		return numberFormat{currency: currencyIn(symbols, literals)}
	case strings.ContainsAny(symbols, "ydYD"):
		return numberFormat{style: date}
	case strings.ContainsAny(symbols, "hsHS"):
		return numberFormat{style: timeOfDay}
	case strings.ContainsAny(symbols, "mM"):
		return numberFormat{style: date}
	}
	return numberFormat{}
}

// firstSection divides the code for positive numbers into its symbols and the text that is shown as it is.
func firstSection(code string) (symbols, literals string, isElapsed bool) {
	const longestCode = 255
	for code = code[:min(len(code), longestCode)]; code != "" && code[0] != ';'; {
		first, rest := cutRune(code)
		var inner string
		switch first {
		case `"`:
			inner, rest, _ = strings.Cut(rest, `"`)
			literals += inner
		case `\`:
			inner, rest = cutRune(rest)
			literals += inner
		case "_", "*": // the next character only gives a width, or fills the cell
			_, rest = cutRune(rest)
		case "[": // a colour, a condition, an elapsed unit, or a currency and a locale, as in [$€-407]
			inner, rest, _ = strings.Cut(rest, "]")
			isElapsed = isElapsed || elapsedUnit.MatchString(inner)
			if tagged, ok := strings.CutPrefix(inner, "$"); ok {
				mark, _, _ := strings.Cut(tagged, "-")
				literals += " " + mark + " "
			}
		default:
			symbols += first
			literals += " "
		}
		code = rest
	}
	return symbols, literals, isElapsed
}

func cutRune(s string) (first, rest string) {
	_, size := utf8.DecodeRuneInString(s)
	return s[:size], s[size:]
}

// currencyIn finds the mark of a currency. Signs such as $ and € need no quotes.
func currencyIn(symbols, literals string) string {
	for _, word := range strings.FieldsFunc(literals+" "+symbols, func(r rune) bool { return strings.ContainsRune(" \u00a0#0?,.()+-", r) }) {
		if parse.IsCurrency(word) {
			return word
		}
	}
	return ""
}
