package flow

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// network is the arcs that have capacity, arranged for shortest paths. It has its own
// Dijkstra because a solve grows millions of trees, and gonum's allocates for each.
type network struct {
	arcs         []Arc
	arcOf        []int // their places in the problem
	out          [][]int
	origins      [][]Demand
	firstThrough int

	length   []float64 // by arc
	distance []float64 // by node, as are the next two
	arriving []float64
	parent   []int // the arc into each node of the tree
	order    []int // the tree's nodes, nearest first
	queue    queue
}

func newNetwork(p Problem) *network {
	nodes := len(p.Nodes)
	n := &network{
		firstThrough: p.FirstThrough, out: make([][]int, nodes),
		distance: make([]float64, nodes), arriving: make([]float64, nodes), parent: make([]int, nodes),
	}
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
	return n
}

func (n *network) unreachable() (Demand, bool) {
	for _, demands := range n.origins {
		n.grow(demands[0].From)
		for _, d := range demands {
			if math.IsInf(n.distance[d.To], 1) {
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
	for k, demands := range n.origins {
		n.grow(demands[0].From)
		clear(n.arriving)
		for _, d := range demands {
			n.arriving[d.To] += d.Amount
		}
		flow := flows[k*len(n.arcs):][:len(n.arcs)]
		for _, node := range slices.Backward(n.order[1:]) {
			a := n.parent[node]
			flow[a] = n.arriving[node]
			n.arriving[n.arcs[a].From] += flow[a]
		}
		floats.Add(grad, flow)
	}
	for a, arc := range n.arcs {
		grad[a] /= arc.Capacity
	}
	return kernel.Dot(grad, z)
}

// grow finds the tree of shortest paths from origin.
func (n *network) grow(origin int) {
	for i := range n.distance {
		n.distance[i] = math.Inf(1)
	}
	n.distance[origin], n.order = 0, n.order[:0]
	for n.queue.push(visit{origin, 0}); len(n.queue) > 0; {
		v := n.queue.pop()
		if v.distance > n.distance[v.node] {
			continue
		}
		if n.order = append(n.order, v.node); v.node < n.firstThrough && v.node != origin {
			continue
		}
		for _, a := range n.out[v.node] {
			if to, d := n.arcs[a].To, v.distance+n.length[a]; d < n.distance[to] {
				n.distance[to], n.parent[to] = d, a
				n.queue.push(visit{to, d})
			}
		}
	}
}

type visit struct {
	node     int
	distance float64
}

// queue is a binary heap with the nearest visit on top.
type queue []visit

func (q *queue) push(v visit) {
	*q = append(*q, v)
	heap, i := *q, len(*q)-1
	for ; i > 0 && heap[(i-1)/2].distance > v.distance; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = v
}

func (q *queue) pop() visit {
	heap, size := *q, len(*q)-1
	top, last, i := heap[0], heap[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].distance < heap[child].distance {
			child++
		}
		if heap[child].distance >= last.distance {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], *q = last, heap[:size]
	return top
}
