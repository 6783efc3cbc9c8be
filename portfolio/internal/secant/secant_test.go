package secant

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// likelihood is Σ counts_j·ln x_j. On the simplex its peak is at the counts' shares.
type likelihood struct {
	counts  []float64
	ceiling float64 // if positive, the domain ends where the last weight reaches it
	stop    bool
	last    []float64 // the last point evaluated
}

func (l *likelihood) Evaluate(slopes, x []float64) (value float64) {
	l.last = slices.Clone(x)
	for j, count := range l.counts {
		slopes[j] = 0
		if count > 0 {
			value, slopes[j] = value+count*math.Log(x[j]), count/x[j]
		}
	}
	if l.ceiling > 0 && x[len(x)-1] >= l.ceiling {
		return math.Inf(-1)
	}
	return value
}

func (l *likelihood) Proceed() bool { return !l.stop }

func (l *likelihood) at(x ...float64) *Point {
	p := &Point{X: x, Slopes: make([]float64, len(x))}
	p.Value = l.Evaluate(p.Slopes, x)
	return p
}

// bothKinds runs each kind of step on the standard simplex, from equal weights.
func bothKinds(t *testing.T, f *likelihood, check func(t *testing.T, p *Point)) {
	t.Helper()
	k := len(f.counts)
	for name, run := range map[string]func(p *Point){
		"Run": func(p *Point) { Run(f, p, 60) },
		"RunScaled": func(p *Point) {
			RunScaled(f, p, simplices.Product{simplices.Standard(k)}, slices.Repeat([]float64{floats.Sum(f.counts)}, k), 1e-14, 60)
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := f.at(slices.Repeat([]float64{1 / float64(k)}, k)...)
			run(p)
			expect.AllNear(t, "the last point evaluated", f.last, p.X, 0)
			expect.AllNear(t, "the slopes", p.Slopes, f.at(p.X...).Slopes, 0)
			check(t, p)
		})
	}
}

func TestTheStepsFindThePeak(t *testing.T) {
	bothKinds(t, &likelihood{counts: []float64{1, 2, 3, 14}}, func(t *testing.T, p *Point) {
		t.Helper()
		expect.AllNear(t, "the peak", p.X, []float64{0.05, 0.1, 0.15, 0.7}, 1e-8)
	})
}

func TestTheStepsStopWhenTheyAreTold(t *testing.T) {
	bothKinds(t, &likelihood{counts: []float64{1, 3}, stop: true}, func(t *testing.T, p *Point) {
		t.Helper()
		expect.AllNear(t, "the point", p.X, []float64{0.5, 0.5}, 0)
	})
}

func TestTheStepsStayInTheDomain(t *testing.T) {
	bothKinds(t, &likelihood{counts: []float64{1, 9}, ceiling: 0.8}, func(t *testing.T, p *Point) {
		t.Helper()
		expect.AtMost(t, "the second weight", p.X[1], 0.8, 0)
	})
}

// The fourth weight stops at its cap, the first is of no use, and the others share the rest 1 to 2.
func TestScaledStepsReachTheBoundsExactly(t *testing.T) {
	f := &likelihood{counts: []float64{0, 1, 2, 17}}
	p := f.at(0.25, 0.25, 0.25, 0.25)
	RunScaled(f, p, simplices.Product{{Caps: []float64{1, 1, 1, 0.4}, Total: 1}}, []float64{20, 20, 20, 20}, 1e-14, 30)
	expect.AllNear(t, "the weights at a bound", []float64{p.X[0], p.X[3]}, []float64{0, 0.4}, 0)
	expect.AllNear(t, "the others", p.X[1:3], []float64{0.2, 0.4}, 1e-8)
}
