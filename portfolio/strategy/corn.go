package strategy

import (
	"math"

	"github.com/bsm-backtest/backtest/portfolio"
)

var cornDefinition = definition{
	name: "corn", title: "correlation matching",
	summary: "What did best after spells correlated with this one", source: "Li et al. 2011",
	build: func(p *params) portfolio.Strategy {
		return &corn{
			window: p.integer("window", 5, windows, "the periods compared"),
			rho:    p.number("rho", 0.1, bounds{-1, 1}, "the least correlation that counts as similar"),
		}
	},
}

// corn is the correlation-driven nonparametric learning of Li, Hoi and Gopalkrishnan
// (2011), for one window and threshold: x is the best constant-rebalanced portfolio over
// the periods that followed a window whose correlation with the latest is at least ρ.
// Without any, it is equal weights. A flat window has correlation 0.
type corn struct {
	window  int
	rho     float64
	history similar
	matches []int
}

func (c *corn) Start(x []float64, _ portfolio.Setup) error {
	c.history = newSimilar(c.window, len(x))
	return nil
}

func (c *corn) Update(x, relatives []float64) {
	h := &c.history
	cross := h.add(relatives)
	size, now := float64(c.window*len(x)), len(h.sums)-1
	deviation := func(t int) float64 {
		if variance := h.squares[t] - h.sums[t]*h.sums[t]/size; variance > 1e-13*h.squares[t] {
			return math.Sqrt(variance)
		}
		return math.Inf(1)
	}
	latest := deviation(now)
	c.matches = c.matches[:0]
	for k, product := range cross {
		if t := k + c.window - 1; (product-h.sums[t]*h.sums[now]/size)/(deviation(t)*latest) >= c.rho {
			c.matches = append(c.matches, k)
		}
	}
	h.follow(x, c.matches)
}
