package flow

import (
	"math"
	"slices"
)

// tree is the shortest paths from an origin. It has its own Dijkstra because a solve grows
// millions, and gonum's allocates for each.
type tree struct {
	*network
	distance []float64 // by node, as are the next two
	arriving []float64
	parent   []int // the arc into each node
	order    []int // the nodes, nearest first
	queue    queue
}

// load sends the demands along the tree, and tells the flow of each arc that has any.
func (t *tree) load(demands []Demand, tell func(arc int, flow float64)) {
	clear(t.arriving)
	for _, d := range demands {
		t.arriving[d.To] += d.Amount
	}
	for _, node := range slices.Backward(t.order[1:]) {
		if a, flow := t.parent[node], t.arriving[node]; flow > 0 {
			t.arriving[t.arcs[a].From] += flow
			tell(a, flow)
		}
	}
}

func (t *tree) grow(origin int) {
	for i := range t.distance {
		t.distance[i] = math.Inf(1)
	}
	t.distance[origin], t.order = 0, t.order[:0]
	for t.queue.push(visit{origin, 0}); len(t.queue) > 0; {
		v := t.queue.pop()
		if v.distance > t.distance[v.node] {
			continue
		}
		t.order = append(t.order, v.node)
		if v.node < t.firstThrough && v.node != origin {
			continue
		}
		for _, a := range t.out[v.node] {
			if to, d := t.arcs[a].To, v.distance+t.length[a]; d < t.distance[to] {
				t.distance[to], t.parent[to] = d, a
				t.queue.push(visit{to, d})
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
