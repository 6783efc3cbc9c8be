package flow

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/internal/duel"
)

// faces plays the arcs' lengths against a mixture of a few trees from each origin, and keeps
// the best solutions. A tree's column is the share of each arc's capacity that it takes.
type faces struct {
	*network
	z            []float64
	mixtures     []duel.Mixture
	lower, upper float64
}

// solveOnFaces returns what [reciprocal.Solve] would.
func (n *network) solveOnFaces(ctx context.Context, settings bsm.Settings) (bsm.Result, error) {
	f := &faces{network: n, upper: math.Inf(1)}
	bracket, err := duel.Solve(ctx, duel.Game{
		Rows: len(n.arcs), RowsMaximise: true, Price: f.reply, Offer: f.offer, Bracket: func() (float64, float64) { return f.lower, f.upper },
	}, settings)
	if bracket.Steps == 0 {
		return bsm.Result{}, err
	}
	flows := make([]float64, len(n.origins)*len(n.arcs))
	for k, m := range f.mixtures {
		own := flows[k*len(n.arcs):][:len(n.arcs)]
		addMixture(own, m)
		for a, arc := range n.arcs {
			own[a] *= arc.Capacity
		}
	}
	return bsm.Result{Bracket: bracket, X: f.z, Dual: flows}, err
}

func (f *faces) reply(z []float64) [][]duel.Column {
	f.setLengths(z)
	replies, distances := make([][]duel.Column, len(f.origins)), make([]float64, len(f.origins))
	f.eachTree(func(k int, t *tree) {
		c := duel.Column{Rows: make([]int32, 0, len(t.order)), Values: make([]float64, 0, len(t.order))}
		t.load(f.origins[k], func(a int, flow float64) {
			c.Rows, c.Values = append(c.Rows, int32(a)), append(c.Values, flow/f.arcs[a].Capacity)
			c.ID += scramble(uint64(a))
		})
		replies[k], distances[k] = []duel.Column{c}, c.Dot(z)
	})
	if upper := 1 / floats.Sum(distances); upper < f.upper {
		f.upper, f.z = upper, append(f.z[:0], z...)
	}
	return replies
}

// scramble makes the sum over a set of arcs all but unique to the set.
func scramble(x uint64) uint64 {
	x = (x + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	return x ^ x>>27
}

func (f *faces) offer(mixtures []duel.Mixture) {
	congestion := make([]float64, len(f.arcs))
	for _, m := range mixtures {
		addMixture(congestion, m)
	}
	if lower := 1 / floats.Max(congestion); lower > f.lower {
		f.lower, f.mixtures = lower, mixtures
	}
}

func addMixture(dst []float64, m duel.Mixture) {
	for j, c := range m.Columns {
		c.AddTo(dst, m.Weights[j])
	}
}
