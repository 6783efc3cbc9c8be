package flow

import (
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/parallel"
)

// network is the arcs that have capacity, arranged for shortest paths.
type network struct {
	arcs         []Arc
	arcOf        []int // their places in the problem
	out          [][]int
	origins      [][]Demand
	firstThrough int

	length []float64 // by arc
	trees  []*tree   // one for each core
}

func newNetwork(p Problem) *network {
	nodes := len(p.Nodes)
	n := &network{firstThrough: p.FirstThrough, out: make([][]int, nodes)}
	for i, a := range p.Arcs {
		if a.Capacity > 0 {
			n.out[a.From] = append(n.out[a.From], len(n.arcs))
			n.arcs, n.arcOf = append(n.arcs, a), append(n.arcOf, i)
		}
	}
	n.length = make([]float64, len(n.arcs))
	byNode := make([][]Demand, nodes)
	for _, d := range p.Demands {
		if d.Amount > 0 && d.From != d.To {
			byNode[d.From] = append(byNode[d.From], d)
		}
	}
	n.origins = slices.DeleteFunc(byNode, func(demands []Demand) bool { return demands == nil })
	for range max(1, min(runtime.GOMAXPROCS(0), len(n.origins), len(n.origins)*len(n.arcs)/sharedArcs)) {
		n.trees = append(n.trees, &tree{network: n, distance: make([]float64, nodes), arriving: make([]float64, nodes), parent: make([]int, nodes)})
	}
	return n
}

// sharedArcs is the least search worth handing to another core.
const sharedArcs = 5000

// eachTree grows the tree of each origin k, on all cores.
func (n *network) eachTree(visit func(k int, t *tree)) {
	parallel.Each(len(n.trees), func(core int) {
		for k := core; k < len(n.origins); k += len(n.trees) {
			n.trees[core].grow(n.origins[k][0].From)
			visit(k, n.trees[core])
		}
	})
}

func (n *network) unreachable() (Demand, bool) {
	for _, demands := range n.origins {
		n.trees[0].grow(demands[0].From)
		for _, d := range demands {
			if math.IsInf(n.trees[0].distance[d.To], 1) {
				return d, true
			}
		}
	}
	return Demand{}, false
}

// setLengths takes z = capacity·length, which lies on a simplex.
func (n *network) setLengths(z []float64) {
	for a, arc := range n.arcs {
		n.length[a] = z[a] / arc.Capacity
	}
}

// route is the oracle of (5.3). It sends every demand along a shortest path, and gives
// each arc's load over its capacity and each origin's flows.
func (n *network) route(grad, flows, z []float64) float64 {
	n.setLengths(z)
	clear(grad)
	clear(flows)
	n.eachTree(func(k int, t *tree) {
		t.load(n.origins[k], func(a int, flow float64) { flows[k*len(n.arcs)+a] = flow })
	})
	for flow := range slices.Chunk(flows, len(n.arcs)) {
		floats.Add(grad, flow)
	}
	for a, arc := range n.arcs {
		grad[a] /= arc.Capacity
	}
	return kernel.Dot(grad, z)
}
