package layout

import (
	"cmp"
	_ "embed" // for the vocabulary
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/bsm-backtest/backtest/internal/text"
)

// Meaning is what a column's name says of its values.
type Meaning uint8

// The meanings. Zero says nothing.
const (
	Prices Meaning = iota + 1
	Returns
	LogReturns
	Relatives
	Cumulative // the return since the start
)

// field is what a header names: a section of the vocabulary.
type field uint8

const (
	unknown field = iota
	totalReturn
	adjustedClose
	closePrice
	lastPrice
	plainReturn
	logReturn
	relative
	anyValue
	otherPrice
	splitRatio
	dividend
	splitDivisor
	returnFactor
	sideData
	dateField
	timeField
	permanentID
	symbol
	assetName
	rowNumber
	remark
	currency
	indicator
	total
)

// sections are the fields' titles in the vocabulary, in their order.
var sections = strings.Split("|total return|adjusted close|close|last price|return|log return|relative|value|other price|split|dividend|"+
	"split divisor|return factor|side data|date|time|permanent id|symbol|name|row number|remark|currency|indicator|total", "|")

//go:embed vocabulary.txt
var vocabularyFile string

// entry is a known word's field, and its place among all.
type entry struct {
	field field
	rank  int
}

var vocabulary = sync.OnceValue(func() map[string]entry {
	words, section := make(map[string]entry, 1024), unknown
	for line := range strings.Lines(vocabularyFile) {
		line = strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(line, "["):
			section = field(slices.Index(sections, strings.Trim(line, "[]")))
		case !strings.HasPrefix(line, "#"):
			for word := range strings.FieldsSeq(line) {
				words[key(word)] = entry{section, len(words)}
			}
		}
	}
	return words
})

// Known reports whether a header is in the vocabulary.
func Known(name string) bool { return lookup(name) != unknown }

// The first header cell of an exported file, with and without dates. It settles the
// shape and the kind, so that the file reads back the same whatever it holds.
const (
	ExportedDates   = "date (relatives)"
	ExportedPeriods = "period (relatives)"
)

func isExported(name string) bool { return name == ExportedDates || name == ExportedPeriods }

// trimmings are a leading number, and a unit in brackets or after the name.
var trimmings = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\d+[a-z]?\. | ?[(\[（][^)\]）]*[)\]）]$| (adjusted )?close price adjusted for .*|[ _](in )?(usd|eur|gbp|chf|jpy|pln|brl)$`)
})

// key reduces a header to its lower-case letters and digits.
func key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, text.Fold(name))
}

// exactly is the field of a header that has nothing around the word.
func exactly(name string) field { return vocabulary()[key(name)].field }

func lookup(name string) field {
	k := key(name)
	if e, ok := vocabulary()[k]; ok || len(k) == len(name) {
		return cmp.Or(e.field, inTwoScripts(k))
	}
	k = key(trimmings().ReplaceAllString(text.Fold(name), ""))
	if strings.Contains(k, "volume") {
		return sideData
	}
	return cmp.Or(vocabulary()[k].field, inTwoScripts(k))
}

// inTwoScripts is the field of a key that names it twice, as 收盘close does.
func inTwoScripts(key string) field {
	latin := strings.IndexFunc(key, func(r rune) bool { return r <= unicode.MaxASCII })
	if latin < 1 || vocabulary()[key[:latin]].field != vocabulary()[key[latin:]].field {
		return unknown
	}
	return vocabulary()[key[latin:]].field
}

// fieldOf is the role that a header suggests for its column.
func fieldOf(name string) field {
	if f := lookup(name); f < indicator {
		return f
	}
	return unknown
}

// tradable reports whether the field holds an asset's price or return.
func (f field) tradable() bool { return f >= totalReturn && f <= anyValue }

// quoted reports whether the field is one of those quoted for each asset.
func (f field) quoted() bool { return f >= totalReturn && f <= sideData }

func (f field) meaning() Meaning {
	switch f {
	case adjustedClose, closePrice, lastPrice, otherPrice:
		return Prices
	case totalReturn, plainReturn:
		return Returns
	case logReturn:
		return LogReturns
	case relative:
		return Relatives
	}
	return 0
}

// splitName divides a header such as "AAPL.Close", "Adj Close_MSFT" or
// "('Close', 'KO')" into its field and its ticker.
func splitName(name string) (fieldName, ticker string, ok bool) {
	const joints = " ._-/:,|()'"
	for i, r := range name {
		if !strings.ContainsRune(joints, r) || len(name) > 100 {
			continue
		}
		left, right := strings.Trim(name[:i], joints), strings.Trim(name[i:], joints)
		for _, pair := range [][2]string{{right, left}, {left, right}} {
			f := exactly(pair[0])
			if f.quoted() && f != anyValue && pair[1] != "" && len(pair[0]) > len(fieldName) {
				fieldName, ticker = pair[0], pair[1]
			}
		}
	}
	return fieldName, ticker, ticker != ""
}

// isTotal reports whether a row's label marks it as a summary of the rows above: a word
// for one, or a range of years.
func isTotal(label string) bool {
	first, _, _ := strings.Cut(label, " ")
	from, to, ranged := strings.Cut(strings.ReplaceAll(strings.ReplaceAll(label, " ", ""), "–", "-"), "-")
	return exactly(first) == total || ranged && len(from) == 4 && len(to) == 4 && isWhole(from+to)
}

// Remark reports whether a column of text is one that nobody would miss.
func Remark(name string) bool {
	return name == "" || slices.Contains([]field{remark, currency, permanentID}, fieldOf(name))
}

// EndsInIndicator reports whether a name's last word says that it is a yield or a ratio.
func EndsInIndicator(name string) bool {
	words := strings.FieldsFunc(text.Fold(name), func(r rune) bool { return !unicode.IsLetter(r) })
	return len(words) > 0 && slices.Contains([]string{"yield", "yld", "ratio", "level"}, words[len(words)-1])
}
