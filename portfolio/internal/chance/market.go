// Package chance measures how far the best fixed portfolio ends above equal weights, and how far it
// would by chance alone.
//
// With z_k the assets' growths over that of equal weights in stretch k, the lead is the greatest
// Σ ln⟨z_k, x⟩. Once each asset's z is divided by its own mean, no mix is better than equal weights.
// The leads of histories that are drawn from that market are what chance gives.
package chance

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
)

// Market is the growths of some assets, over that of their equal weights.
type Market struct {
	assets int
	rows   []float64 // z for each stretch
}

// NewMarket takes over row-major growths. A row may be scaled by any positive number. One in which
// all is lost counts as a tie.
func NewMarket(growths []float64, assets int) *Market {
	m := &Market{assets: assets, rows: growths}
	for k := range m.Stretches() {
		row := growths[k*assets:][:assets]
		if scale := float64(assets) / floats.Sum(row); float.Finite(scale) {
			floats.Scale(scale, row)
		} else {
			floats.AddConst(1, row)
		}
	}
	return m
}

// Stretches is the number of rows.
func (m *Market) Stretches() int { return len(m.rows) / m.assets }

// Lead is how far the best fixed portfolio ends above equal weights, in log wealth.
func (m *Market) Lead(ctx context.Context) (float64, error) {
	solver := bestcrp.Solver{Assets: m.assets, Newton: true}
	found, err := solver.Solve(ctx, m.rows)
	return max(0, found.LogWealth), err
}

// Question asks for the leads of histories that are drawn from the first stretches.
type Question struct {
	Stretches, Draws int
	// Precision is the share of its own size to which each lead is proved.
	Precision float64
	// Against, if it is not NaN, is a lead that each draw is proved to reach or to miss.
	Against float64
}

// Draw answers each question with its leads, ascending. The questions are by ascending stretches.
func (m *Market) Draw(ctx context.Context, seed uint64, questions []Question) ([][]float64, error) {
	leads, fair := make([][]float64, len(questions)), make([]fairMarket, len(questions))
	for q, question := range questions {
		leads[q], fair[q] = make([]float64, question.Draws), m.fair(question.Stretches)
	}
	// A draw has its own random numbers and starts cold, so the answers do not depend on the workers.
	workers := min(runtime.GOMAXPROCS(0), mostWorkers)
	err := parallel.For(workers, func(worker int) error {
		var h history
		for q, question := range questions {
			h.setMarket(&fair[q])
			for draw := worker; draw < question.Draws && ctx.Err() == nil; draw += workers {
				h.draw(rand.New(rand.NewPCG(seed, uint64(draw))))
				leads[q][draw] = h.lead(ctx, question)
			}
		}
		return ctx.Err()
	})
	for _, each := range leads {
		slices.Sort(each)
	}
	return leads, err
}

// mostWorkers limits the copies of the market's columns.
const mostWorkers = 4

// fairMarket is the first stretches of a market, with each asset's z divided by its own mean.
type fairMarket struct {
	*Market
	stretches int
	// scales has 1 over each asset's mean, and equal the growth of equal weights in each stretch.
	scales, equal []float64
}

func (m *Market) fair(stretches int) fairMarket {
	f := fairMarket{m, stretches, make([]float64, m.assets), make([]float64, stretches)}
	totals := make([]float64, m.assets)
	kernel.VecMat(totals, slices.Repeat([]float64{1}, stretches), m.rows)
	for i, total := range totals {
		if scale := float64(stretches) / total; float.Finite(scale) { // else the asset never keeps anything
			f.scales[i] = scale
		}
	}
	kernel.MatVec(f.equal, m.rows, f.scales)
	floats.Scale(1/float64(m.assets), f.equal)
	return f
}
