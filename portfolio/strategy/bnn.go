package strategy

import (
	"slices"

	"github.com/bsm-backtest/backtest/portfolio"
)

var bnnDefinition = definition{
	name: "bnn", title: "nearest neighbours",
	summary: "What did best after the most similar spells", source: "Györfi et al. 2008",
	build: func(p *params) portfolio.Strategy {
		return &bnn{
			window:     p.integer("window", 5, windows, "the periods compared"),
			neighbours: p.integer("neighbours", 10, bounds{1, 1e6}, "how many windows count as similar"),
		}
	},
}

// bnn is the nearest-neighbour strategy of Györfi, Udina and Walk (2008), for one window
// and count: x is the best constant-rebalanced portfolio over the periods that followed
// the windows nearest to the latest in Euclidean distance. Of two windows whose computed
// distances are equal, the earlier is taken. While there are too few, all are.
type bnn struct {
	window, neighbours int
	history            similar
	nearest            []int
}

func (b *bnn) Start(x []float64, _ portfolio.Setup) error {
	b.history = newSimilar(b.window, len(x))
	return nil
}

func (b *bnn) Update(x, c []float64) {
	h := &b.history
	cross := h.add(c)
	distance := h.distance
	b.nearest = b.nearest[:0]
	for k := range cross {
		at, d := len(b.nearest), distance(k)
		for at > 0 && distance(b.nearest[at-1]) > d {
			at--
		}
		if at < b.neighbours {
			b.nearest = slices.Insert(b.nearest[:min(len(b.nearest), b.neighbours-1)], at, k)
		}
	}
	h.follow(x, b.nearest)
}
