package strategy

import (
	"cmp"
	"context"
	"slices"

	"github.com/bsm-backtest/backtest/internal/parallel"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
)

var bnnUDefinition = definition{
	name: "bnn-u", title: "blended nearest neighbours",
	summary: "Nearest neighbours, mixed over windows and sizes", source: "Györfi et al. 2008",
	build: func(p *params) portfolio.Strategy {
		return &bnnU{
			longest: p.integer("window", 5, bounds{1, 100}, "the longest window"),
			sizes:   p.integer("sizes", 10, bounds{2, 100}, "how many sizes of neighbourhood"),
		}
	},
}

// bnnU is the strategy of Györfi, Udina and Walk (2008): the mean, weighted by wealth, of [bnn]
// with each window from 1 up, and with neighbourhoods evenly spaced from 2% to 52% of the periods
// so far, rounded down.
type bnnU struct {
	longest, sizes int
	histories      []similar
	solvers        []bestcrp.Solver
	experts        pool
}

func (b *bnnU) Start(x []float64, _ portfolio.Setup) error {
	b.histories, b.experts = nil, newPool(b.longest*b.sizes, len(x))
	b.solvers = slices.Repeat([]bestcrp.Solver{{Assets: len(x), Newton: true}}, b.longest*b.sizes)
	for window := range b.longest {
		b.histories = append(b.histories, newSimilar(window+1, len(x)))
	}
	return nil
}

func (b *bnnU) Update(x, c []float64) {
	b.experts.earn(c)
	parallel.Each(b.longest, func(w int) { b.advise(w, c) })
	b.experts.mean(x)
}

// advise updates the experts of one window. Each neighbourhood begins the next larger one.
func (b *bnnU) advise(w int, c []float64) {
	type neighbour struct {
		distance float64
		window   int
	}
	h := &b.histories[w]
	cross := h.add(c)
	all := make([]neighbour, len(cross))
	for k := range cross {
		all[k] = neighbour{h.distance(k), k}
	}
	slices.SortFunc(all, func(a, b neighbour) int {
		if a.distance == b.distance {
			return cmp.Compare(a.window, b.window)
		} else if a.distance < b.distance {
			return -1
		}
		return 1
	})
	h.chosen = h.chosen[:0]
	for size := range b.sizes {
		share := 0.02 + 0.5*float64(size)/float64(b.sizes-1)
		count, expert := min(len(all), int(share*float64(len(h.sums))+1e-9)), w*b.sizes+size
		for _, near := range all[len(h.chosen)/h.n : count] {
			h.chosen = append(h.chosen, h.after(near.window)...)
		}
		if count > 0 {
			best, _ := b.solvers[expert].Resolve(context.Background(), h.chosen) // only a context can make it fail
			h.order.restore(b.experts.targets[expert], best.Weights)
		}
	}
}
