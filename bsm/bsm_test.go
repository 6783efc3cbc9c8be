package bsm_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
)

func linear(c []float64) bsm.Func {
	return func(grad, x []float64) float64 {
		copy(grad, c)
		return floats.Dot(c, x)
	}
}

// sequences choose a period's coefficients, knowing the point they are played against.
var sequences = map[string]func(c, x []float64, step int, rng *rand.Rand){
	"random": func(c, _ []float64, _ int, rng *rand.Rand) {
		for i := range c {
			c[i] = math.Exp(2 * rng.NormFloat64())
		}
	},
	"only the least held pays": func(c, x []float64, _ int, _ *rand.Rand) { c[floats.MinIdx(x)] = 1 },
	"one always pays":          func(c, _ []float64, _ int, _ *rand.Rand) { c[0] = 1 },
	"the winner changes": func(c, _ []float64, step int, _ *rand.Rand) {
		c[int(math.Log2(float64(step)))%len(c)] = 1
	},
}

func TestTheorems2And4(t *testing.T) {
	for name, next := range sequences {
		for _, n := range []int{2, 5, 20} {
			rng := rand.New(rand.NewPCG(uint64(n), 7))
			online, err := bsm.NewOnline(bsm.Simplex(n), nil)
			expect.NoError(t, err)
			var past [][]float64
			for step := 1; step <= 1500; step++ {
				c := make([]float64, n)
				next(c, online.Point(), step, rng)
				past = append(past, c)
				expect.NoError(t, online.Observe(linear(c)))
				if gap, bound := online.RegretBound()/float64(step), bsm.Theorem2Bound(step, float64(n), 1, 1); gap > bound {
					t.Fatalf("%s, n = %d, step %d: gap %v exceeds (3.8) = %v", name, n, step, gap, bound)
				}
			}
			best, err := bsm.Maximize(t.Context(), func(grad, x []float64) (sum float64) {
				clear(grad)
				for _, c := range past {
					w := floats.Dot(c, x)
					sum += math.Log(w)
					floats.AddScaled(grad, 1/w, c)
				}
				return sum
			}, bsm.Simplex(n), bsm.Settings{MaxSteps: 200})
			expect.NoError(t, err)
			regret := best.Lower - online.LogGrowth()
			if regret > online.RegretBound() || regret > 1500*bsm.Theorem4Bound(1500, float64(n), 1) {
				t.Errorf("%s, n = %d: regret %v exceeds a bound (computed: %v)", name, n, regret, online.RegretBound())
			}
		}
	}
}

func TestTheorem4BoundByHand(t *testing.T) {
	// ν = 4, 16 steps: 2(1/2 + 1/4)(1 + ln(2 + 4)).
	if got, want := bsm.Theorem4Bound(16, 4, 1), 1.5*(1+math.Log(6)); math.Abs(got-want) > 1e-14 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// leastRatio is min x_i/a_i, whose maximum on the simplex is 1/Σa.
func leastRatio(a []float64, visit func(value float64)) bsm.Problem {
	return bsm.Problem{Set: bsm.Simplex(len(a)), DualDim: len(a), Oracle: func(grad, u, x []float64) float64 {
		i := floats.MinIdx(floats.DivTo(grad, x, a))
		clear(grad)
		clear(u)
		grad[i], u[i] = 1/a[i], 1
		visit(x[i] / a[i])
		return x[i] / a[i]
	}}
}

func TestTheorem3(t *testing.T) {
	a := []float64{1, 2, 7}
	steps, logs := 0, 0.0
	problem := leastRatio(a, func(value float64) {
		steps++
		logs += math.Log(value)
		if lag, bound := math.Log(0.1)-logs/float64(steps), bsm.Theorem4Bound(steps, 3, 1); lag > bound {
			t.Fatalf("step %d: the geometric mean lags by %v, (4.6) allows %v", steps, lag, bound)
		}
	})
	problem.Lower = func(x []float64) float64 { return floats.Min(floats.DivTo(make([]float64, 3), x, a)) }
	result, err := bsm.MaximizePositive(t.Context(), problem, bsm.Settings{Schedule: bsm.Paper{}, Tol: 1e-12, MaxSteps: 50_000})
	expect.NoError(t, err)
	if steps != 50_000 || result.Converged || math.Log(result.Upper/result.Lower) > bsm.Theorem4Bound(steps, 3, 1) {
		t.Errorf("after %d steps: %+v", steps, result.Bracket)
	}
}

func TestDualPointProvesTheUpperBound(t *testing.T) {
	a := []float64{1, 2, 7}
	result, err := bsm.MaximizePositive(t.Context(), leastRatio(a, func(float64) {}), bsm.Settings{})
	expect.NoError(t, err)
	proved := floats.Max(floats.DivTo(make([]float64, 3), result.Dual, a))
	if !result.Converged || result.Lower > 0.1 || result.Upper < 0.1 || math.Log(result.Upper/result.Lower) > 0.01 ||
		math.Abs(proved-result.Upper) > 1e-12 || math.Abs(floats.Sum(result.Dual)-1) > 1e-12 {
		t.Errorf("%+v; the dual proves %v", result, proved)
	}
}

// interval is [−1, 1] with F(x) = −ln(1 − x²): a set that is not a cone's slice.
type interval struct{}

func (interval) Dim() int                    { return 1 }
func (interval) Nu() float64                 { return 1 }
func (interval) Support(s []float64) float64 { return math.Abs(s[0]) }
func (interval) Project(dst, s []float64, beta float64) error {
	dst[0] = s[0] / (beta + math.Hypot(beta, s[0]))
	return nil
}
func (interval) DualNorm(x, g []float64) float64 {
	return math.Abs(g[0]) * (1 - x[0]*x[0]) / math.Sqrt(2+2*x[0]*x[0])
}

func TestMaximizeOnTheCallersSet(t *testing.T) {
	tent := func(grad, x []float64) float64 {
		grad[0] = -math.Copysign(1, x[0]-0.3)
		return -2 - math.Abs(x[0]-0.3)
	}
	for _, schedule := range []bsm.Schedule{bsm.Paper{}, bsm.Adaptive{}} {
		r, err := bsm.Maximize(t.Context(), tent, interval{}, bsm.Settings{Schedule: schedule})
		expect.NoError(t, err)
		if !r.Converged || r.Lower > -2 || r.Upper < -2 || math.Abs(r.X[0]-0.3) > 0.01 {
			t.Errorf("%T: %+v", schedule, r)
		}
	}
}

func TestSpectahedronFindsTheLargestEigenvalue(t *testing.T) {
	r, err := bsm.Maximize(t.Context(), linear([]float64{2, 1, 1, 2}), bsm.Spectahedron(2), bsm.Settings{})
	expect.NoError(t, err)
	if !r.Converged || r.Lower < 2.99 || math.Abs(r.Upper-3) > 1e-9 {
		t.Errorf("%+v", r)
	}
}

func TestDualNormsAgreeOnDiagonals(t *testing.T) {
	// a = (1/16)/(10/16) = 0.1, so r² = (0.9/4)² + (0.3/4)².
	want := math.Hypot(0.9, 0.3) / 4
	vector := bsm.Simplex(2).DualNorm([]float64{0.25, 0.75}, []float64{1, 0})
	matrix := bsm.Spectahedron(2).DualNorm([]float64{0.25, 0, 0, 0.75}, []float64{1, 0, 0, 0})
	if math.Abs(vector-want) > 1e-15 || math.Abs(matrix-want) > 1e-15 {
		t.Errorf("got %v and %v, want %v", vector, matrix, want)
	}
}

func TestCancellingKeepsTheBracket(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := bsm.MaximizePositive(ctx, leastRatio([]float64{1, 2, 7}, func(float64) {}), bsm.Settings{
		Tol: 1e-12,
		Progress: func(b bsm.Bracket) {
			if b.Steps == 10 {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) || r.Converged || r.Steps != 11 || r.Lower > 0.1 || r.Upper < 0.1 {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestBadValuesAreErrors(t *testing.T) {
	for _, c := range [][]float64{{1, -1}, {-1, -1}, {math.NaN(), 1}, {math.Inf(1), 1}} {
		problem := bsm.Problem{Set: bsm.Simplex(2), Oracle: func(grad, _, x []float64) float64 { return linear(c)(grad, x) }}
		if _, err := bsm.MaximizePositive(t.Context(), problem, bsm.Settings{}); err == nil {
			t.Errorf("offline accepted %v", c)
		}
		online, err := bsm.NewOnline(bsm.Simplex(2), nil)
		expect.NoError(t, err)
		if online.Observe(linear(c)) == nil {
			t.Errorf("online accepted %v", c)
		}
	}
}

func TestZeroIsAnOptimumOfflineAndRuinOnline(t *testing.T) {
	zero := linear([]float64{0, 0})
	problem := bsm.Problem{Set: bsm.Simplex(2), Oracle: func(grad, _, x []float64) float64 { return zero(grad, x) }}
	if r, err := bsm.MaximizePositive(t.Context(), problem, bsm.Settings{}); err != nil || r.Bracket != (bsm.Bracket{Steps: 1, Converged: true}) {
		t.Errorf("offline: %+v, %v", r, err)
	}
	online, err := bsm.NewOnline(bsm.Simplex(2), nil)
	expect.NoError(t, err)
	if online.Observe(zero) == nil {
		t.Error("online accepted a growth of zero")
	}
}

func TestTheCappedSimplex(t *testing.T) {
	// With equal caps and s = 0 the barrier is symmetric, so the centre is equal weights.
	set, x := bsm.CappedSimplex{0.5, 0.5, 0.5}, make([]float64, 3)
	expect.NoError(t, set.Project(x, []float64{0, 0, 0}, 1))
	expect.AllNear(t, "the centre", x, []float64{1. / 3, 1. / 3, 1. / 3}, 1e-14)
	// At (0.1, 0.45, 0.45) the barrier's gradient 1/(u − x) − 1/x is (−7.5, 160/9, 160/9).
	expect.NoError(t, set.Project(x, []float64{-15, 320. / 9, 320. / 9}, 2))
	expect.AllNear(t, "the projection", x, []float64{0.1, 0.45, 0.45}, 1e-14)

	best, err := bsm.Maximize(t.Context(), linear([]float64{1, 5, 3}), bsm.CappedSimplex{1, 0.3, 0.5}, bsm.Settings{})
	expect.NoError(t, err)
	expect.AllNear(t, "the bracket around 0.3·5 + 0.5·3 + 0.2", []float64{best.Lower, best.Upper}, []float64{3.2, 3.2}, 0.01)
	expect.Error(t, bsm.CappedSimplex{0.5, 0.5}.Project(x[:2], x[:2], 1), "sum to more than 1")

	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		s, caps := make([]float64, 3), bsm.CappedSimplex{rng.Float64(), 0.5, 0.5 + rng.Float64()}
		for i := range s {
			s[i] = rng.NormFloat64() * math.Pow10(rng.IntN(14)-2)
		}
		expect.NoError(t, caps.Project(x, s, 1))
		if floats.Min(x) <= 0 || floats.Min(floats.SubTo(s, caps, x)) <= 0 || math.Abs(floats.Sum(x)-1) > 1e-12 {
			t.Fatalf("%v is not inside the caps %v", x, caps)
		}
	}
}

func TestSupportReadsTheUpperTriangle(t *testing.T) {
	// As in a gonum SymDense, the lower is not filled in. The eigenvalues are 1 ± 2.
	expect.Near(t, "the largest eigenvalue", bsm.Spectahedron(2).Support([]float64{1, 2, 0, 1}), 3, 1e-12)
}
