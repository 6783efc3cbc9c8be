package engine

import "math"

// Rounding is the difference between weights, or the spread of returns, that rounding alone
// can cause.
const Rounding = 1e-13

// Band lets a rebalance pass unless some weight is too far from its target. A zero is no limit,
// and the zero Band lets no rebalance pass.
type Band struct {
	// Points is a distance as a share of wealth, and Relative as a share of the target.
	Points, Relative float64
}

// Contains reports whether the holdings are all within the band around a target. Cash counts as any other.
func (b Band) Contains(target, held []float64) bool {
	if b == (Band{}) {
		return false
	}
	for i, x := range target {
		distance := math.Abs(held[i]-x) - Rounding
		beyondPoints := b.Points > 0 && distance > b.Points
		beyondRelative := b.Relative > 0 && distance > b.Relative*math.Abs(x)
		if beyondPoints || beyondRelative {
			return false
		}
	}
	return true
}
