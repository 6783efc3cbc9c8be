package secant

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

// likelihood is a stage on Σ counts_j·ln x_j, from equal weights. On the simplex the peak
// is at the counts' shares.
func likelihood(counts ...float64) Stage {
	k := len(counts)
	s := Stage{Set: bsm.Simplex(k), X: slices.Repeat([]float64{1 / float64(k)}, k), Slopes: make([]float64, k)}
	s.Evaluate = func() (value float64, ok bool) {
		for j, x := range s.X {
			value += counts[j] * math.Log(x)
			s.Slopes[j] = counts[j] / x
		}
		return value, true
	}
	s.Proceed = func() bool { return floats.Max(s.Slopes)-floats.Min(s.Slopes) > 1e-9 }
	return s
}

func TestRunFindsThePeak(t *testing.T) {
	s := likelihood(1, 2, 3, 14)
	value, _ := s.Evaluate()
	s.Run(value, 40)
	expect.AllNear(t, "the peak", s.X, []float64{0.05, 0.1, 0.15, 0.7}, 1e-8)
}

func TestRunStopsWhenItIsTold(t *testing.T) {
	s := likelihood(1, 3)
	value, _ := s.Evaluate()
	s.Proceed = func() bool { return false }
	s.Run(value, 40)
	expect.AllNear(t, "the point", s.X, []float64{0.5, 0.5}, 0)
}

func TestRunStaysWhereTheFunctionIsFinite(t *testing.T) {
	s := likelihood(1, 9)
	evaluate := s.Evaluate
	s.Evaluate = func() (float64, bool) {
		value, _ := evaluate()
		return value, s.X[1] < 0.8
	}
	value, _ := s.Evaluate()
	s.Run(value, 40)
	expect.AtMost(t, "the second weight", s.X[1], 0.8, 0)
	expect.Near(t, "its slope", s.Slopes[1], 9/s.X[1], 0)
}

func TestWatch(t *testing.T) {
	for name, c := range map[string]struct {
		shrink, growth float64
		stalls         bool
	}{"a falling gap": {0.8, 1, false}, "a growing face": {1, 1.3, false}, "neither": {0.95, 1, true}} {
		var watch Watch
		gap, size, stalled := 1.0, 10.0, false
		for range 20 {
			stalled = stalled || watch.Stalled(gap, int(size))
			gap, size = gap*c.shrink, size*c.growth
		}
		if stalled != c.stalls {
			t.Errorf("%s: stalled is %v", name, stalled)
		}
	}
}
