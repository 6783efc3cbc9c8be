package cover

import (
	"context"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/internal/duel"
)

// faces plays the game on a few columns at a time, and keeps the best solutions.
type faces struct {
	*game
	shares, prices []float64 // what gave the best cover, and the best packing
	lower, upper   float64
	z              []float64
}

// solveOnFaces returns what [reciprocal.Solve] would.
func (g *game) solveOnFaces(ctx context.Context, settings bsm.Settings) (bsm.Result, error) {
	f := &faces{game: g, upper: math.Inf(1), z: make([]float64, len(g.columns))}
	bracket, err := duel.Solve(ctx, duel.Game{
		Rows: len(g.rows), Price: f.reply, Offer: f.offer, Bracket: func() (float64, float64) { return f.lower, f.upper },
	}, settings)
	return bsm.Result{Bracket: bracket, X: f.shares, Dual: f.prices}, err
}

// reply returns the column that each row would pick, by what the prices charge it.
func (f *faces) reply(prices []float64) [][]duel.Column {
	if worth := f.pack(prices); worth > f.lower {
		f.lower, f.prices = worth, append(f.prices[:0], prices...)
	}
	var picks []duel.Column
	for _, j := range slices.Compact(slices.Sorted(slices.Values(f.dearest))) {
		picks = append(picks, f.columns[j])
	}
	return [][]duel.Column{picks}
}

func (f *faces) offer(mixtures []duel.Mixture) {
	clear(f.z)
	for k, c := range mixtures[0].Columns {
		f.z[c.ID] = mixtures[0].Weights[k]
	}
	if cost := f.cover(f.z); cost < f.upper {
		f.upper, f.shares = cost, append(f.shares[:0], f.z...)
	}
}
