package portfolio

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Drawdown is a fall from a peak. Its periods are as in [Metrics].
type Drawdown struct {
	Peak, Trough, Recovery int
	Depth                  float64
}

// belowPeak yields each period of a path of log wealth, and how far it ends below the running
// peak, in log wealth. The starting wealth is a peak.
func belowPeak(path []float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		peak := 0.0
		for t, logWealth := range path {
			peak = max(peak, logWealth)
			if !yield(t, logWealth-peak) {
				return
			}
		}
	}
}

// falls returns a path's drawdowns in order of time. A dip of mere rounding is none.
func falls(path []float64) (all []Drawdown) {
	fall := Drawdown{Peak: -1, Recovery: -1} // its Depth is in log wealth until it ends
	end := func(recovery int) {
		if fall.Depth < 0 {
			fall.Recovery, fall.Depth = recovery, math.Expm1(fall.Depth)
			all = append(all, fall)
		}
	}
	for t, depth := range belowPeak(path) {
		if depth >= -engine.Rounding {
			end(t)
			fall = Drawdown{Peak: t}
		} else if depth < fall.Depth {
			fall.Trough, fall.Depth = t, depth
		}
	}
	end(-1)
	return all
}

func byDepth(a, b Drawdown) int { return cmp.Compare(a.Depth, b.Depth) }

// deepestFall has the depth 0, and −1 for each period, if the path never falls.
func deepestFall(path []float64) Drawdown {
	if all := falls(path); len(all) > 0 {
		return slices.MinFunc(all, byDepth)
	}
	return Drawdown{Peak: -1, Trough: -1, Recovery: -1}
}

// Drawdowns is, for each period, wealth over its running peak, less 1.
func (r *Run) Drawdowns() []float64 {
	drawdowns := make([]float64, len(r.Path))
	for t, depth := range belowPeak(r.Path) {
		drawdowns[t] = math.Expm1(depth)
	}
	return drawdowns
}

// WorstDrawdowns returns up to that many falls that do not overlap, the deepest first.
func (r *Run) WorstDrawdowns(most int) []Drawdown {
	all := falls(r.Path)
	slices.SortStableFunc(all, byDepth)
	return all[:min(max(0, most), len(all))]
}
