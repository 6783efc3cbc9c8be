package activeset

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// leastSquares is the objective −½‖Σ x_i·columns_i − target‖².
type leastSquares struct {
	columns  [][]float64
	target   []float64
	face     []int
	residual []float64
}

// distanceTo is −½‖x − target‖².
func distanceTo(target ...float64) *leastSquares {
	o := &leastSquares{target: target}
	for i := range target {
		o.columns = append(o.columns, make([]float64, len(target)))
		o.columns[i][i] = 1
	}
	return o
}

func (o *leastSquares) Select(variables []int) { o.face = variables }

func (o *leastSquares) Evaluate(slopes, x []float64) float64 {
	o.residual = slices.Clone(o.target)
	for j, i := range o.face {
		floats.AddScaled(o.residual, -x[j], o.columns[i])
	}
	for j, i := range o.face {
		slopes[j] = floats.Dot(o.residual, o.columns[i])
	}
	return -floats.Dot(o.residual, o.residual) / 2
}

func (o *leastSquares) AllSlopes(dst []float64, _ func(int, float64) bool) {
	for i, column := range o.columns {
		dst[i] = floats.Dot(o.residual, column)
	}
}

func (o *leastSquares) Curvatures(dst []float64) {
	for j, i := range o.face {
		dst[j] = floats.Dot(o.columns[i], o.columns[i])
	}
}

func (o *leastSquares) Hessian(dst []float64, places []int) {
	for row, j := range places {
		for column, l := range places[:row+1] {
			dst[row*len(places)+column] += floats.Dot(o.columns[o.face[j]], o.columns[o.face[l]])
		}
	}
}

func (*leastSquares) Kink() float64 { return 0 }

// start returns a solver at the first variables of each simplex.
func start(o Objective, set simplices.Product, newton bool) *Solver {
	s := &Solver{Objective: o, Set: set, Terms: 10, MaxSteps: 100_000, Newton: newton}
	s.MoveTo(set.Start(make([]float64, set.Dim()), 1))
	return s
}

func pointOf(s *Solver) (x []float64, value float64) {
	x = make([]float64, s.Set.Dim())
	return x, s.Point(x)
}

// The nearest point of a simplex is the target less a constant, clipped to the bounds.
func TestNearestPointsByHand(t *testing.T) {
	free := math.Inf(1)
	for name, c := range map[string]struct {
		set          simplices.Product
		target, want []float64
	}{
		"a simplex":   {simplices.Product{simplices.Standard(4)}, []float64{-1, 0.1, 0.9, 0.5}, []float64{0, 0, 0.7, 0.3}},
		"caps":        {simplices.Product{{Caps: []float64{0.4, 0.4, 0.4, 0.4}, Total: 1}}, []float64{0, 0.35, 0.45, 1}, []float64{0, 0.25, 0.35, 0.4}},
		"all at caps": {simplices.Product{{Caps: []float64{0.5, 0.5, 0.5, 0.5}, Total: 1}}, []float64{0, 0, 2, 3}, []float64{0, 0, 0.5, 0.5}},
		"two simplices": {
			simplices.Product{{Caps: []float64{1.2, 1.2, free}, Total: 2}, {Caps: []float64{free, free, free}, Total: 0.3}},
			[]float64{0.1, 5, 0.5, 0, 1, 0.9}, []float64{0.2, 1.2, 0.6, 0, 0.2, 0.1},
		},
	} {
		for _, newton := range []bool{false, true} {
			s := start(distanceTo(c.target...), c.set, newton)
			proof := s.Maximize(t.Context(), 1e-9)
			x, _ := pointOf(s)
			expect.AllNear(t, name, x, c.want, 1e-8)
			expect.Near(t, name+": the bound", proof.Upper, -math.Pow(floats.Distance(c.want, c.target, 2), 2)/2, 1e-9)
			sameZeros := slices.EqualFunc(x, c.want, func(a, b float64) bool { return (a == 0) == (b == 0) })
			if !sameZeros || newton && s.Steps > 0 || !newton && s.NewtonSteps > 0 {
				t.Errorf("%s: %v after %d + %d steps", name, x, s.Steps, s.NewtonSteps)
			}
		}
	}
}

// longAndShort is a problem in x = z⁺ − z⁻. Each side is a simplex with caps, whose last variable is a slack.
func longAndShort(rng *rand.Rand) (*leastSquares, simplices.Product) {
	n, rows := 1+rng.IntN(30), 1+rng.IntN(40)
	random := func(scale float64) []float64 {
		v := make([]float64, rows)
		for t := range v {
			v[t] = scale * rng.NormFloat64()
		}
		return v
	}
	o := &leastSquares{target: random(3 * rng.Float64()), columns: make([][]float64, 2*n+2)}
	for i := range n {
		o.columns[i] = random(0.2 + rng.Float64())
		o.columns[n+1+i] = floats.ScaleTo(make([]float64, rows), -1, o.columns[i])
	}
	o.columns[n], o.columns[2*n+1] = random(0), random(0)
	caps := append(slices.Repeat([]float64{[]float64{0.1, 0.5, 10}[rng.IntN(3)]}, n), math.Inf(1))
	return o, simplices.Product{{Caps: caps, Total: 0.5 + 2*rng.Float64()}, {Caps: caps, Total: 0.1 + rng.Float64()}}
}

func TestBothMethodsSolveAProductWithSlacks(t *testing.T) {
	for seed := range uint64(300) {
		for _, newton := range []bool{false, true} {
			o, set := longAndShort(rand.New(rand.NewPCG(seed, 1)))
			s := start(o, set, newton)
			proof := s.Maximize(t.Context(), 1e-7)
			x, value := pointOf(s)
			what := fmt.Sprintf("seed %d, Newton %v", seed, newton)
			expect.AtMost(t, what+": the gap", max(proof.Gap, proof.Upper-value), 1e-7, 1e-12)

			// No move of weight from one variable to another may raise the value.
			slopes := make([]float64, len(x))
			o.AllSlopes(slopes, nil)
			for _, part := range set.Parts() {
				x, slopes := part.Of(x), part.Of(slopes)
				expect.Near(t, what+": the sum", floats.Sum(x), part.Total, 1e-12)
				for from := range x {
					expect.Near(t, what+": a weight", x[from], min(max(x[from], 0), part.Caps[from]), 0)
					for to := range x {
						expect.AtMost(t, what+": a move", min(x[from], part.Caps[to]-x[to])*(slopes[to]-slopes[from]), 1e-7, 1e-12)
					}
				}
			}
		}
	}
}

func TestStoppingShortKeepsTheBound(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(50) {
		o, set := longAndShort(rand.New(rand.NewPCG(seed, 2)))
		best := start(o, set, true)
		best.Maximize(t.Context(), 1e-9)
		_, optimum := pointOf(best)
		for ctx, steps := range map[context.Context]int{t.Context(): 2, ended: 0} {
			s := start(o, set, false)
			s.MaxSteps = 2
			expect.AtMost(t, "the optimum", optimum, s.Maximize(ctx, 1e-9).Upper, 1e-12)
			expect.AtMost(t, "the steps", float64(s.Steps+s.NewtonSteps), float64(steps), 0)
		}
	}
}

func TestAToleranceBelowRoundingEnds(t *testing.T) {
	for seed := range uint64(30) {
		o, set := longAndShort(rand.New(rand.NewPCG(seed, 3)))
		s := start(o, set, false)
		expect.AtMost(t, "the gap", s.Maximize(t.Context(), 1e-300).Gap, 1e-9, 0)
		expect.AtMost(t, "the steps", float64(s.Steps+s.NewtonSteps), 5000, 0)
	}
}

func TestClimbFindsThePeak(t *testing.T) {
	s := start(distanceTo(-1, 0.1, 0.9, 0.5), simplices.Product{simplices.Standard(4)}, false)
	s.Climb(t.Context(), 1e-9)
	x, _ := pointOf(s)
	expect.AllNear(t, "the peak", x, []float64{0, 0, 0.7, 0.3}, 1e-8)
}

// imbalance is gain·s − s² − (√(2(b² + c²)) − s) over the simplex of (a, b, c), with s = b + c. The
// last term is a penalty for b ≠ c. It has a kink at a = 1, where the slopes given are 1 too high.
type imbalance struct {
	gain float64
	face []int
	x    [3]float64
}

func (o *imbalance) Select(variables []int) { o.face = variables }

func (o *imbalance) Evaluate(slopes, x []float64) float64 {
	o.x = [3]float64{}
	for j, i := range o.face {
		o.x[i] = x[j]
	}
	var all [3]float64
	o.AllSlopes(all[:], nil)
	for j, i := range o.face {
		slopes[j] = all[i]
	}
	sum := o.x[1] + o.x[2]
	return (o.gain+1)*sum - math.Sqrt2*math.Hypot(o.x[1], o.x[2]) - sum*sum
}

func (o *imbalance) AllSlopes(dst []float64, _ func(int, float64) bool) {
	dst[0] = 0
	for i := 1; i < 3; i++ {
		dst[i] = o.gain + 1 - 2*(o.x[1]+o.x[2]) - math.Sqrt2*o.x[i]/max(math.Hypot(o.x[1], o.x[2]), 1e-300)
	}
}

func (*imbalance) Curvatures(dst []float64) { copy(dst, []float64{2, 2, 2}) }

func (*imbalance) Hessian(dst []float64, places []int) {
	for j := range places {
		dst[j*len(places)+j] += 2
	}
}

func (o *imbalance) Kink() float64 {
	if o.x[1]+o.x[2] == 0 {
		return math.Sqrt2
	}
	return 0
}

func TestAKinkIsProvedOrLeft(t *testing.T) {
	// With the gain 0.2, neither b nor c rises alone. Together they peak at b + c = 0.1.
	for gain, want := range map[float64][]float64{-0.2: {1, 0, 0}, 0.2: {0.9, 0.05, 0.05}} {
		s := start(&imbalance{gain: gain}, simplices.Product{simplices.Standard(3)}, false)
		proof := s.Maximize(t.Context(), 1e-7)
		x, _ := pointOf(s)
		expect.AllNear(t, "the peak", x, want, 1e-6)
		expect.Near(t, "the bound", proof.Upper, math.Pow(max(0, gain/2), 2), 1e-7)
	}
}

func TestStallWatch(t *testing.T) {
	for name, c := range map[string]struct {
		shrink, growth float64
		steps          int
		stalls         bool
	}{
		"a falling gap": {0.6, 1, 1, false}, "a growing face": {1, 1.4, 20, false},
		"neither": {0.95, 1, 1, true}, "a gap that falls at a high cost": {0.4, 1, 20, true},
	} {
		var watch stallWatch
		gap, size, stalled := 1.0, 10.0, false
		for range 20 {
			stalled = stalled || watch.stalled(gap, c.steps, int(size))
			gap, size = gap*c.shrink, size*c.growth
		}
		if stalled != c.stalls {
			t.Errorf("%s: stalled is %v", name, stalled)
		}
	}
}
