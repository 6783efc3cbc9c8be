package boolquad_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/boolquad"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

const pentagon = "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n"

// A ring of five edges has a cut of four. Its relaxation is worth 5(1 + cos 36°)/2.
func Example() {
	graph, err := boolquad.ReadGraph(strings.NewReader(pentagon), "ring")
	if err != nil {
		log.Fatal(err)
	}
	result, err := boolquad.Solve(context.Background(), graph.CutMatrix(), 0, bsm.Settings{Tol: 1e-4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a cut of %g; none exceeds %.2f\n", result.Value, result.Upper)
	// Output: a cut of 4; none exceeds 4.52
}

func leastEigenvalue(t *testing.T, m mat.Symmetric) float64 {
	t.Helper()
	var eigen mat.EigenSym
	if !eigen.Factorize(m, false) {
		t.Fatal("no eigenvalues")
	}
	return eigen.Values(nil)[0]
}

func value(a mat.Matrix, sign func(i int) float64) (sum float64) {
	n, _ := a.Dims()
	for k := range n * n {
		sum += a.At(k/n, k%n) * sign(k/n) * sign(k%n)
	}
	return sum
}

// solve checks the three solutions against the matrix.
func solve(t *testing.T, a *mat.SymDense, settings bsm.Settings) boolquad.Result {
	t.Helper()
	r, err := boolquad.Solve(t.Context(), a, 1, settings)
	expect.NoError(t, err)
	verify(t, a, r)
	return r
}

func verify(t *testing.T, a *mat.SymDense, r boolquad.Result) {
	t.Helper()
	n, scale := a.SymmetricDim(), max(r.Upper, mat.Norm(a, 1), 1e-300)
	slack := mat.NewSymDense(n, nil)
	slack.ScaleSym(-1, a)
	for i, y := range r.Y {
		slack.SetSym(i, i, slack.At(i, i)+y)
		expect.Near(t, "G's diagonal", r.Gram.At(i, i), 1, 0)
		expect.Near(t, "a sign's size", math.Abs(float64(r.Signs[i])), 1, 0)
	}
	var product mat.Dense
	product.Mul(a, r.Gram)
	expect.AtMost(t, "minus the least eigenvalue of D(y) − A", -leastEigenvalue(t, slack)/scale, 0, 1e-9)
	expect.AtMost(t, "minus that of G", -leastEigenvalue(t, r.Gram), 0, 1e-9)
	expect.Near(t, "Σy", floats.Sum(r.Y)/scale, r.Upper/scale, 1e-9)
	expect.Near(t, "⟨A, G⟩", product.Trace()/scale, r.Lower/scale, 1e-9)
	expect.Near(t, "⟨Ax, x⟩", value(a, func(i int) float64 { return float64(r.Signs[i]) })/scale, r.Value/scale, 1e-9)
}

func TestRandomMatricesAgainstEveryVector(t *testing.T) {
	for seed := range 40 {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		n, rank := 1+rng.IntN(9), 1+rng.IntN(9)
		root := mat.NewDense(n, rank, nil)
		root.Apply(func(i, _ int, _ float64) float64 { return float64((i+seed)%5) * rng.NormFloat64() }, root) // some rows are zero
		var a mat.SymDense
		a.SymOuterK(1, root)
		r := solve(t, &a, bsm.Settings{Schedule: []bsm.Schedule{bsm.Adaptive{}, bsm.Paper{}}[seed%2], Tol: 0.02})
		best := 0.0
		for bits := range 1 << n {
			best = max(best, value(&a, func(i int) float64 { return float64(bits>>i&1*2 - 1) }))
		}
		expect.AtMost(t, "the best ±1 vector", best, r.Upper, 1e-9)
		expect.AtMost(t, "2/π of the relaxation", 2/math.Pi*r.Lower, r.Value, 1e-9)
		if !r.Converged || r.Upper > r.Lower*math.Exp(0.02) {
			t.Errorf("seed %d: %+v", seed, r.Bracket)
		}
	}
}

func TestNegativeWeightsAgainstEveryCut(t *testing.T) {
	for seed := range 200 {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		g := boolquad.Graph{Nodes: 2 + rng.IntN(7)}
		for range 1 + rng.IntN(15) {
			g.Edges = append(g.Edges, boolquad.Edge{From: rng.IntN(g.Nodes), To: rng.IntN(g.Nodes), Weight: float64(rng.IntN(7) - 3 - seed%3)})
		}
		r, err := g.MaxCut(t.Context(), 0, bsm.Settings{MaxSteps: 2000})
		expect.NoError(t, err)
		verify(t, g.CutMatrix(), r)
		best := 0.0
		for bits := range 1 << g.Nodes {
			best = max(best, value(g.CutMatrix(), func(i int) float64 { return float64(bits>>i&1*2 - 1) }))
		}
		if !r.Converged || best > r.Upper+1e-9 || r.Value > best || r.Upper > r.Lower*math.Exp(0.01) {
			t.Errorf("seed %d: %+v, with a cut of %v where the best is %v", seed, r.Bracket, r.Value, best)
		}
	}
}

func TestBiqMacInstance(t *testing.T) {
	file, err := os.ReadFile(testmarket.Real(t, "problems/g05_60.0"))
	expect.NoError(t, err)
	g, err := boolquad.ReadGraph(strings.NewReader(string(file)), "g05_60.0")
	expect.NoError(t, err)
	r := solve(t, g.CutMatrix(), bsm.Settings{})
	if !r.Converged || r.Lower > 550.04543 || r.Upper < 550.04541 || r.Value < 530 {
		t.Errorf("%+v with a cut of %g; the relaxation is 550.04542", r.Bracket, r.Value)
	}
	if again := solve(t, g.CutMatrix(), bsm.Settings{}); !slices.Equal(r.Signs, again.Signs) {
		t.Error("the same seed gave another cut")
	}
}

func TestIndefiniteMatricesAreErrors(t *testing.T) {
	for _, entries := range [][]float64{{1, 1.5, 1.5, 1}, {0, 1, 1, 1}, {-1, 0, 0, 1}, {1e-300, 1e300, 1e300, 1e-300}} {
		_, err := boolquad.Solve(t.Context(), mat.NewSymDense(2, entries), 0, bsm.Settings{})
		expect.Error(t, err, "not positive semidefinite")
	}
}

func TestBadFilesNameThePlace(t *testing.T) {
	for file, message := range map[string]string{
		"1000000 1\n1 2 1":    "line 1, column 1: the number of nodes is 1000000, outside the limits of 1 to 3,000",
		"2 1\n1 2 --1":        "line 2, column 5: the edge's weight is",
		"2 1\n1 3 1":          "line 2, column 3: the edge's second node is 3",
		"2 1\n1 2 1 1":        `line 2, column 7: "1" follows the edge's weight`,
		"2 2\n1 2 1":          "ends after 1 edge, and its first line declares 2",
		pentagon + "# x\n1 3": "line 8, column 1: there are more than the 5 edges",
	} {
		_, err := boolquad.ReadGraph(strings.NewReader(file), "g.txt")
		expect.Error(t, err, "g.txt: ", message)
	}
}

func FuzzReadGraph(f *testing.F) {
	f.Add(pentagon)
	f.Add("4 4\n1 1\n1 2 1e-9\n2 1 0\n2 3 1e9\n")
	f.Add("3 0")
	f.Fuzz(func(t *testing.T, file string) {
		if g, err := boolquad.ReadGraph(strings.NewReader(file), "g.txt"); err != nil {
			expect.Error(t, err, "g.txt: line ")
		} else if g.Nodes <= 30 {
			r, err := g.MaxCut(t.Context(), 0, bsm.Settings{MaxSteps: 5})
			expect.NoError(t, err)
			verify(t, g.CutMatrix(), r)
		}
	})
}

func TestASolveThatIsStoppedAtOnceStillBrackets(t *testing.T) {
	ring := boolquad.Graph{Nodes: 301}
	for i := range ring.Nodes {
		ring.Edges = append(ring.Edges, boolquad.Edge{From: i, To: (i + 1) % ring.Nodes, Weight: 1})
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := boolquad.Solve(ctx, ring.CutMatrix(), 0, bsm.Settings{})
	expect.Error(t, err, "canceled")
	if r.Steps != 0 || r.Lower != 300 || r.Value != 300 || r.Upper != 301 {
		t.Errorf("%+v, with a cut of %v", r.Bracket, r.Value)
	}
}
