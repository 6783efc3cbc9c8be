package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	screenWidth = 80
	// shown is how many entries of a solution the text lists.
	shown = 8
)

func writeText(w io.Writer, p problem, a answer) error {
	b := a.head()
	var out strings.Builder
	fmt.Fprintf(&out, "%s\n\n%s: between %.7g and %.7g\nGap ln(upper/lower): %.3g, after %s\n\n",
		p.title, p.value, b.Lower, b.Upper, b.Gap, text.Count(b.Iterations, "step"))
	for _, paragraph := range append(a.describe(), "--json prints both solutions in full.") {
		out.WriteString(strings.Join(text.Wrap(paragraph, screenWidth), "\n") + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// largest lists the heaviest shares.
func largest(all []share) string {
	if len(all) == 0 {
		return "none"
	}
	all = slices.SortedStableFunc(slices.Values(all), func(a, b share) int { return cmp.Compare(b.Weight, a.Weight) })
	var words []string
	for _, s := range all[:min(shown, len(all))] {
		words = append(words, fmt.Sprintf("%s (%.3g)", text.Short(s.Name, 40), s.Weight))
	}
	if len(all) > shown {
		words = append(words, fmt.Sprintf("and %s more", text.Grouped(len(all)-shown)))
	}
	return strings.Join(words, ", ")
}

// numbered names the weights 1, 2, 3 and so on.
func numbered(weights []float64) []share {
	names := make([]string, len(weights))
	for i := range names {
		names[i] = strconv.Itoa(i + 1)
	}
	return shares(names, weights)
}

func (a *coverAnswer) describe() []string {
	return []string{
		"The cover that costs the upper bound buys the columns: " + largest(numbered(a.Cover)) + ".",
		"The packing that proves the lower bound prices the rows: " + largest(numbered(a.Packing)) + ".",
	}
}

func (a *flowAnswer) describe() []string {
	var bottlenecks []share
	for _, link := range a.Arcs {
		if link.Capacity > 0 {
			bottlenecks = append(bottlenecks, share{text.Short(link.From, 18) + "→" + text.Short(link.To, 18), link.Capacity * link.Length})
		}
	}
	return []string{
		fmt.Sprintf("The flows of %s carry %.7g times every demand over %s.", text.Count(len(a.Flows), "origin"), a.Lambda, text.Count(len(a.Arcs), "arc")),
		"The arcs that limit λ, with their shares in the proof of the upper bound: " + largest(bottlenecks) + ".",
	}
}

func (a *minimaxAnswer) describe() []string {
	return []string{
		"The mix of columns whose worst row is the lower bound: " + largest(a.Columns) + ".",
		"The mix of rows that holds every column to the upper bound: " + largest(a.Rows) + ".",
	}
}

func (a *cutAnswer) describe() []string {
	var side []string
	for i, sign := range a.Signs {
		if sign == a.Signs[0] {
			side = append(side, strconv.Itoa(i+1))
		}
	}
	return []string{
		fmt.Sprintf("No cut weighs more than %.7g. Rounding found one of %.7g.", a.Upper, a.Cut),
		fmt.Sprintf("One side has %d of the %s: %s.", len(side), text.Count(len(a.Signs), "node"), text.List(side)),
	}
}
