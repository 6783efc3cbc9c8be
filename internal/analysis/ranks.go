package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Ranks are 1 for the highest log wealth, 2 for the next, and so on. Rows that end level, but for rounding,
// share the mean of their ranks. A NaN stands for a row that did not run, and has no rank.
func Ranks(logWealth []float64) []float64 {
	ranks := make([]float64, len(logWealth))
	for k, own := range logWealth {
		ranks[k] = 0.5 // it is level with itself
		for _, other := range logWealth {
			if IsLevel(own, other) {
				ranks[k] += 0.5
			} else if other > own {
				ranks[k]++
			}
		}
		if math.IsNaN(own) {
			ranks[k] = math.NaN()
		}
	}
	return ranks
}

// IsLevel reports whether two figures differ only by the rounding of a long run.
func IsLevel(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-10*max(1, min(math.Abs(a), math.Abs(b)))
}

// MeanRanks averages some rows' ranks over the runs in which all of them have one, and counts those.
// Without such a run, the means are NaN.
func MeanRanks(ranksOfRuns [][]float64, rows int) (means []float64, runs int) {
	means = make([]float64, rows)
	for _, ranks := range ranksOfRuns {
		if !floats.HasNaN(ranks) {
			floats.Add(means, ranks)
			runs++
		}
	}
	for k := range means {
		means[k] /= float64(runs)
	}
	return means, runs
}
