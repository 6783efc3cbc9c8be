package strategy

import (
	"github.com/bsm-backtest/backtest/portfolio"
)

var olmarDefinition = definition{
	name: "olmar", title: "moving-average reversion",
	summary: "Reversion to a moving average", source: "Li, Hoi 2012",
	build: func(p *params) portfolio.Strategy {
		return &olmar{
			epsilon: p.number("epsilon", 10, nonNegative, "the forecast growth that it aims for"),
			window:  p.integer("window", 5, windows, "the prices averaged"),
		}
	},
}

// olmar is the on-line moving average reversion of Li and Hoi (2012): [push] with the
// forecast p = mean(last w prices)/(last price). As in the authors' toolbox, it does not
// move after the first period, and p = c while t ≤ w.
type olmar struct {
	epsilon         float64
	window, periods int
	average         movingAverage
}

func (o *olmar) Start(x []float64, _ portfolio.Setup) error {
	o.periods, o.average = 0, newMovingAverage(o.window, len(x))
	return nil
}

func (o *olmar) Update(x, c []float64) {
	p := o.average.forecast(c)
	o.periods++
	if o.periods == 1 {
		return
	} else if o.periods <= o.window {
		copy(p, c)
	}
	push(x, p, o.epsilon)
}
