// Package testset draws sets for the tests of the solvers.
package testset

import (
	"math/rand/v2"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// Grouped draws a simplex of n weights with nested limits, which some point meets. They are in
// round numbers, so they often fix a sum, outright or together.
func Grouped(rng *rand.Rand, n int) simplices.Simplex {
	const units = 20
	set, counts := simplices.Standard(n), make([]float64, n)
	for range units {
		counts[rng.IntN(1+rng.IntN(n))]++
	}
	slack := func() float64 { return []float64{0, 0, 1, 2, 5, units}[rng.IntN(6)] }
	if rng.IntN(3) == 0 {
		set.Caps = slices.Repeat([]float64{min(1, (slices.Max(counts)+slack())/units)}, n)
	}
	groups := simplices.Groups{List: []simplices.Group{{Parent: -1, Low: 1, High: 1}}, Innermost: make([]int, n)}
	for range 1 + rng.IntN(6) {
		parent, sum := groups.Innermost[rng.IntN(n)], 0.0
		for j, g := range groups.Innermost {
			if g == parent && rng.IntN(2) == 0 {
				groups.Innermost[j], sum = len(groups.List), sum+counts[j]
			}
		}
		low, high := max(0, sum-slack())/units, min(units, sum+slack())/units
		groups.List = append(groups.List, simplices.Group{Parent: parent, Low: low, High: high})
	}
	set.Groups = groups
	return set
}

// Breach is the most by which x breaks a bound or a limit of a simplex with groups.
func Breach(set simplices.Simplex, x []float64) (most float64) {
	for j, weight := range x {
		most = max(most, -weight, weight-set.Caps[j])
	}
	for g, sum := range set.Groups.Sums(x) {
		most = max(most, set.Groups.List[g].Low-sum, sum-set.Groups.List[g].High)
	}
	return most
}
