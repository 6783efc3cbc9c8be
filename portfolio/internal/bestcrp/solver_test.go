package bestcrp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

// verify recomputes a result's certificate with plain loops.
func verify(t *testing.T, rows []float64, r Result) {
	t.Helper()
	n := len(r.Weights)
	slopes, logWealth := make([]float64, n), 0.0
	for row := range slices.Chunk(rows, n) {
		w := floats.Dot(row, r.Weights)
		logWealth += math.Log(w)
		for i, c := range row {
			slopes[i] += (c - w) / w
		}
	}
	if !r.Converged || !(floats.Max(slopes) <= 1.01e-6) || math.Abs(logWealth-r.LogWealth) > 1e-9*(1+math.Abs(logWealth)) ||
		floats.Min(r.Weights) < 0 || math.Abs(floats.Sum(r.Weights)-1) > 1e-12 {
		t.Fatalf("%d × %d: gap %g (recomputed %g), log wealth %v (%v), %d + %d steps",
			len(rows)/n, n, r.Gap, floats.Max(slopes), r.LogWealth, logWealth, r.Steps, r.NewtonSteps)
	}
}

// twins puts a noisy copy beside each asset.
func twins(rows []float64, noise float64) []float64 {
	var both []float64
	for i, factor := range testmarket.Noise(9, len(rows), 1, noise) {
		both = append(both, rows[i], rows[i]*factor)
	}
	return both
}

// balanced gives all assets the same product, so that the optimum holds nearly all.
func balanced(rows []float64, n int) []float64 {
	logs := make([]float64, n)
	for i, c := range rows {
		logs[i%n] += math.Log(c) / float64(len(rows)/n)
	}
	for i := range rows {
		rows[i] /= math.Exp(logs[i%n])
	}
	return rows
}

func horseRace(periods, n int) []float64 {
	rng := rand.New(rand.NewPCG(4, 4))
	rows := make([]float64, periods*n)
	for t := range periods {
		rows[t*n+rng.IntN(1+rng.IntN(n))] = float64(n)
	}
	return rows
}

func TestHardMarkets(t *testing.T) {
	for _, c := range []struct {
		name string
		n    int
		rows []float64
	}{
		{"factor", 200, testmarket.Factor(1, 2000, 200)},
		{"identical", 40, twins(testmarket.Factor(2, 3000, 20), 0)},
		{"twins at 1e-3", 40, twins(testmarket.Factor(2, 3000, 20), 1e-3)},
		{"twins at 1e-5", 40, twins(testmarket.Factor(2, 3000, 20), 1e-5)},
		{"twins at 1e-8", 40, twins(testmarket.Factor(2, 3000, 20), 1e-8)},
		{"more assets than periods", 2000, testmarket.Noise(3, 20, 2000, 0.5)},
		{"one period", 50, testmarket.Noise(3, 1, 50, 0.1)},
		{"nearly all held", 60, balanced(testmarket.Noise(4, 3000, 60, 0.02), 60)},
		{"hundreds held", 400, balanced(testmarket.Noise(4, 1000, 400, 0.02), 400)},
		{"money market", 10, testmarket.Noise(5, 5000, 10, 1e-6)},
		{"money market, all held", 10, balanced(testmarket.Noise(5, 5000, 10, 5e-4), 10)},
		{"tenfold moves", 30, testmarket.Noise(6, 3000, 30, 2.3)},
		{"absurd moves", 30, testmarket.Noise(6, 300, 30, 12)},
		{"horse race", 100, horseRace(2000, 100)},
		{"a million periods", 3, balanced(testmarket.Noise(7, 1_000_000, 3, 0.001), 3)},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := Solver{Assets: c.n}
			r, _ := s.Solve(t.Context(), c.rows)
			verify(t, c.rows, r)
			t.Logf("%d + %d steps, %d held", r.Steps, r.NewtonSteps, floats.Count(func(x float64) bool { return x > 0 }, r.Weights))
		})
	}
}

// Markets that mix scales, zeros and copies, solved cold, by prefixes and by windows.
func TestRandomMarkets(t *testing.T) {
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 5))
		n, periods := 1+rng.IntN(25), 1+rng.IntN(1+rng.IntN(200))
		rows := make([]float64, n*periods)
		for i := range n {
			sigma, zeros := math.Pow(10, 0.5-float64(rng.IntN(7))*rng.Float64()), float64(rng.IntN(4)/3)*rng.Float64()
			original := rng.IntN(4 * n)
			for t := range periods {
				c := math.Exp(sigma * rng.NormFloat64())
				if original < i {
					c = rows[t*n+original] * math.Pow(c, 1e-4)
				} else if rng.Float64() < zeros {
					c = 0
				}
				rows[t*n+i] = c
			}
		}
		for row := range slices.Chunk(rows, n) {
			if floats.Max(row) == 0 {
				row[rng.IntN(n)] = 1
			}
		}
		s := Solver{Assets: n}
		r, _ := s.Solve(t.Context(), rows)
		verify(t, rows, r)
		r, _ = s.Resolve(t.Context(), rows[:n])
		verify(t, rows[:n], r)
		for end := 2; end <= periods; end += 1 + rng.IntN(end) {
			r, _ = s.Extend(t.Context(), rows[:end*n])
			verify(t, rows[:end*n], r)
		}
	}
}

func TestKellyBetsByFrequency(t *testing.T) {
	s := Solver{Assets: 3}
	r, _ := s.Solve(t.Context(), []float64{2, 0, 0, 2, 0, 0, 2, 0, 0, 0, 2, 0})
	if !floats.EqualApprox(r.Weights, []float64{0.75, 0.25, 0}, 1e-6) || r.Weights[2] != 0 {
		t.Errorf("weights %v", r.Weights)
	}
}

func TestCoresDoNotChangeTheAnswer(t *testing.T) {
	rows := testmarket.Factor(8, 4000, 300)
	solve := func(cores int) Result {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		r, _ := (&Solver{Assets: 300}).Solve(t.Context(), rows)
		return r
	}
	if one, many := solve(1), solve(5); one.LogWealth != many.LogWealth || !slices.Equal(one.Weights, many.Weights) {
		t.Errorf("log wealth %v on one core, %v on five", one.LogWealth, many.LogWealth)
	}
}

func TestStoppingShort(t *testing.T) {
	rows := testmarket.Factor(8, 1000, 30)
	best, _ := (&Solver{Assets: 30}).Solve(t.Context(), rows)
	r, err := (&Solver{Assets: 30, MaxSteps: 2}).Solve(t.Context(), rows)
	if err != nil || r.Converged || r.Steps != 2 || r.LogWealth+r.Gap < best.LogWealth {
		t.Errorf("at the step limit: %+v, %v", r, err)
	}
	r, err = (&Solver{Assets: 30, Tol: 1e-300}).Solve(t.Context(), rows)
	if err != nil || r.Gap > 1e-9 || r.NewtonSteps > 2000 {
		t.Errorf("with a tolerance below rounding: %+v, %v", r, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (&Solver{Assets: 30}).Solve(ctx, rows); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// evenMeans is a market whose assets all have the same mean, so that its optimum holds most of them.
func evenMeans(periods, assets int) []float64 {
	relatives, means := testmarket.Noise(1, periods, assets, 0.05), make([]float64, assets)
	for row := range slices.Chunk(relatives, assets) {
		floats.AddScaled(means, 1/float64(periods), row)
	}
	for row := range slices.Chunk(relatives, assets) {
		floats.Div(row, means)
	}
	return relatives
}

func TestAWideOptimumTakesFewSteps(t *testing.T) {
	relatives := evenMeans(600, 300)
	steps, err := (&Solver{Assets: 300}).Solve(t.Context(), relatives)
	expect.NoError(t, err)
	newton, err := (&Solver{Assets: 300, Newton: true}).Solve(t.Context(), relatives)
	expect.NoError(t, err)
	expect.AllNear(t, "the weights", steps.Weights, newton.Weights, 1e-5)
	if !steps.Converged || steps.Steps > 300 || steps.NewtonSteps > 0 {
		t.Errorf("%d steps and %d of Newton's reached a gap of %g", steps.Steps, steps.NewtonSteps, steps.Gap)
	}
}

func BenchmarkWideOptimum(b *testing.B) {
	relatives, held := evenMeans(3600, 1750), 0
	for b.Loop() {
		r, err := (&Solver{Assets: 1750}).Solve(b.Context(), relatives)
		held = floats.Count(func(x float64) bool { return x > 0 }, r.Weights)
		if err != nil || !r.Converged {
			b.Fatal(err, r.Gap)
		}
	}
	b.ReportMetric(float64(held), "held")
}
