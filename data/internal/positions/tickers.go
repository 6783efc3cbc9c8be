package positions

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/bsm-backtest/backtest/internal/ticker"
)

var bracketedTicker = regexp.MustCompile(`\(([A-Z][A-Z0-9.\-]*)\)$`)

// Names finds the assets that rows name.
type Names struct {
	// Each map leads from a spelling to the assets that have it.
	exact, anyCase map[string][]int
	loose          ticker.Spellings
}

// NewNames indexes the names of a market's assets, and of their files.
func NewNames(assets []string, files ticker.Files) *Names {
	n := &Names{map[string][]int{}, map[string][]int{}, ticker.SpellingsOf(assets, files)}
	for i, name := range assets {
		n.exact[name], n.anyCase[lower(name)] = append(n.exact[name], i), append(n.anyCase[lower(name)], i)
	}
	return n
}

// lower also joins each accent to its letter.
func lower(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// Exact returns the assets that have one of the row's names, in any letter case. A description
// counts only in a row that is not money, since that of a money fund may be just "Cash".
func (n *Names) Exact(r Row) []int {
	for k, name := range r.names() {
		if k > 0 && r.Kind != Security {
			break
		}
		if assets := n.exact[name]; assets != nil {
			return assets
		} else if assets := n.anyCase[lower(name)]; assets != nil {
			return assets
		}
	}
	return nil
}

// Loose returns the assets that match one of the row's names, or the ticker in brackets after its first.
func (n *Names) Loose(r Row) []int {
	names := r.names()
	if match := bracketedTicker.FindStringSubmatch(r.Name); match != nil {
		names = append(names, match[1])
	}
	return n.loose.Matching(names...)
}
