package main

import (
	"encoding/json"
	"math"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/flow"
)

// answer is a problem's result, in the shape of its JSON.
type answer interface {
	head() *bracket
	// describe tells a person about the solutions.
	describe() []string
}

// bracket is what every answer starts with.
type bracket struct {
	Schema     int       `json:"schema"`
	Lower      float64   `json:"lower"`
	Upper      float64   `json:"upper"`
	Gap        unbounded `json:"gap"`
	Converged  bool      `json:"converged"`
	Iterations int       `json:"iterations"`
	Warnings   []string  `json:"warnings"`
}

// unbounded is a number that is null in JSON if it is infinite, as a gap above zero is.
type unbounded float64

func (u unbounded) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(u), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(u))
}

func newBracket(b bsm.Bracket) bracket {
	return bracket{Schema: 1, Lower: b.Lower, Upper: b.Upper, Gap: unbounded(gap(b)), Converged: b.Converged, Iterations: b.Steps, Warnings: []string{}}
}

func (b *bracket) head() *bracket { return b }

type coverAnswer struct {
	bracket
	Cover   []float64 `json:"cover"`
	Packing []float64 `json:"packing"`
}

type flowAnswer struct {
	bracket
	Lambda float64      `json:"lambda"`
	Arcs   []arc        `json:"arcs"`
	Flows  []originFlow `json:"flows"`
}

type arc struct {
	From     string  `json:"from"`
	To       string  `json:"to"`
	Capacity float64 `json:"capacity"`
	Flow     float64 `json:"flow"`
	Length   float64 `json:"length"`
}

type originFlow struct {
	Origin string    `json:"origin"`
	Arcs   []float64 `json:"arcs"`
}

func newFlowAnswer(p flow.Problem, result flow.Result) *flowAnswer {
	a := &flowAnswer{bracket: newBracket(result.Bracket), Lambda: result.Lower}
	for i, length := range result.Lengths {
		link := p.Arcs[i]
		a.Arcs = append(a.Arcs, arc{From: p.Nodes[link.From], To: p.Nodes[link.To], Capacity: link.Capacity, Length: length})
	}
	for _, f := range result.Flows {
		a.Flows = append(a.Flows, originFlow{p.Nodes[f.Origin], f.Arcs})
		for i, amount := range f.Arcs {
			a.Arcs[i].Flow += amount
		}
	}
	return a
}

type minimaxAnswer struct {
	bracket
	Columns []share `json:"columns"`
	Rows    []share `json:"rows"`
}

type share struct {
	Name   string  `json:"name"`
	Weight float64 `json:"weight"`
}

// shares names the weights that are not zero.
func shares(names []string, weights []float64) (all []share) {
	for i, weight := range weights {
		if weight > 0 {
			all = append(all, share{names[i], weight})
		}
	}
	return all
}

type cutAnswer struct {
	bracket
	Cut   float64     `json:"cut"`
	Signs []int       `json:"signs"`
	Y     []float64   `json:"y"`
	Gram  [][]float64 `json:"gram"`
}
