package positions

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// copyNumber is what a browser adds to the name of a second download.
	copyNumber = regexp.MustCompile(` ?\(\d+\)$`)
	// fileWords are what vendors put before or after a ticker, in the name of a file.
	fileWords = []string{
		"historicaldata", "historicalquotes", "historicalprices", "historical", "history", "data", "daily", "weekly", "monthly",
		"adjusted", "stock", "etf", "price", "prices", "quotes", "download", "dados", "historicos",
	}
	// exchangeSuffix matches Stooq's market and frequency, as in ko_us_d, and Yahoo's exchanges, as
	// in BARC.L. A class of shares, as in BRK.B, is not among them.
	exchangeSuffix = regexp.MustCompile(`(?i)(_(us|uk|de|jp|hk|hu))?_[dwmqy]$|` +
		`\.(us|uk|l|de|f|pa|as|br|mc|mi|ls|sw|vi|ir|st|ol|co|he|wa|to|v|ne|ax|nz|hk|t|si|ns|bo|ks|tw|ss|sz|sa|mx|jo)$`)
	bracketedTicker = regexp.MustCompile(`\(([A-Z][A-Z0-9.\-]*)\)$`)
)

// Names finds the assets that rows name.
type Names struct {
	// Each map leads from a spelling to the assets that have it.
	exact, anyCase, ticker, withoutExchange map[string][]int
}

// NewNames indexes the names of a market's assets.
func NewNames(assets []string) *Names {
	n := &Names{map[string][]int{}, map[string][]int{}, map[string][]int{}, map[string][]int{}}
	for i, name := range assets {
		add := func(index map[string][]int, spelling string) { index[spelling] = append(index[spelling], i) }
		add(n.exact, name)
		add(n.anyCase, strings.ToLower(name))
		name = copyNumber.ReplaceAllString(name, "")
		add(n.ticker, tickerIn(name))
		add(n.withoutExchange, tickerIn(exchangeSuffix.ReplaceAllString(name, "")))
	}
	return n
}

// tickerIn is the key of a name without the words that a vendor added.
func tickerIn(name string) string {
	kept := slices.DeleteFunc(words(name), func(word string) bool { return slices.Contains(fileWords, word) })
	if len(kept) == 0 {
		return key(name)
	}
	return strings.Join(kept, "")
}

// Exact returns the assets that have one of the row's names, in any letter case. A description
// counts only in a row that is not money, since that of a money fund may be just "Cash".
func (n *Names) Exact(r Row) []int {
	for k, name := range r.names() {
		if k > 0 && r.Kind != Security {
			break
		}
		if assets := n.exact[name]; assets != nil {
			return assets
		} else if assets := n.anyCase[strings.ToLower(name)]; assets != nil {
			return assets
		}
	}
	return nil
}

// Loose returns the assets whose names differ from one of the row's only by punctuation, by the
// words that a vendor adds to a file's name, or by the suffix of an exchange.
func (n *Names) Loose(r Row) []int {
	names := r.names()
	if match := bracketedTicker.FindStringSubmatch(r.Name); match != nil {
		names = append(names, match[1])
	}
	for _, index := range []map[string][]int{n.ticker, n.withoutExchange} {
		for _, name := range names {
			if assets := index[key(name)]; assets != nil && key(name) != "" {
				return assets
			}
		}
	}
	return nil
}
