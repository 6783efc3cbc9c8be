package strategy

import (
	"github.com/bsm-backtest/backtest/portfolio"
)

var olmar2Definition = definition{
	name: "olmar2", title: "exponential-average reversion",
	summary: "Reversion to an exponential moving average", source: "Li, Hoi 2012",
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
	average        exponentialAverage
	p              []float64
}

func (o *olmar2) Start(x []float64, _ portfolio.Setup) error {
	o.average, o.p = newExponentialAverage(o.alpha, len(x)), make([]float64, len(x))
	return nil
}

func (o *olmar2) Update(x, c []float64) {
	copy(o.p, o.average.forecast(c))
	push(x, o.p, o.epsilon)
}
