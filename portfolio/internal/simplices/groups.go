package simplices

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Group limits the sum of some variables of a simplex.
type Group struct {
	// Parent is the number of the least group that encloses it, which is lower than its own.
	Parent    int
	Low, High float64
}

// Groups limit sums of a simplex's variables. Two groups are apart, or one is inside the other.
// Some point must meet them all. The zero value has no limits.
type Groups struct {
	// List begins with the whole simplex, whose Parent is −1, and whose Low and High are the total.
	List []Group
	// Innermost is, for each variable, the number of the least group that has it.
	Innermost []int
}

// Any reports whether there are groups.
func (gs Groups) Any() bool { return gs.List != nil }

// Of is the least group that has variable j. Without groups, that is the whole simplex.
func (gs Groups) Of(j int) int {
	if !gs.Any() {
		return 0
	}
	return gs.Innermost[j]
}

// Enclosing yields a group and then those around it, ending with the whole simplex.
func (gs Groups) Enclosing(g int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for g >= 0 && yield(g) {
			g = gs.List[g].Parent
		}
	}
}

// Has reports whether variable j is in group g, or in one inside it.
func (gs Groups) Has(g, j int) bool {
	own := gs.Innermost[j]
	for own > g {
		own = gs.List[own].Parent
	}
	return own == g
}

// Sums is the sum of some values in each group.
func (gs Groups) Sums(x []float64) []float64 {
	sums := make([]float64, len(gs.List))
	for j, g := range gs.Innermost {
		sums[g] += x[j]
	}
	for g := len(sums) - 1; g > 0; g-- {
		sums[gs.List[g].Parent] += sums[g]
	}
	return sums
}

// Reach is the least and the most that the contents of each group can sum to, under the caps and
// the limits of the groups inside it. Some point meets all limits if each reach meets its group's own.
func (s Simplex) Reach() (least, most []float64) {
	list := s.Groups.List
	least, most = make([]float64, len(list)), make([]float64, len(list))
	for j, g := range s.Groups.Innermost {
		most[g] += s.Limit(j)
	}
	for g := len(list) - 1; g > 0; g-- {
		least[list[g].Parent] += max(least[g], list[g].Low)
		most[list[g].Parent] += min(most[g], list[g].High)
	}
	return least, most
}

// Interior is a point of a simplex with groups that holds every variable which any point does.
// Inside each group, all members lie the same share of the way from their least to their most.
func (s Simplex) Interior() []float64 {
	least, most := s.Reach()
	shares := make([]float64, len(least))
	for g, group := range s.Groups.List {
		sum := s.Total
		if g > 0 {
			low, high := max(least[g], group.Low), min(most[g], group.High)
			sum = low + shares[group.Parent]*(high-low)
		}
		if most[g] > least[g] {
			shares[g] = min(max((sum-least[g])/(most[g]-least[g]), 0), 1)
		}
	}
	x := make([]float64, len(s.Caps))
	for j, g := range s.Groups.Innermost {
		x[j] = shares[g] * s.Limit(j)
	}
	s.normalize(x)
	return x
}

// fillGroups returns a point that holds the variables with the highest scores. It meets the lows
// from the innermost group outward, and the total last. Each takes its best variables that have
// room, within every high that encloses them. It tries to give none more than the first of
// some sizes, and then the next.
//
// With the total as the only size, the point maximises ⟨scores, x⟩. To fill the total first would not.
func (s Simplex) fillGroups(scores []float64, sizes ...float64) (x, sums []float64) {
	gs, order := s.Groups, descending(scores)
	x, sums = make([]float64, len(scores)), make([]float64, len(gs.List))
	for g, group := range slices.Backward(gs.List) {
		for _, size := range sizes {
			for _, j := range order {
				if sums[g] >= group.Low-rounding*s.Total {
					break
				}
				if !gs.Has(g, j) {
					continue
				}
				added := min(group.Low-sums[g], min(size, s.Caps[j])-x[j])
				for around := range gs.Enclosing(gs.Innermost[j]) {
					added = min(added, gs.List[around].High-sums[around])
				}
				if added <= rounding*s.Total {
					continue
				}
				x[j] += added
				for around := range gs.Enclosing(gs.Innermost[j]) {
					sums[around] += added
				}
			}
		}
	}
	return x, sums
}

// cheapestDonors finds, for each group, the least steep variable of x that can pass more than some
// weight to a member of that group, or −1. No sum on the way may fall below its low or pass its high.
func (s Simplex) cheapestDonors(slopes, x, sums []float64, weight float64) []int {
	list := s.Groups.List
	donors := slices.Repeat([]int{-1}, len(list))
	offer := func(g, j int) {
		if j >= 0 && (donors[g] < 0 || slopes[j] < slopes[donors[g]]) {
			donors[g] = j
		}
	}
	for j, g := range s.Groups.Innermost {
		if x[j] > weight {
			offer(g, j)
		}
	}
	for g := len(list) - 1; g > 0; g-- {
		if sums[g]-list[g].Low > weight {
			offer(list[g].Parent, donors[g])
		}
	}
	for g := 1; g < len(list); g++ {
		if list[g].High-sums[g] > weight {
			offer(g, donors[list[g].Parent])
		}
	}
	return donors
}

// groupMargins writes the margin of each group, and returns the point that maximises ⟨slopes, y⟩.
// A margin is the slope of the cheapest donor there, and infinite if nothing can enter the group.
func (s Simplex) groupMargins(margins, slopes []float64) (best []float64) {
	best, sums := s.fillGroups(slopes, s.Total)
	for g, j := range s.cheapestDonors(slopes, best, sums, filled*s.Total) {
		margins[g] = math.Inf(1)
		if j >= 0 {
			margins[g] = slopes[j]
		}
	}
	return best
}

// groupGap is [Product.Gap] for a simplex with groups.
func (s Simplex) groupGap(margins, slopes, x []float64) (gap float64) {
	mean := floats.Dot(slopes, x) / s.Total // taken off, to keep the digits
	for j, best := range s.groupMargins(margins, slopes) {
		if best != x[j] {
			gap += (slopes[j] - mean) * (best - x[j])
		}
	}
	return max(0, gap)
}

// Exchange moves up to an amount to variable j of the point x, in a simplex with groups. It comes
// from the least steep variable that the limits let give twice as much.
func (s Simplex) Exchange(x, slopes []float64, j int, amount float64) {
	amount = min(amount, (s.Limit(j)-x[j])/2)
	for sums := s.Groups.Sums(x); amount > rounding*s.Total; amount /= 4 {
		if donor := s.cheapestDonors(slopes, x, sums, 2*amount)[s.Groups.Innermost[j]]; donor >= 0 {
			x[donor] -= amount
			x[j] += amount
			return
		}
	}
}

// rebalanceGroups makes one round of [Product.Normalize] for a simplex with groups. It returns the
// most by which a sum missed its limits before.
func (s Simplex) rebalanceGroups(x []float64) (missed float64) {
	gs := s.Groups
	sums, shares := gs.Sums(x), make([]float64, len(gs.List))
	for j, g := range gs.Innermost {
		shares[g] += s.share(x, j)
	}
	// A group takes a share as its members do, but no more than its distance from the nearer limit.
	// Where it breaks a limit it takes none, and its members make up for that.
	outer, missing := make([]float64, len(sums)), make([]float64, len(sums))
	for g, group := range slices.Backward(gs.List) {
		missing[g] = min(max(sums[g], group.Low), group.High) - sums[g]
		missed = max(missed, math.Abs(missing[g]))
		if g > 0 {
			outer[g] = max(0, min(shares[g], sums[g]-group.Low, group.High-sums[g]))
			shares[group.Parent] += outer[g]
			for around := range gs.Enclosing(group.Parent) {
				sums[around] += missing[g]
			}
		}
	}
	rates := make([]float64, len(sums))
	for g, group := range gs.List {
		if g > 0 {
			missing[g] += rates[group.Parent] * outer[g]
		}
		if shares[g] > 0 {
			rates[g] = missing[g] / shares[g]
		}
	}
	for j, g := range gs.Innermost {
		x[j] += rates[g] * s.share(x, j)
	}
	return missed
}

// normalizeGroups is [Product.Normalize] for a simplex with groups.
func (s Simplex) normalizeGroups(x []float64) bool {
	next := make([]float64, len(x))
	for round := 0; ; round++ {
		s.roundToBounds(x)
		copy(next, x)
		missed := s.rebalanceGroups(next)
		if balanced := round > 0 && missed < rounding*s.Total; balanced || round == normalizeRounds {
			return missed <= 2*filled*s.Total
		}
		copy(x, next)
	}
}
