package boolquad

import (
	"io"

	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/bsm/internal/scan"
	"github.com/bsm-backtest/backtest/internal/text"
)

const (
	maxNodes = 3_000
	maxEdges = 10_000_000
)

// Graph is an undirected graph whose edges weigh zero or more.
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
			e.Weight = s.Amount("the edge's weight")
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
