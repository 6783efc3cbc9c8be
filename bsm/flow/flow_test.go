package flow_test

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

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/flow"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
)

// The route from 1 to 3 through node 2 has room for 5, and the direct link for 1.
const (
	network = "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n~ from to capacity\n1 2 5 9 ;\n2 3 5 9 ;\n1 3 1;\n"
	trips   = "<TOTAL OD FLOW> 2\n<END OF METADATA>\nOrigin 1\n1 : 0.0; 3:2;\n"
)

func Example() {
	p := flow.Problem{
		Nodes:   []string{"mill", "bridge", "town"},
		Arcs:    []flow.Arc{{From: 0, To: 1, Capacity: 9}, {From: 1, To: 2, Capacity: 4}, {From: 0, To: 2, Capacity: 2}},
		Demands: []flow.Demand{{From: 0, To: 2, Amount: 3}},
	}
	result, err := flow.Solve(context.Background(), p, bsm.Settings{Tol: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("λ = %.1f with the flows %.1f\n", result.Lower, result.Flows[0].Arcs)
	// Output: λ = 2.0 with the flows [4.0 4.0 2.0]
}

func read(network, trips string) (flow.Problem, error) {
	p, err := flow.ReadNetwork(strings.NewReader(network), "net")
	if err == nil {
		_, err = p.ReadDemands(strings.NewReader(trips), "trips")
	}
	return p, err
}

// distances is Bellman and Ford's method.
func distances(p flow.Problem, lengths []float64, origin int) []float64 {
	d := slices.Repeat([]float64{math.Inf(1)}, len(p.Nodes))
	d[origin] = 0
	for changed := true; changed; {
		changed = false
		for i, a := range p.Arcs {
			if (a.From == origin || a.From >= p.FirstThrough) && d[a.From]+lengths[i] < d[a.To] {
				d[a.To], changed = d[a.From]+lengths[i], true
			}
		}
	}
	return d
}

// verify checks the flows' balance and capacities, and the lengths' bound.
func verify(t *testing.T, p flow.Problem, r flow.Result) {
	t.Helper()
	total, needed, volume := make([]float64, len(p.Arcs)), 0.0, 0.0
	for _, f := range r.Flows {
		balance, sent, distance := make([]float64, len(p.Nodes)), 0.0, distances(p, r.Lengths, f.Origin)
		for i, a := range p.Arcs {
			if f.Arcs[i] < 0 || f.Arcs[i] > 0 && a.From < p.FirstThrough && a.From != f.Origin {
				t.Errorf("origin %d sends %g along arc %d", f.Origin, f.Arcs[i], i)
			}
			total[i] += f.Arcs[i]
			balance[a.From] += f.Arcs[i]
			balance[a.To] -= f.Arcs[i]
		}
		for _, d := range p.Demands {
			if d.From == f.Origin && d.To != d.From && d.Amount > 0 {
				balance[d.From] -= r.Lower * d.Amount
				balance[d.To] += r.Lower * d.Amount
				needed, sent = needed+d.Amount*distance[d.To], sent+r.Lower*d.Amount
			}
		}
		expect.AllNear(t, "the balance", balance, make([]float64, len(balance)), 1e-9*sent)
	}
	for i, a := range p.Arcs {
		expect.AtMost(t, "an arc's flow", total[i], a.Capacity, 1e-9)
		volume += a.Capacity * r.Lengths[i]
	}
	expect.Near(t, "the lengths' bound", volume/needed, r.Upper, 1e-9)
}

func brackets(t *testing.T, network, trips string, want float64) {
	t.Helper()
	p, err := read(network, trips)
	expect.NoError(t, err)
	r, err := flow.Solve(t.Context(), p, bsm.Settings{Tol: 0.02})
	expect.NoError(t, err)
	verify(t, p, r)
	if !r.Converged || r.Lower > want+1e-9 || r.Upper < want-1e-9 || r.Upper > r.Lower*math.Exp(0.02) {
		t.Errorf("%+v does not close on %g", r.Bracket, want)
	}
}

func TestFormatsAgree(t *testing.T) {
	brackets(t, network, trips, 3)
	brackets(t, network, "from,to,demand\n1,3,1\n1,3,1\n", 3)
	brackets(t, "\ufeffCapacity;From;To\r\n5,0;a;b\r\n5;b;c\r\n\r\n1;a;c\r\n0;c;a\r\n", "from\tto\tdemand\na\tc\t2\n", 3)
}

func TestFlowAvoidsZones(t *testing.T) {
	brackets(t, strings.Replace(network, "THRU NODE> 1", "THRU NODE> 3", 1), trips, 0.5)
}

func TestSiouxFalls(t *testing.T) {
	network, err := os.ReadFile(testmarket.Real(t, "problems/SiouxFalls_net.tntp"))
	expect.NoError(t, err)
	trips, err := os.ReadFile(testmarket.Real(t, "problems/SiouxFalls_trips.tntp"))
	expect.NoError(t, err)
	brackets(t, string(network), string(trips), 0.5233007884)
}

func TestRandomNetworksAreProved(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 2 + rng.IntN(10)
		p := flow.Problem{Nodes: make([]string, n), Demands: []flow.Demand{{From: 0, To: 1, Amount: 1}}}
		for i := range n {
			p.Arcs = append(p.Arcs, flow.Arc{From: i, To: (i + 1) % n, Capacity: 1 + rng.Float64()},
				flow.Arc{From: rng.IntN(n), To: rng.IntN(n), Capacity: float64(rng.IntN(4))})
			p.Demands = append(p.Demands, flow.Demand{From: rng.IntN(n), To: rng.IntN(n), Amount: float64(rng.IntN(4))})
		}
		r, err := flow.Solve(t.Context(), p, bsm.Settings{Schedule: []bsm.Schedule{bsm.Adaptive{}, bsm.Paper{}}[seed%2], MaxSteps: 300})
		expect.NoError(t, err)
		verify(t, p, r)
	}
}

func TestUnevenNetworksCloseToThreeDigits(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 1))
		size := func() float64 { return math.Pow(10, 2*float64(seed%3)*rng.Float64()) }
		n := 2 + rng.IntN(30)
		p := flow.Problem{Nodes: make([]string, n), Demands: []flow.Demand{{From: 0, To: 1, Amount: 1}}}
		for i := range n {
			p.Arcs = append(p.Arcs, flow.Arc{From: i, To: (i + 1) % n, Capacity: size()})
			for range seed % 5 {
				p.Arcs = append(p.Arcs, flow.Arc{From: rng.IntN(n), To: rng.IntN(n), Capacity: size()})
			}
			for range seed % 4 {
				p.Demands = append(p.Demands, flow.Demand{From: rng.IntN(n), To: rng.IntN(n), Amount: size()})
			}
		}
		r, err := flow.Solve(t.Context(), p, bsm.Settings{Tol: 0.001, MaxSteps: 50_000})
		expect.NoError(t, err)
		verify(t, p, r)
		if !r.Converged {
			t.Errorf("seed %d: %+v", seed, r.Bracket)
		}
	}
}

func TestAnaheim(t *testing.T) {
	network, err := os.ReadFile(testmarket.Real(t, "problems/Anaheim_net.tntp"))
	expect.NoError(t, err)
	trips, err := os.ReadFile(testmarket.Real(t, "problems/Anaheim_trips.tntp"))
	expect.NoError(t, err)
	brackets(t, string(network), string(trips), 0.5293261384)
}

func TestNodeNumbersMayPassTheirCount(t *testing.T) {
	brackets(t, "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 3\n<FIRST THRU NODE> 900\n1 900 5;\n900 2000001 5;\n1 2000001 1;\n", "Origin 1\n2000001 : 2;", 3)
}

func TestPaperScheduleKeepsTheorem3(t *testing.T) {
	p, err := read(network, trips)
	expect.NoError(t, err)
	r, err := flow.Solve(t.Context(), p, bsm.Settings{Schedule: bsm.Paper{}, Tol: 1e-9, MaxSteps: 20_000, Progress: func(b bsm.Bracket) {
		expect.AtMost(t, "ln(upper/λ*)", math.Log(b.Upper/3), bsm.Theorem4Bound(b.Steps, 3, 1), 0)
		expect.AtMost(t, "lower", b.Lower, 3, 1e-12)
		expect.AtMost(t, "λ*", 3, b.Upper, 1e-12)
	}})
	if err != nil || r.Converged || r.Steps != 20_000 {
		t.Errorf("%+v, %v", r.Bracket, err)
	}
}

func TestShortTripsWarn(t *testing.T) {
	p := flow.Problem{Nodes: []string{"1", "2", "3"}}
	warnings, err := p.ReadDemands(strings.NewReader(strings.Replace(trips, "FLOW> 2", "FLOW> 200", 1)), "trips")
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(warnings, ""), "add up to 2, but <TOTAL OD FLOW> is 200")
}

func TestFaultsNameThePlace(t *testing.T) {
	for _, c := range []struct{ network, trips, message string }{
		{strings.Replace(network, "NODES> 3", "NODES> 3e9", 1), trips, "net: line 1, column 19: the number of nodes is 3e9, outside the limits"},
		{strings.Replace(network, "2 3 5", "2 3 -5", 1), trips, "net: line 7, column 5: the capacity is negative"},
		{strings.Replace(network, "2 3 5", "2 4 5", 1), trips, "more than the 3 nodes that the header declares"},
		{strings.TrimSuffix(network, "1 3 1;\n"), trips, "ends after 2 links, and its header declares 3"},
		{network + "3 1 1", trips, "net: line 9, column 1: there are more than the 3 links"},
		{trips, network, "give the network first"},
		{network, "Origin 1\n7 : 1;", "trips: line 2, column 1: the destination 7 is not in the network"},
		{network, "Origin 1\n3 :", "trips: line 2, column 4: the demand is missing"},
		{network, "Origin 3\n1 : 1;", `node "1" cannot be reached from node "3"`},
		{network, "Origin 3\n3 : 1;", "no demand between two different nodes"},
		{"from,to,capacity\na,b,many", "", `net: line 2, column capacity: the value is "many", not a number`},
		{"from,to,capacity\na,b,1", "from,to,demand\n\na,z,1", `trips: line 3, column to: the node "z" is not in the network`},
		{"from,to,demand\na,b,1", "", "net: needs the header from,to,capacity"},
	} {
		p, err := read(c.network, c.trips)
		if err == nil {
			_, err = flow.Solve(t.Context(), p, bsm.Settings{})
		}
		expect.Error(t, err, c.message)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(network, trips)
	f.Add("from,to,capacity\na,b,1\nb,c,0\na,c,2\n", "from;to;demand\na;c;1,5\n")
	f.Fuzz(func(t *testing.T, network, trips string) {
		p, err := read(network, trips)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "net: ") && !strings.HasPrefix(err.Error(), "trips: ") {
				t.Errorf("no file is named in: %v", err)
			}
		} else if r, err := flow.Solve(t.Context(), p, bsm.Settings{MaxSteps: 5}); err == nil {
			verify(t, p, r)
		}
	})
}
