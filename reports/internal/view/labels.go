package view

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// longestLabel is the width that a table keeps for a name.
const longestLabel = 24

// shorten gives long specs, and names that are repeated, short labels that differ.
func shorten(rows []*Row) {
	for k, r := range rows {
		isRepeated := slices.ContainsFunc(rows[:k], func(earlier *Row) bool { return earlier.Name == r.Name })
		if text.Width(r.Name) <= longestLabel && !isRepeated {
			continue
		}
		short := text.Short(shortSpec(r.Name), longestLabel)
		r.Label = short
		for n := 2; slices.ContainsFunc(rows, func(other *Row) bool { return other != r && other.Label == r.Label }); n++ {
			r.Label = fmt.Sprintf("%s #%d", text.Short(short, longestLabel-3), n)
		}
	}
}

// shortSpec keeps a spec's name, and its values or its file. Any other name stays.
func shortSpec(spec string) string {
	name, rest, _ := strings.Cut(spec, ":")
	base := func(s string) string { return path.Base(strings.ReplaceAll(strings.Trim(s, `'" `), `\`, "/")) }
	var values []string
	switch words := strings.Fields(rest); {
	case name == "exec" && len(words) > 0:
		script := max(0, slices.IndexFunc(words[1:], func(w string) bool { return path.Ext(w) != "" && w[0] != '-' })+1)
		return strings.Join(append([]string{base(words[script])}, words[script+1:]...), " ")
	case name == "weights" || name == "account":
		return base(strings.TrimPrefix(rest, "file="))
	case name == "mix":
		for member := range strings.SplitSeq(strings.TrimPrefix(rest, "of="), "+") {
			member, _, _ = strings.Cut(member, ":")
			values = append(values, member)
		}
		return "mix " + strings.Join(values, "+")
	case !strings.Contains(rest, "=") || strings.Contains(name, " "):
		return spec
	}
	for pair := range strings.SplitSeq(rest, ",") {
		if at := strings.LastIndex(pair, "="); at >= 0 {
			values = append(values, strings.TrimSpace(pair[at+1:]))
		}
	}
	short := name + " " + strings.Join(values, "/")
	switch isLong := text.Width(short) > longestLabel; {
	case isLong && name == "crp":
		return "crp of " + text.Count(len(values), "asset")
	case isLong && name == "glide":
		return name
	}
	return short
}

// title is [titleOf], but tells the row bcrp from the best fixed portfolio where the two differ.
func (h Head) title(r *portfolio.Run) string {
	if h.isOtherOptimum(r) && r.Title == bestFixedTitle {
		return bestFixedTitle + " for other terms"
	}
	return titleOf(r)
}

// isOtherOptimum reports whether a run is bcrp, and is not the best fixed portfolio of this backtest.
func (h Head) isOtherOptimum(r *portfolio.Run) bool {
	return kind.Of(r) == kind.BCRP && (!h.Backtest.Ideal || r.Terms.Band != portfolio.Band{})
}

// giveTitles gives the rows titles that differ.
func (h Head) giveTitles(rows []*Row) {
	for k, r := range rows {
		r.Title = h.title(r.Run)
		if slices.ContainsFunc(rows[:k], func(earlier *Row) bool { return earlier.Title == r.Title }) {
			r.Title += " (" + r.Label + ")"
		}
	}
}

// subject names a row at the start of a sentence: "The barrier method (bsm)".
func (r *Row) subject() string {
	if r.Title == r.Name {
		return r.Title // the user's own word, such as a ticker
	}
	if isBareName := !strings.ContainsAny(r.Name, ": ") && !strings.Contains(r.Title, r.Name); isBareName {
		return capitalised(r.Title) + " (" + r.Label + ")"
	}
	return capitalised(r.Title)
}

// capitalised begins a sentence. A first word that is spelt in its own way stays as it is.
func capitalised(words string) string {
	first, _, _ := strings.Cut(words, " ")
	if first == "" || strings.Trim(first, "abcdefghijklmnopqrstuvwxyz-") != "" {
		return words
	}
	return strings.ToUpper(words[:1]) + words[1:]
}

// key says what the terminal's short names stand for, or is empty.
func key(rows []*Row) string {
	var parts []string
	for _, r := range rows {
		switch isShortened := r.Label != r.Name; {
		case isShortened && (r.Run.Title == r.Name || text.Width(r.Run.Title) > longestTitle):
			parts = append(parts, r.Label+" is "+text.Short(r.Name, 300))
		case r.Label != r.Title && !strings.HasPrefix(r.Label, "crp:"):
			parts = append(parts, r.Label+" is "+r.Title)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "Key: " + strings.Join(parts, "; ") + "."
}

// bestFixedTitle is the one name of the benchmark in hindsight.
const bestFixedTitle = "the best fixed portfolio"

// longestTitle is the width that a sentence or a legend keeps for a title.
const longestTitle = 60

// titleOf is a run's plain name. One that has none goes by its own name, made short.
func titleOf(r *portfolio.Run) string {
	switch hasTitle := r.Title != "" && r.Title != r.Name; {
	case hasTitle:
		return shortTitle(r.Title)
	case kind.Of(r) == kind.BestFixed:
		return bestFixedTitle
	case strings.HasPrefix(r.Name, "exec:"):
		return text.Short(shortSpec(r.Name), longestTitle)
	}
	return text.Short(r.Name, longestTitle)
}

// shortTitle leaves out whole words where it can, because a part of a number reads as another number.
func shortTitle(title string) string {
	short := text.Short(title, longestTitle)
	head, tail, _ := strings.Cut(short, "…")
	end, start := strings.LastIndex(head, " "), strings.Index(tail, " ")
	if short == title || end < 0 || start < 0 {
		return short
	}
	return head[:end] + " …" + tail[start:]
}
