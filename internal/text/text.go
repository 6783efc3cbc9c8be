// Package text keeps users' text harmless and legible wherever it is shown.
package text

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Clean makes s one line of plain characters. Control characters, which a terminal
// would obey and XML forbids, and marks that reorder text become "?".
func Clean(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r':
			return ' '
		case harmful(r):
			return '?'
		}
		return r
	}, s)
}

func harmful(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point)
}

// Width is the number of terminal columns that s takes.
func Width(s string) int { return uniseg.StringWidth(s) }

// Short cleans s and fits it in that many columns. It cuts from the middle, because
// long names often differ only at the end.
func Short(s string, width int) string {
	s = Clean(s)
	if Width(s) <= width {
		return s
	}
	runes := []rune(s)
	head, tail := 0, len(runes)
	for Width(string(runes[tail-1:])) <= width/3 {
		tail--
	}
	for Width(string(runes[:head+1]))+1+Width(string(runes[tail:])) <= width {
		head++
	}
	return string(runes[:head]) + "…" + string(runes[tail:])
}

// Quote shows a value in a message.
func Quote(s string) string { return `"` + Short(s, 60) + `"` }

// List joins names for a message, and counts those past the first twenty.
func List(names []string) string { return listUpTo(names, 20) }

// Few is [List] for a message that must stay short: it counts those past the first three.
func Few(names []string) string { return listUpTo(names, 3) }

func listUpTo(names []string, most int) string {
	shown := make([]string, 0, most)
	for _, name := range names[:min(most, len(names))] {
		shown = append(shown, Short(name, 70))
	}
	list := strings.Join(shown, ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return list
}

// Count writes a number with its noun: "1 asset", "5,651 periods".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// Grouped writes a non-negative integer with commas between the thousands.
func Grouped(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", Grouped(n/1000), n%1000)
}

// Wrap breaks s between words into lines of at most that width. It keeps "p = 0.01" together.
func Wrap(s string, width int) []string {
	var words, lines []string
	joinsNext := false
	for word := range strings.FieldsSeq(s) {
		isRelation := word == "=" || word == "≤"
		if last := len(words) - 1; last >= 0 && (joinsNext || isRelation) {
			words[last] += " " + word
		} else {
			words = append(words, word)
		}
		joinsNext = isRelation
	}
	for _, word := range words {
		if last := len(lines) - 1; last >= 0 && Width(lines[last])+1+Width(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// Cell makes s safe as a CSV cell: an apostrophe goes before whatever a spreadsheet
// would run as a formula. [Uncell] takes it off again.
func Cell(s string) string {
	s = Clean(s)
	if formula(s) {
		return "'" + s
	}
	return s
}

// Uncell undoes [Cell].
func Uncell(s string) string {
	if formula(s) {
		return strings.TrimPrefix(s, "'")
	}
	return s
}

func formula(s string) bool {
	s = strings.TrimLeft(s, "' ")
	return s != "" && strings.ContainsRune("=+-@", rune(s[0]))
}

// And joins a few words: "a, b and c".
func And(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
