package cover_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/cover"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

const triangle = "3 3\n1 1 1\n2 1 2\n2 2 3\n2 1 3\n"

// Two foods cost 2 and 3. A diet needs 4 of a nutrient that they have 1 and 2 of, and
// 3 of one that they have 1 of each.
func Example() {
	diet := cover.Problem{
		Costs: []float64{2, 3},
		Rows: []cover.Row{
			{Need: 4, Entries: []cover.Entry{{Column: 0, Value: 1}, {Column: 1, Value: 2}}},
			{Need: 3, Entries: []cover.Entry{{Column: 0, Value: 1}, {Column: 1, Value: 1}}},
		},
	}
	result, err := cover.Solve(context.Background(), diet, bsm.Settings{Tol: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("buy %.1f for %.1f\n", result.Cover, result.Upper)
	// Output: buy [2.0 1.0] for 7.0
}

// verify checks both solutions against the problem as it was given.
func verify(t *testing.T, p cover.Problem, r cover.Result) {
	t.Helper()
	load, worth := make([]float64, len(p.Costs)), 0.0
	for i, row := range p.Rows {
		covered := 0.0
		for _, e := range row.Entries {
			covered += e.Value * r.Cover[e.Column]
			load[e.Column] += e.Value * r.Packing[i]
		}
		expect.AtMost(t, "a row's need", row.Need, covered, 1e-9)
		worth += row.Need * r.Packing[i]
	}
	for j, cost := range p.Costs {
		expect.AtMost(t, "a column's load", load[j], cost, 1e-9)
	}
	expect.AtMost(t, "minus the least entry", -min(floats.Min(r.Cover), floats.Min(r.Packing)), 0, 0)
	expect.Near(t, "the cover's cost", floats.Dot(p.Costs, r.Cover), r.Upper, 1e-9)
	expect.Near(t, "the packing's worth", worth, r.Lower, 1e-9)
}

// random has free columns, rows that need nothing, zeros and repeated entries.
func random(seed uint64) cover.Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := cover.Problem{Costs: make([]float64, 1+rng.IntN(12))}
	for j := range p.Costs {
		p.Costs[j] = float64(rng.IntN(20))
	}
	for range 1 + rng.IntN(15) {
		row := cover.Row{Need: float64(rng.IntN(6))}
		for k := range 1 + rng.IntN(5) {
			row.Entries = append(row.Entries, cover.Entry{Column: rng.IntN(len(p.Costs)), Value: float64(max(1-k, rng.IntN(4)))})
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

func TestRandomProblemsAreProved(t *testing.T) {
	for seed := range uint64(100) {
		p := random(seed)
		r, err := cover.Solve(t.Context(), p, bsm.Settings{Tol: 0.02, Schedule: []bsm.Schedule{nil, bsm.Adaptive{}}[seed%2]})
		expect.NoError(t, err)
		verify(t, p, r)
		if !r.Converged || r.Upper > r.Lower*math.Exp(0.02) {
			t.Errorf("seed %d: %+v", seed, r.Bracket)
		}
	}
}

// uneven has costs, needs and entries that span six powers of ten.
func uneven(seed uint64) cover.Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	size := func() float64 { return math.Pow(10, 6*float64(seed%3)/2*rng.Float64()) }
	p := cover.Problem{Costs: make([]float64, 1+rng.IntN(150))}
	for j := range p.Costs {
		p.Costs[j] = size()
	}
	for range 1 + rng.IntN(80) {
		row := cover.Row{Need: size()}
		for range 1 + rng.IntN(12) {
			row.Entries = append(row.Entries, cover.Entry{Column: rng.IntN(len(p.Costs)), Value: size()})
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

func TestUnevenProblemsCloseToThreeDigits(t *testing.T) {
	for seed := range uint64(200) {
		p := uneven(seed)
		r, err := cover.Solve(t.Context(), p, bsm.Settings{Tol: 0.001, MaxSteps: 50_000})
		expect.NoError(t, err)
		verify(t, p, r)
		if !r.Converged {
			t.Errorf("seed %d: %+v", seed, r.Bracket)
		}
	}
}

func TestTheORLibrarysInstances(t *testing.T) {
	for name, optimum := range map[string]float64{"scpnre1.txt": 21.37942, "rail516.txt": 182} {
		file, err := os.ReadFile(testmarket.Real(t, "problems/"+name))
		expect.NoError(t, err)
		p, err := cover.Read(bytes.NewReader(file), name)
		expect.NoError(t, err)
		r, err := cover.Solve(t.Context(), p, bsm.Settings{MaxSteps: 2000})
		expect.NoError(t, err)
		verify(t, p, r)
		if !r.Converged || r.Lower > optimum+1e-5 || r.Upper < optimum-1e-5 {
			t.Errorf("%s: %+v", name, r.Bracket)
		}
	}
}

func TestTheRailLayout(t *testing.T) {
	p, err := cover.Read(strings.NewReader("3 3\n1 2 1 3\n1 2 1 2\n5 2 2 3\n"), "c")
	expect.NoError(t, err)
	expect.Contains(t, fmt.Sprint(p), "{[1 1 5] [{1 [{0 1} {1 1}]} {1 [{1 1} {2 1}]} {1 [{0 1} {2 1}]}]}")
	_, err = cover.Read(strings.NewReader("3 3\n1 2 1 3\n1 2 1 9\n5 2 2 3\n"), "c")
	expect.Error(t, err, "line 3, column 7: a column's row is 9")
}

func TestInterruptedSolveIsStillProved(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, err := cover.Read(strings.NewReader("3 3 1 2 2 2 1 2 2 2 3 2 1 3"), "c")
	expect.NoError(t, err)
	r, err := cover.Solve(ctx, p, bsm.Settings{Tol: 1e-9})
	if !errors.Is(err, context.Canceled) || r.Converged {
		t.Fatalf("%+v, %v", r, err)
	}
	verify(t, p, r)
}

func TestBadProblemsNameThePlace(t *testing.T) {
	for message, row := range map[string]cover.Row{
		"row 1 is covered by no column": {Need: 1, Entries: []cover.Entry{{Column: 0, Value: 0}}},
		"row 1, column 1: the entry -1": {Need: 1, Entries: []cover.Entry{{Column: 0, Value: -1}}},
		"row 1: there is no column 3":   {Need: 1, Entries: []cover.Entry{{Column: 2, Value: 1}}},
		"row 1: the need NaN":           {Need: math.NaN()},
	} {
		_, err := cover.Solve(t.Context(), cover.Problem{Costs: []float64{1}, Rows: []cover.Row{row}}, bsm.Settings{})
		expect.Error(t, err, message)
	}
}

func TestBadFilesNameThePlace(t *testing.T) {
	for file, message := range map[string]string{
		"":                       "line 1, column 1: the number of rows is missing",
		"9999999999 2":           "line 1, column 1: the number of rows is 9999999999, outside the limits of 1 to 2,000,000",
		"1 2\n1 -4\n1 1":         "line 2, column 3: the cost of column 2 is negative",
		"1 2\r1 1\r1 3":          "line 3, column 3: a column of row 1 is 3, outside",
		"2 2\r\n1 1\r\n1 1\r\n0": "line 4, column 1: row 2 is covered by no column",
		"2 2\n1 1\n1 1\n":        "the count of row 2 is missing",
		"1 1\n1\n1 1.5":          `"1.5", not a whole number`,
		triangle + "7":           `line 6, column 1: "7" follows the last of the 3 rows`,
		"\x1f\x8b\x00":           "binary data",
	} {
		_, err := cover.Read(strings.NewReader(file), "c.txt")
		expect.Error(t, err, "c.txt: ", message)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(triangle)
	f.Add("\ufeff2 2 0 1e50 1 1 2 2 2")
	f.Fuzz(func(t *testing.T, file string) {
		p, err := cover.Read(strings.NewReader(file), "c.txt")
		if err != nil {
			expect.Error(t, err, "c.txt: line ")
			return
		}
		r, err := cover.Solve(t.Context(), p, bsm.Settings{MaxSteps: 20})
		expect.NoError(t, err)
		verify(t, p, r)
	})
}
