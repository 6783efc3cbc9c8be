package strategy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/rowspec"
	"github.com/bsm-backtest/backtest/internal/text"
)

// typedShare is a name, and its weight as it was written. That is empty if it has none.
type typedShare struct{ name, weight string }

// splitShares reads "A=60%,B,C". A name may have commas and equals signs in it, if isKnown says so or a
// weight follows it. IsKnown is nil where no names are known: a comma is then part of a name if the weights
// are complete without the short form.
func splitShares(arguments string, isKnown func(name string) bool) (shares []typedShare, _ error) {
	var before []string // the pieces since the last weight
	known := func(name string) bool { return isKnown != nil && isKnown(name) }
	addBare := func(pieces []string) {
		for _, name := range joinedNames(pieces, ",", known) {
			shares = append(shares, typedShare{name: name})
		}
	}
	commasAreInNames := isKnown == nil && sumsToOne(arguments)
	for piece := range strings.SplitSeq(arguments, ",") {
		at := strings.LastIndex(piece, "=")
		if at < 0 || !rowspec.IsShare(piece[at+1:]) {
			before = append(before, piece)
			continue
		}
		pieces, first := append(before, piece[:at]), 0 //nolint:gocritic // before is not used again
		name := func() string { return strings.TrimSpace(strings.Join(pieces[first:], ",")) }
		for first < len(pieces)-1 && !commasAreInNames && !known(name()) {
			first++
		}
		addBare(pieces[:first])
		shares, before = append(shares, typedShare{name(), strings.TrimSpace(piece[at+1:])}), nil
	}
	addBare(before)
	for _, s := range shares {
		hasBadWeight := s.weight == "" && strings.Contains(s.name, "=") && !known(s.name)
		if s.name == "" || hasBadWeight {
			return nil, notAShare(s)
		}
	}
	return shares, nil
}

func notAShare(s typedShare) error {
	written := strings.TrimSuffix(s.name+"="+s.weight, "=")
	return fmt.Errorf("%s is not an asset and its weight", text.Quote(written))
}

func sumsToOne(arguments string) bool {
	sum := 0.0
	for piece := range strings.SplitSeq(arguments, ",") {
		if at := strings.LastIndex(piece, "="); at >= 0 {
			first, _, _ := strings.Cut(piece[at+1:], "..")
			weight, _ := text.ParseNumber(strings.TrimSpace(first))
			sum += weight
		}
	}
	return math.Abs(sum-1) <= float.RoundingInSums
}

// weightsOf gives the names without a weight equal parts of what is left. Only cash can be left a debt.
func weightsOf(shares []typedShare) (names []string, weights []float64, _ error) {
	var bare []int
	rest := 1.0
	for k, s := range shares {
		weight, err := text.ParseNumber(s.weight)
		if s.weight == "" {
			bare, weight = append(bare, k), 0
		} else if err != nil {
			return nil, nil, notAShare(s)
		}
		names, weights, rest = append(names, s.name), append(weights, weight), rest-weight
	}
	if math.Abs(rest) < 1e-12 {
		rest = 0
	}
	if at := slices.IndexFunc(bare, func(k int) bool { return !isCash(names[k]) }); at >= 0 && rest < 0 {
		return nil, nil, fmt.Errorf("the weights sum to %.6g, which leaves nothing for %s",
			1-rest, text.Quote(names[bare[at]]))
	}
	for _, k := range bare {
		weights[k] = rest / float64(len(bare))
	}
	return names, weights, nil
}

// knownAssets is for [splitShares].
func (p Parser) knownAssets() func(string) bool {
	if p.Assets == nil {
		return nil
	}
	return p.isAsset
}

// describeShares is "60% A and 40% B", with long names cut short. It is empty if there are many
// names, or if they could then not be told apart.
func describeShares(names []string, weights []float64) string {
	const mostNamed = 4
	if len(names) > mostNamed {
		return ""
	}
	for width := widestShares; width > 0; width-- {
		parts, shown := make([]string, len(names)), map[string]bool{}
		for k, name := range names {
			short := firstWords(name, width)
			shown[short] = true
			if strings.Contains(name, "%") { // a row that is named for its own weights
				short = "(" + short + ")"
			}
			parts[k] = fmt.Sprintf("%.4g%% %s", 100*weights[k], short)
		}
		if areTold := len(shown) == len(names) || width == widestShares; !areTold {
			break
		} else if described := text.And(parts); text.Width(described) <= widestShares {
			return described
		}
	}
	return ""
}

// firstWords are as many of a name's as fit a width, and one at least.
func firstWords(name string, width int) string {
	for words := strings.Fields(name); text.Width(name) > width && len(words) > 1; {
		words = words[:len(words)-1]
		name = strings.Join(words, " ") + "…"
	}
	return name
}

// widestShares is the width that a report keeps for a title. It would cut a wider one in the middle of a name.
const widestShares = 60
