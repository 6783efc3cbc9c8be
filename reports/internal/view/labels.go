package view

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// longestLabel is the width that a table keeps for a name.
const longestLabel = 24

// shorten gives long specs short labels that differ.
func shorten(rows []*Row) {
	for _, r := range rows {
		if text.Width(r.Name) <= longestLabel {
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
	case name == "weights":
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
	if short := name + " " + strings.Join(values, "/"); text.Width(short) <= longestLabel || name != "crp" {
		return short
	}
	return "crp of " + text.Count(len(values), "asset")
}

// labelNotes say what the short labels stand for.
func labelNotes(rows []*Row) (notes []string) {
	for _, r := range rows {
		if r.Label != r.Name {
			notes = append(notes, fmt.Sprintf("%s is %s.", r.Label, text.Short(r.Name, 300)))
		}
	}
	return notes
}

// bestFixedTitle is the one name of the benchmark in hindsight.
const bestFixedTitle = "the best fixed portfolio"

// longestTitle is the width that a sentence or a legend keeps for a title.
const longestTitle = 60

// titleOf is a run's plain name. One that has none goes by its own name, made short.
func titleOf(r *portfolio.Run) string {
	switch hasTitle := r.Title != "" && r.Title != r.Name; {
	case hasTitle:
		return text.Short(r.Title, longestTitle)
	case r.Hindsight && r.Name == portfolio.BestFixedName:
		return bestFixedTitle
	case strings.HasPrefix(r.Name, "exec:"):
		return text.Short(shortSpec(r.Name), longestTitle)
	}
	return text.Short(r.Name, longestTitle)
}
