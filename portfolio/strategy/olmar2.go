package strategy

import (
	"slices"

	"github.com/bsm-backtest/backtest/portfolio"
)

var olmar2Definition = definition{
	name: "olmar2", summary: "Reversion to an exponential moving average", source: "Li, Hoi 2012",
	build: func(p *params) portfolio.Strategy {
		return &olmar2{
			epsilon: p.number("epsilon", 10, nonNegative, "the forecast growth that it aims for"),
			alpha:   p.number("alpha", 0.5, share, "the weight of the last price in the average"),
		}
	},
}

// olmar2 is the second variant of Li and Hoi's moving average reversion (2012): [push]
// with the forecast p ← α + (1 − α)·p/c, from p = 1.
type olmar2 struct {
	epsilon, alpha float64
	p, scratch     []float64
}

func (o *olmar2) Start(x []float64, _ portfolio.Setup) error {
	o.p, o.scratch = slices.Repeat([]float64{1}, len(x)), make([]float64, len(x))
	return nil
}

func (o *olmar2) Update(x, c []float64) {
	for i := range c {
		o.p[i] = tameProduct(o.alpha + (1-o.alpha)*o.p[i]/tame(c[i]))
	}
	copy(o.scratch, o.p)
	push(x, o.scratch, o.epsilon)
}
