package chart

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// tellTitlesApart rewrites the titles of tiles that would all look alike with their middles cut out.
func tellTitlesApart(frames []frame) {
	titles := make([]string, len(frames))
	for k, f := range frames {
		titles[k] = f.Title
	}
	for k, f := range frames {
		if width := f.area.Size().X; textWidth(f.Title, leastSize) > width {
			frames[k].Title, frames[k].cutNames = distinctTitle(f.Title, titles, width), true
		}
	}
}

// distinctTitle is a title's first word and those in which it differs from the titles that begin with the same,
// as in "CRP…10%". It has as many of those as fit. A title that has no such relatives is left as it is.
func distinctTitle(title string, all []string, width vg.Length) string {
	words := titleWords(title)
	var differing []string
	for k := 1; k < len(words); k++ {
		differs := func(other string) bool {
			theirs := titleWords(other)
			return len(theirs) > k && theirs[0] == words[0] && theirs[k] != words[k]
		}
		if slices.ContainsFunc(all, differs) {
			differing = append(differing, words[k])
		}
	}
	if len(differing) == 0 {
		return title
	}
	for count := len(differing); count > 0; count-- {
		if short := words[0] + "…" + strings.Join(differing[:count], ","); textWidth(short, leastSize) <= width {
			return short
		}
	}
	return "…" + differing[0]
}

func titleWords(title string) []string {
	return strings.FieldsFunc(title, func(r rune) bool { return strings.ContainsRune(" (),=:", r) })
}
