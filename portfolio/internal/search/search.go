// Package search has what the two solvers of the best fixed portfolio, bestfixed and levered, take
// and give. Their mathematics is their own.
package search

import "fmt"

// Effort says how far a solve goes, and by which steps.
type Effort struct {
	// Tol is the gap to prove, in log wealth.
	Tol float64
	// SlackShare, if set, lets a solve with a fee stop short of Tol. Over K rebalances at the fee γ,
	// the bound can exceed the true growth by Kγ²/2 in any case. It may then add this share of that.
	SlackShare float64
	// MaxSteps limits the steps of both kinds.
	MaxSteps int
	// Newton takes only Newton steps.
	Newton bool
	// Progress, if set, is called after each pass over all assets.
	Progress func(gap float64)
}

// Slack is what the SlackShare allows over some stretches at a fee.
func (e Effort) Slack(stretches int, fee float64) float64 {
	return e.SlackShare * float64(stretches-1) * fee * fee / 2
}

// Result is the best weights that were found, with what is proved.
type Result struct {
	// Weights has an entry for each asset, and for cash if the market has it. They sum to 1.
	Weights []float64
	// Value is their log wealth, and Upper the bound on that of any allowed weights. A solver leaves
	// out of both what the scales of its rows hide.
	Value, Upper float64
	// Converged reports that the concave bound was maximised to within the tolerance.
	Converged          bool
	Steps, NewtonSteps int
}

// TooVolatile is the error for a limit on volatility that no allowed weights meet.
type TooVolatile struct{ Least float64 }

func (e TooVolatile) Error() string { return fmt.Sprintf("the least volatility is %g", e.Least) }

// WidestFrontier is the most assets in a portfolio of a frontier. Its least volatile end holds ever
// more, and is cut off there, to keep it quick.
const WidestFrontier = 150
