// Package simplices has the sets that portfolios are chosen from: products of simplices with caps,
// or one simplex with limits on the sums of groups too.
//
// Fully invested weights are one simplex with the total 1. Weights that sum to at most some
// limit are a simplex with that total and one more variable, the slack.
package simplices

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/indices"
)

// Simplex is {0 ≤ x ≤ Caps, Σx = Total}. Total is positive, and the caps are positive and sum to
// at least that. A cap of Total or more, which may be infinite, is no limit.
type Simplex struct {
	Caps  []float64
	Total float64
	// Groups may only be set in a product of one simplex.
	Groups Groups
}

// Standard is the simplex of n weights that sum to 1.
func Standard(n int) Simplex { return Simplex{Caps: slices.Repeat([]float64{1}, n), Total: 1} }

// Product is the set whose points are a point of each simplex, one after the other.
type Product []Simplex

// Part is a simplex of a product, with the places From ≤ j < To of its variables.
type Part struct {
	Simplex
	From, To int
}

// Of is the part's entries of a vector of the product.
func (p Part) Of(v []float64) []float64 { return v[p.From:p.To] }

// Parts yields each simplex with its number.
func (p Product) Parts() iter.Seq2[int, Part] {
	return func(yield func(int, Part) bool) {
		from := 0
		for g, s := range p {
			if !yield(g, Part{s, from, from + len(s.Caps)}) {
				return
			}
			from += len(s.Caps)
		}
	}
}

// Dim is the number of variables.
func (p Product) Dim() (n int) {
	for _, s := range p {
		n += len(s.Caps)
	}
	return n
}

// Restrict returns the set in which only some ascending variables take part. It reuses dst.
func (p Product) Restrict(dst Product, variables []int) Product {
	dst = slices.Grow(dst[:0], len(p))[:len(p)]
	for g, part := range p.Parts() {
		caps, innermost := dst[g].Caps[:0], dst[g].Groups.Innermost[:0]
		for ; len(variables) > 0 && variables[0] < part.To; variables = variables[1:] {
			caps = append(caps, part.Caps[variables[0]-part.From])
			if part.Groups.Any() {
				innermost = append(innermost, part.Groups.Innermost[variables[0]])
			}
		}
		dst[g] = Simplex{caps, part.Total, Groups{part.Groups.List, innermost}}
	}
	return dst
}

// Capped reports whether the cap of variable j is a limit.
func (s Simplex) Capped(j int) bool { return s.Caps[j] < s.Total }

// Limit is the most that variable j can be.
func (s Simplex) Limit(j int) float64 { return min(s.Caps[j], s.Total) }

// filled is the share of a total that may be missing, from rounding, when it counts as reached.
const filled = 1e-12

// Margins is how many margins the set has. A margin is the slope that a variable must pass to be
// worth holding. Each simplex has one, or with groups each group does. That of variable j of
// simplex g has the number g + Groups.Of(j).
func (p Product) Margins() int { return max(len(p), len(p[0].Groups.List)) }

// FindMargins writes the simplex's margins to the start of dst.
func (s Simplex) FindMargins(dst, slopes []float64) {
	if s.Groups.Any() {
		s.groupMargins(dst, slopes)
	} else {
		dst[0] = s.margin(slopes)
	}
}

// margin is the slope of the last variable that is reached when the steepest are filled to their caps.
func (s Simplex) margin(slopes []float64) float64 {
	if top := floats.MaxIdx(slopes); !s.Capped(top) {
		return slopes[top]
	}
	// Each round keeps the variables on the margin's side of a pivot, as in quickselect.
	var few [64]int
	rest, left := few[:0], s.Total*(1-filled)
	rest = slices.Grow(rest, len(slopes))
	for j := range slopes {
		rest = append(rest, j)
	}
	for {
		pivot := slopes[rest[len(rest)/2]]
		above, below, roomAbove, roomAt := 0, len(rest), 0.0, 0.0
		for at := 0; at < below; {
			switch j := rest[at]; {
			case slopes[j] > pivot:
				rest[at], rest[above] = rest[above], j
				at, above, roomAbove = at+1, above+1, roomAbove+s.Caps[j]
			case slopes[j] < pivot:
				below--
				rest[at], rest[below] = rest[below], j
			default:
				at, roomAt = at+1, roomAt+s.Caps[j]
			}
		}
		switch {
		case above > 0 && roomAbove >= left:
			rest = rest[:above]
		case roomAbove+roomAt >= left || below == len(rest):
			return pivot
		default:
			rest, left = rest[below:], left-roomAbove-roomAt
		}
	}
}

// Gap is the greatest ⟨slopes, y − x⟩ over the points y of the set, for a point x of it. No concave
// function with those slopes at x rises by more. It writes the set's margins too.
func (p Product) Gap(margins, slopes, x []float64) (gap float64) {
	if p[0].Groups.Any() {
		return p[0].groupGap(margins, slopes, x)
	}
	for g, part := range p.Parts() {
		margin, x := part.margin(part.Of(slopes)), part.Of(x)
		for j, slope := range part.Of(slopes) {
			if slope > margin {
				gap += (slope - margin) * (part.Limit(j) - x[j])
			} else if x[j] > 0 {
				gap += (margin - slope) * x[j]
			}
		}
		margins[g] = margin
	}
	return gap
}

// Start is a first point that holds the variables with the highest scores. Each simplex is
// spread over at least that many of them, if it has so many.
func (p Product) Start(scores []float64, spread int) []float64 {
	point := make([]float64, len(scores))
	for _, part := range p.Parts() {
		x, scores := part.Of(point), part.Of(scores)
		sizes := []float64{part.Total / float64(min(spread, len(x))), part.Total}
		if part.Groups.Any() {
			point, _ = part.fillGroups(scores, sizes...)
			continue
		}
		order, left := part.highest(scores, spread), part.Total
		for _, most := range sizes {
			for _, j := range order {
				if left > filled*part.Total {
					added := min(left, min(most, part.Caps[j])-x[j])
					x[j], left = x[j]+added, left-added
				}
			}
		}
	}
	p.Normalize(point)
	return point
}

// highest lists the places of the highest scores, descending: enough of them for a start that is
// spread over so many.
func (s Simplex) highest(scores []float64, spread int) []int {
	if capsNeedMore := floats.Min(s.Caps)*float64(spread) < s.Total; capsNeedMore {
		return descending(scores)
	}
	order := make([]int, 0, spread+1)
	for j, score := range scores {
		at := len(order)
		for at > 0 && cmp.Less(scores[order[at-1]], score) {
			at--
		}
		if at < spread {
			order = slices.Insert(order, at, j)
			order = order[:min(len(order), spread)]
		}
	}
	return order
}

// descending lists the places of some scores, the highest first.
func descending(scores []float64) []int {
	order := indices.Below(len(scores))
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
	return order
}

// rounding is the share of a total below which a distance from a bound is taken for rounding.
const rounding = 1e-14

// Normalize brings x back to the totals and the limits on groups, by moving the variables that are off
// their bounds. It reports whether they had the room. A variable within rounding of a bound is put on it.
func (p Product) Normalize(x []float64) bool {
	ok := true
	for _, part := range p.Parts() {
		ok = part.normalize(part.Of(x)) && ok
	}
	return ok
}

// normalizeRounds limits how often normalize moves the variables.
const normalizeRounds = 8

func (s Simplex) normalize(x []float64) bool {
	if s.Groups.Any() {
		return s.normalizeGroups(x)
	}
	for round := 0; ; round++ {
		s.roundToBounds(x)
		missing, shares := s.Total, 0.0
		for j := range x {
			missing, shares = missing-x[j], shares+s.share(x, j)
		}
		balanced := round > 0 && math.Abs(missing) < rounding*s.Total
		if balanced || shares == 0 || round == normalizeRounds {
			return math.Abs(missing) <= 2*filled*s.Total
		}
		for j := range x {
			x[j] += missing / shares * s.share(x, j)
		}
	}
}

// share is variable j's part in what a sum is missing: its distance from the nearer bound.
func (s Simplex) share(x []float64, j int) float64 {
	if s.Capped(j) {
		return min(x[j], s.Caps[j]-x[j])
	}
	return x[j]
}

// roundToBounds puts the variables that are within rounding of a bound, or past it, on it.
func (s Simplex) roundToBounds(x []float64) {
	for j := range x {
		if x[j] < rounding*s.Total {
			x[j] = 0
		} else if x[j] > s.Limit(j)-rounding*s.Total {
			x[j] = s.Limit(j)
		}
	}
}
