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
	name: "up", title: "the universal portfolio",
	summary: "Cover's universal portfolio", source: "Cover 1991",
	build: func(p *params) portfolio.Strategy {
		return &up{samples: p.integer("samples", 10_000, bounds{1, 1e7}, "how many portfolios stand for all")}
	},
}

// up is the universal portfolio of Cover (1991): the mean of all constant-rebalanced
// portfolios, each weighted by its wealth. For two assets the integral is taken by the
// midpoint rule, and for more by seeded uniform samples of the simplex.
type up struct {
	samples int
	blocks  []sampleBlock
	// mean is the sum of the portfolios, each times its wealth, and part that of one block.
	mean, part, growth []float64
}

// sampleBlock is some portfolios, few enough to stay in the cache through a period.
type sampleBlock struct {
	weights []float64 // a row an asset, a column a portfolio
	wealth  []float64
}

func (u *up) Start(x []float64, setup portfolio.Setup) error {
	n := len(x)
	if err := checkMemory(u.samples*n, "use fewer samples"); err != nil {
		return err
	}
	draws := make([]func() float64, n)
	for i, name := range setup.Assets {
		// Each asset has a stream of its own, so that their order does not matter.
		hash := fnv.New64a()
		hash.Write([]byte(name))
		draws[i] = rand.New(rand.NewPCG(setup.Seed, hash.Sum64())).ExpFloat64
	}
	width := max(64, 1<<15/n&^15)
	u.blocks, u.mean, u.part, u.growth = nil, equalWeights(n), make([]float64, n), make([]float64, width)
	for first := 0; first < u.samples; first += width {
		count := min(width, u.samples-first)
		b := sampleBlock{make([]float64, n*count), slices.Repeat([]float64{1 / float64(u.samples)}, count)}
		u.blocks = append(u.blocks, b)
		if n != 2 {
			b.draw(draws)
			continue
		}
		for s := range count {
			b.weights[s] = (float64(first+s) + 0.5) / float64(u.samples)
			b.weights[count+s] = 1 - b.weights[s]
		}
	}
	return nil
}

func (b sampleBlock) draw(draws []func() float64) {
	sums := make([]float64, len(b.wealth))
	for i, draw := range draws {
		for s := range sums {
			b.weights[i*len(sums)+s] = draw()
			sums[s] += b.weights[i*len(sums)+s]
		}
	}
	for row := range slices.Chunk(b.weights, len(sums)) {
		floats.Div(row, sums)
	}
}

func (u *up) Update(x, c []float64) {
	scale := 1 / kernel.Dot(u.mean, c) // keeps the wealths' sum near 1
	clear(u.mean)
	for _, b := range u.blocks {
		growth := u.growth[:len(b.wealth)]
		clear(growth)
		for i, relative := range c {
			kernel.Axpy(growth, relative, b.weights[i*len(growth):][:len(growth)])
		}
		for s, g := range growth {
			b.wealth[s] = max(b.wealth[s]*(g*scale), 1e-150) // the floor avoids slow subnormal numbers
		}
		kernel.MatVec(u.part, b.weights, b.wealth)
		kernel.Axpy(u.mean, 1, u.part)
	}
	floats.ScaleTo(x, 1/floats.Sum(u.mean), u.mean)
}
