// Package simplices has the sets that portfolios are chosen from: products of simplices with caps.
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
}

// Standard is the simplex of n weights that sum to 1.
func Standard(n int) Simplex { return Simplex{slices.Repeat([]float64{1}, n), 1} }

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
		caps := dst[g].Caps[:0]
		for ; len(variables) > 0 && variables[0] < part.To; variables = variables[1:] {
			caps = append(caps, part.Caps[variables[0]-part.From])
		}
		dst[g] = Simplex{caps, part.Total}
	}
	return dst
}

// Capped reports whether the cap of variable j is a limit.
func (s Simplex) Capped(j int) bool { return s.Caps[j] < s.Total }

// Limit is the most that variable j can be.
func (s Simplex) Limit(j int) float64 { return min(s.Caps[j], s.Total) }

// filled is the share of a total that may be missing, from rounding, when it counts as reached.
const filled = 1e-12

// Margin is the slope that a variable must pass to be worth holding: that of the last one
// reached when the steepest are filled to their caps.
func (s Simplex) Margin(slopes []float64) float64 {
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
// function with those slopes at x rises by more. It leaves each simplex's margin in margins.
func (p Product) Gap(margins, slopes, x []float64) (gap float64) {
	for g, part := range p.Parts() {
		margin, x := part.Margin(part.Of(slopes)), part.Of(x)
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
		order := indices.Below(len(x))
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
		left := part.Total
		for _, most := range []float64{part.Total / float64(min(spread, len(x))), part.Total} {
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

// rounding is the share of a total below which a distance from a bound is taken for rounding.
const rounding = 1e-14

// Normalize brings x back to the totals, by moving the variables that are off their bounds. It
// reports whether they had the room. A variable within rounding of a bound is put on it.
func (p Product) Normalize(x []float64) bool {
	ok := true
	for _, part := range p.Parts() {
		ok = part.normalize(part.Of(x)) && ok
	}
	return ok
}

func (s Simplex) normalize(x []float64) bool {
	// A variable takes a share in proportion to its distance from the nearer bound.
	share := func(j int) float64 {
		if s.Capped(j) {
			return min(x[j], s.Caps[j]-x[j])
		}
		return x[j]
	}
	for round := 0; ; round++ {
		missing, shares := s.Total, 0.0
		for j := range x {
			if x[j] < rounding*s.Total {
				x[j] = 0
			} else if x[j] > s.Limit(j)-rounding*s.Total {
				x[j] = s.Limit(j)
			}
			missing, shares = missing-x[j], shares+share(j)
		}
		if balanced := round > 0 && math.Abs(missing) < rounding*s.Total; balanced || shares == 0 || round == 8 {
			return math.Abs(missing) <= 2*filled*s.Total
		}
		for j := range x {
			x[j] += missing / shares * share(j)
		}
	}
}
