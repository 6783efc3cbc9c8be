package text

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Fold lowers s and strips its accents, for matching words.
func Fold(s string) string {
	return strings.Map(func(r rune) rune {
		r = unicode.ToLower(r)
		switch {
		case r == 'ł':
			return 'l'
		case r > unicode.MaxASCII && unicode.Is(unicode.Mn, r):
			return -1
		}
		return r
	}, norm.NFD.String(s))
}

// Index finds name among names: exactly, or else in any letter case, and with its accents joined to
// their letters or apart, as macOS saves them. It returns −1 if it is not there.
func Index(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	name = norm.NFC.String(name)
	return slices.IndexFunc(names, func(s string) bool { return strings.EqualFold(norm.NFC.String(s), name) })
}

// Suggest ends a message about an unknown word: with the nearest choice, if one is
// near, and with the choices.
func Suggest(word string, choices []string) string {
	if nearest, ok := Nearest(word, choices); ok {
		return "did you mean " + Quote(nearest) + "? The choices are " + List(choices)
	}
	return "the choices are " + List(choices)
}

// Nearest returns the choice that word is likeliest a slip for.
func Nearest(word string, choices []string) (nearest string, ok bool) {
	typed := []rune(Fold(word))
	least := 2 + len(typed)/3
	for _, choice := range choices {
		if d := distance(typed, []rune(Fold(choice))); d < least && d < len(typed) {
			nearest, least, ok = choice, d, true
		}
	}
	return nearest, ok
}

// distance counts the insertions, deletions, changes and swaps between a and b.
func distance(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := 1
			if a[i] == b[j] {
				change = 0
			}
			row[j+1] = min(last[j+1]+1, row[j]+1, last[j]+change)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
