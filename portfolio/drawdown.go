package portfolio

import (
	"cmp"
	"math"
	"slices"
)

// Drawdown is a fall from a peak. Its periods are as in [Metrics].
type Drawdown struct {
	Peak, Trough, Recovery int
	Depth                  float64
}

// eachFall visits a run's falls in order of time. Their depths are still in log wealth.
func (r *Run) eachFall(visit func(Drawdown)) {
	peak, fall := 0.0, Drawdown{Peak: -1, Recovery: -1}
	for t, logWealth := range r.Path {
		if logWealth >= peak-noise {
			if fall.Depth < 0 {
				fall.Recovery = t
				visit(fall)
			}
			peak, fall = max(peak, logWealth), Drawdown{Peak: t, Recovery: -1}
		} else if logWealth-peak < fall.Depth {
			fall.Trough, fall.Depth = t, logWealth-peak
		}
	}
	if fall.Depth < 0 {
		visit(fall)
	}
}

// findDrawdown fills in the metrics of the deepest fall.
func (r *Run) findDrawdown() {
	r.Peak, r.Trough, r.Recovery = -1, -1, -1
	deepest := -noise
	r.eachFall(func(fall Drawdown) {
		if fall.Depth < deepest {
			deepest = fall.Depth
			r.MaxDrawdown, r.Peak, r.Trough, r.Recovery = math.Expm1(deepest), fall.Peak, fall.Trough, fall.Recovery
		}
	})
}

// WorstDrawdowns returns up to that many falls that do not overlap, the deepest first.
func (r *Run) WorstDrawdowns(most int) (falls []Drawdown) {
	r.eachFall(func(fall Drawdown) {
		fall.Depth = math.Expm1(fall.Depth)
		falls = append(falls, fall)
	})
	slices.SortStableFunc(falls, func(a, b Drawdown) int { return cmp.Compare(a.Depth, b.Depth) })
	return falls[:min(most, len(falls))]
}
