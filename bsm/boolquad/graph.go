package boolquad

import (
	"context"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/internal/scan"
	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	maxNodes = 3_000
	maxEdges = 10_000_000
)

// Graph is an undirected graph with weights on its edges.
type Graph struct {
	Nodes int
	Edges []Edge
}

// Edge joins two nodes, which count from 0. Edges between the same two add up.
type Edge struct {
	From, To int
	Weight   float64
}

// ReadGraph reads a Gset or Biq Mac edge list: a line with the numbers of nodes and
// edges, then for each edge a line with its two nodes, from 1, and its weight, which is
// 1 if absent. A file may have 3,000 nodes and 10,000,000 edges. Errors call it name.
func ReadGraph(r io.Reader, name string) (Graph, error) {
	s := scan.New(r, name)
	s.Comments = "#%"
	s.Line()
	g := Graph{Nodes: s.Int("the number of nodes", 1, maxNodes)}
	edges := s.Int("the number of edges", 0, maxEdges)
	for s.End("the numbers of nodes and edges"); s.Line(); s.End("the edge's weight") {
		if len(g.Edges) == edges {
			s.Failf("there are more than the %s that the first line declares", text.Count(edges, "edge"))
		}
		e := Edge{From: s.Int("the edge's first node", 1, g.Nodes) - 1, To: s.Int("the edge's second node", 1, g.Nodes) - 1, Weight: 1}
		if s.More() {
			e.Weight = s.Number("the edge's weight")
		}
		g.Edges = append(g.Edges, e)
	}
	if len(g.Edges) < edges {
		s.Failf("the file ends after %s, and its first line declares %d; it may be cut short", text.Count(len(g.Edges), "edge"), edges)
	}
	if s.Err() != nil {
		return Graph{}, s.Err()
	}
	return g, nil
}

// MaxCut is [Solve] for the graph's [Graph.CutMatrix], also where negative weights make that
// indefinite. It then solves with a larger diagonal, which adds the same to every value, and
// takes that off again before it judges the accuracy.
func (g Graph) MaxCut(ctx context.Context, seed uint64, settings bsm.Settings) (Result, error) {
	a, shifts := g.CutMatrix(), make([]float64, g.Nodes)
	for i := range g.Nodes {
		degree := 0.0
		for j := range g.Nodes {
			if j != i {
				degree, shifts[i] = degree+math.Abs(a.At(i, j)), shifts[i]+2*max(0, a.At(i, j))
			}
		}
		a.SetSym(i, i, degree)
	}
	r, err := solve(ctx, a, seed, &search{settings: settings, offset: floats.Sum(shifts)})
	if r.Signs == nil {
		return r, err
	}
	floats.Sub(r.Y, shifts)
	r.Value = 0
	for _, e := range g.Edges {
		if r.Signs[e.From] != r.Signs[e.To] {
			r.Value += e.Weight
		}
	}
	if r.Value < 0 { // cutting nothing is better
		r.Value, r.Signs = 0, slices.Repeat([]int{1}, g.Nodes)
	}
	return r, err
}

// CutMatrix is the A for which ⟨Ax, x⟩ is the weight of the edges between the nodes
// with x_i = 1 and those with x_i = −1. It panics if an edge names no node.
func (g Graph) CutMatrix() *mat.SymDense {
	a := mat.NewSymDense(g.Nodes, nil)
	for _, e := range g.Edges {
		if i, j, w := e.From, e.To, e.Weight/4; i != j {
			a.SetSym(i, i, a.At(i, i)+w)
			a.SetSym(j, j, a.At(j, j)+w)
			a.SetSym(i, j, a.At(i, j)-w)
		}
	}
	return a
}
