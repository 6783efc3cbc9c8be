// Package flow solves the maximal concurrent flow problem of §5.2 of "Barrier
// subgradient method": find the largest λ such that λ times every demand can be sent
// at once within the arcs' capacities.
//
// The proof is a length for each arc. Any flow that carries λ times the demands uses
// at least λ Σ demand·distance of the Σ capacity·length that there is.
package flow

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/internal/reciprocal"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
)

// maxFlows limits origins times arcs, since each origin's flows are kept.
const maxFlows = 50_000_000

// Problem is a directed network and the demands on it.
type Problem struct {
	// Nodes are names, for messages. Arcs and demands refer to a node by its index.
	Nodes []string
	// FirstThrough is the first node that flow may pass through. Earlier ones only
	// send and receive.
	FirstThrough int
	Arcs         []Arc
	Demands      []Demand
}

// Arc is a one-way link.
type Arc struct {
	From, To int
	Capacity float64
}

// Demand is an amount to send. One from a node to itself needs no arc, and is ignored.
type Demand struct {
	From, To int
	Amount   float64
}

// Result brackets λ.
type Result struct {
	bsm.Bracket
	// Flows carry Lower times the demands, within the capacities.
	Flows []OriginFlow
	// Lengths, one for each arc, make Σ capacity·length / Σ demand·distance = Upper.
	Lengths []float64
}

// OriginFlow is all that one node sends.
type OriginFlow struct {
	Origin int
	Arcs   []float64 // the flow on each arc
}

// Solve routes the demands. With a schedule it runs scheme (4.5), with new shortest paths at
// every step. Without one it restarts the scheme on a few trees at a time, which is far quicker.
// Origins times arcs may be at most 50,000,000. Limits and
// ctx act as in [bsm.Maximize].
func Solve(ctx context.Context, p Problem, settings bsm.Settings) (Result, error) {
	if err := p.validate(); err != nil {
		return Result{}, err
	}
	n := newNetwork(p)
	if len(n.origins) == 0 {
		return Result{}, errors.New("there is no demand between two different nodes, so λ has no limit")
	}
	if len(p.Arcs) > maxFlows/len(n.origins) {
		return Result{}, fmt.Errorf("%s times %s is past the limit of %s",
			text.Count(len(n.origins), "origin"), text.Count(len(p.Arcs), "arc"), text.Grouped(maxFlows))
	}
	if d, ok := n.unreachable(); ok {
		return Result{}, fmt.Errorf("node %s cannot be reached from node %s, which has a demand of %g for it; add arcs, or leave that demand out",
			text.Quote(p.Nodes[d.To]), text.Quote(p.Nodes[d.From]), d.Amount)
	}

	var found bsm.Result
	var err error
	if settings.Schedule == nil {
		found, err = n.solveOnFaces(ctx, settings)
	} else {
		found, err = reciprocal.Solve(ctx, bsm.Problem{Set: bsm.Simplex(len(n.arcs)), DualDim: len(n.origins) * len(n.arcs), Oracle: n.route}, settings)
	}
	if found.X == nil || found.Dual == nil {
		return Result{}, err
	}
	out := Result{Bracket: found.Bracket, Lengths: make([]float64, len(p.Arcs))}
	for k, demands := range n.origins {
		flow := OriginFlow{Origin: demands[0].From, Arcs: make([]float64, len(p.Arcs))}
		for a, i := range n.arcOf {
			flow.Arcs[i] = out.Lower * found.Dual[k*len(n.arcs)+a]
		}
		out.Flows = append(out.Flows, flow)
	}
	// An arc without capacity costs nothing to lengthen: make it longer than any path.
	n.setLengths(found.X)
	floats.AddConst(floats.Sum(n.length), out.Lengths)
	for a, i := range n.arcOf {
		out.Lengths[i] = n.length[a]
	}
	return out, err
}

func (p Problem) validate() error {
	check := func(kind string, i, from, to int, amount float64) error {
		if min(from, to) < 0 || max(from, to) >= len(p.Nodes) {
			return fmt.Errorf("%s %d joins the indices %d and %d, but there are %s", kind, i+1, from, to, text.Count(len(p.Nodes), "node"))
		}
		if float.NotAmount(amount) {
			return fmt.Errorf("%s %d: %g is not a number of zero or more", kind, i+1, amount)
		}
		return nil
	}
	for i, a := range p.Arcs {
		if err := check("arc", i, a.From, a.To, a.Capacity); err != nil {
			return err
		}
	}
	for i, d := range p.Demands {
		if err := check("demand", i, d.From, d.To, d.Amount); err != nil {
			return err
		}
	}
	return nil
}
