package strategy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// historyOrder sorts the assets by their relatives: by the first period's, then by the
// second's, and so on. That order is the same however a file lists them.
//
// A strategy that solves for the best CRP works in this order, because the solver's answer
// can depend on the order of its columns. Several portfolios may be best over a few periods,
// and rounding decides between windows that are equally similar.
//
// A period only reorders twins, which are assets whose relatives have all been equal so far.
// So the rows that were sorted earlier stay right.
type historyOrder struct {
	assets          []int   // the asset in each place
	twins           []twins // only runs of two or more
	rounded, sorted []float64
}

// twins is the places from ≤ p < to.
type twins struct{ from, to int }

func newHistoryOrder(n int) historyOrder {
	o := historyOrder{assets: make([]int, n), twins: []twins{{0, n}}, rounded: make([]float64, n), sorted: make([]float64, n)}
	for i := range o.assets {
		o.assets[i] = i
	}
	return o
}

// add takes a period's relatives, and returns them in order. The next call overwrites them.
func (o *historyOrder) add(relatives []float64) []float64 {
	c := o.rounded
	for i, relative := range relatives {
		c[i] = roundToTwelveDigits(relative)
	}
	var remaining []twins
	for _, run := range o.twins {
		slices.SortFunc(o.assets[run.from:run.to], func(i, j int) int { return cmp.Compare(c[i], c[j]) })
		for from, to := run.from, run.from; from < run.to; from = to {
			for to < run.to && c[o.assets[to]] == c[o.assets[from]] {
				to++
			}
			if to-from > 1 {
				remaining = append(remaining, twins{from, to})
			}
		}
	}
	o.twins = remaining
	for place, i := range o.assets {
		o.sorted[place] = c[i]
	}
	return o.sorted
}

// roundToTwelveDigits keeps 41 bits. The relative of an asset that is not listed is the mean of
// the others', and its last bits depend on the order in which they were added up.
func roundToTwelveDigits(v float64) float64 {
	const dropped = 1<<12 - 1
	return math.Float64frombits((math.Float64bits(v) + dropped/2) &^ dropped)
}

// restore writes weights that are in this order to x, in the market's. Twins share theirs equally.
func (o *historyOrder) restore(x, weights []float64) {
	for place, i := range o.assets {
		x[i] = weights[place]
	}
	for _, run := range o.twins {
		mean := floats.Sum(weights[run.from:run.to]) / float64(run.to-run.from)
		for _, i := range o.assets[run.from:run.to] {
			x[i] = mean
		}
	}
}
