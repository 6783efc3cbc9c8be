// Package ticker finds an asset by the name that a user types or a broker writes, where the data spell it otherwise.
package ticker

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/bsm-backtest/backtest/internal/text"
)

var (
	// copyNumber is what a browser adds to the name of a second download.
	copyNumber = regexp.MustCompile(` ?\(\d+\)$`)
	// vendorPrefix matches MarketWatch's kind, country and exchange, and Economatica's note on adjustments.
	vendorPrefix = regexp.MustCompile(`(?i)^download data - [a-z]+_[a-z]{2}_[a-z ]*_|^.*\bp/ prov .* `)
	// fileWords are what vendors put before or after a ticker, in the name of a file.
	fileWords = strings.Fields("historicaldata historicalquotes historicalprices historical history data daily " +
		"weekly monthly adjusted stock etf price prices quotes download dados historicos")
	// exchangeSuffix matches Stooq's market and frequency, as in ko_us_d, and Yahoo's exchanges, as
	// in BARC.L. A class of shares, as in BRK.B, is not among them.
	exchangeSuffix = regexp.MustCompile(`(?i)(_(us|uk|de|jp|hk|hu))?_[dwmqy]$|` +
		`\.(us|uk|l|de|f|pa|as|br|mc|mi|ls|sw|vi|ir|st|ol|co|he|wa|to|v|ne|ax|nz|hk|t|si|ns|bo|ks|tw|ss|sz|sa|mx|jo)$`)
)

// Files has, under an asset's name, that of the file which holds it alone, without folder or ending.
type Files map[string]string

// Spellings leads from the looser spellings to the assets that have them, the closest kind first.
type Spellings [4]map[string][]int

// SpellingsOf indexes assets by their own names and their files', each with and without an exchange.
func SpellingsOf(assets []string, files Files) (s Spellings) {
	for k := range s {
		s[k] = map[string][]int{}
	}
	for i, asset := range assets {
		for k, name := range []string{asset, files[asset]} {
			name = vendorPrefix.ReplaceAllString(copyNumber.ReplaceAllString(name, ""), "")
			whole, bare := withoutFileWords(name), withoutFileWords(exchangeSuffix.ReplaceAllString(name, ""))
			s[2*k][whole], s[2*k+1][bare] = append(s[2*k][whole], i), append(s[2*k+1][bare], i)
		}
		if file := strings.Join(words(files[asset]), ""); !slices.Contains(s[2][file], i) {
			s[2][file] = append(s[2][file], i)
		}
	}
	return s
}

// Matching returns the assets that differ from one of some names only by punctuation, by the words
// that a vendor adds, or by the suffix of an exchange; or else those whose files do.
func (s Spellings) Matching(names ...string) []int {
	for _, index := range s {
		for _, name := range names {
			if key := strings.Join(words(name), ""); key != "" && index[key] != nil {
				return index[key]
			}
		}
	}
	return nil
}

// Find returns the asset that has a name in any letter case, or else the only one that matches it.
// It returns −1 if there is none, or several. The word cash is kept for money, so it matches nothing loosely.
func Find(assets []string, files Files, name string) int {
	if i := text.Index(assets, name); i >= 0 || strings.EqualFold(name, "cash") {
		return i
	}
	if found := SpellingsOf(assets, files).Matching(name); len(found) == 1 {
		return found[0]
	}
	return -1
}

// Respell returns a name as the assets have it. One that they have in some letter case, or not at all, stays.
func Respell(assets []string, files Files, name string) string {
	if i := Find(assets, files, name); i >= 0 && !strings.EqualFold(assets[i], name) {
		return assets[i]
	}
	return name
}

func withoutFileWords(name string) string {
	kept := slices.DeleteFunc(words(name), func(word string) bool { return slices.Contains(fileWords, word) })
	if len(kept) == 0 {
		kept = words(name)
	}
	return strings.Join(kept, "")
}

func words(name string) []string {
	return strings.FieldsFunc(text.Fold(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%'
	})
}
