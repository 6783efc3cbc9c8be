package strategy

import (
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var upDefinition = definition{
	name: "up", summary: "Cover's universal portfolio", source: "Cover 1991",
	build: func(p *params) portfolio.Strategy {
		return &up{samples: p.integer("samples", 10_000, bounds{1, 1e7}, "how many portfolios stand for all")}
	},
}

// up is the universal portfolio of Cover (1991): the mean of all constant-rebalanced
// portfolios, each weighted by its wealth. For two assets the integral is taken by the
// midpoint rule, and for more by seeded uniform samples of the simplex.
type up struct {
	samples        int
	weights        []float64 // a row an asset, a column a portfolio
	wealth, growth []float64
}

func (u *up) Start(x []float64, setup portfolio.Setup) error {
	if err := checkMemory(u.samples*len(x), "use fewer samples"); err != nil {
		return err
	}
	u.weights, u.growth = make([]float64, u.samples*len(x)), make([]float64, u.samples)
	u.wealth = equalWeights(u.samples)
	if len(x) == 2 {
		for s := range u.samples {
			first := (float64(s) + 0.5) / float64(u.samples)
			u.weights[s], u.weights[u.samples+s] = first, 1-first
		}
		return nil
	}
	sums := make([]float64, u.samples)
	for i, name := range setup.Assets {
		// Each asset has a stream of its own, so that their order does not matter.
		hash := fnv.New64a()
		hash.Write([]byte(name))
		rng := rand.New(rand.NewPCG(setup.Seed, hash.Sum64()))
		for s := range sums {
			u.weights[i*u.samples+s] = rng.ExpFloat64()
			sums[s] += u.weights[i*u.samples+s]
		}
	}
	for row := range slices.Chunk(u.weights, u.samples) {
		floats.Div(row, sums)
	}
	return nil
}

func (u *up) Update(x, c []float64) {
	clear(u.growth)
	for i, relative := range c {
		kernel.Axpy(u.growth, relative, u.weights[i*u.samples:][:u.samples])
	}
	scale := 1 / kernel.Dot(u.wealth, u.growth)
	for s, growth := range u.growth {
		u.wealth[s] = clamp(u.wealth[s]*(growth*scale), 1e-150, 1) // the floor avoids slow subnormal numbers
	}
	kernel.MatVec(x, u.weights, u.wealth)
}
