package strategy

import "github.com/bsm-backtest/backtest/portfolio"

var pptDefinition = definition{
	name: "ppt", title: "peak price tracking",
	summary: "Buy what is furthest below its recent peak", source: "Lai et al. 2018",
	build: func(p *params) portfolio.Strategy {
		return &ppt{
			epsilon: p.number("epsilon", 100, nonNegative, "the length of the step"),
			window:  p.integer("window", 5, windows, "the prices whose peak is taken"),
		}
	},
}

// ppt is the peak price tracking of Lai, Dai, Ren and Huang (2018): [track] with the
// forecast p = max(last w prices)/(last price). While t ≤ w, p = c.
type ppt struct {
	epsilon float64
	window  int
	prices  priceWindow
}

func (p *ppt) Start(x []float64, _ portfolio.Setup) error {
	p.prices = newPriceWindow(p.window, len(x))
	return nil
}

func (p *ppt) Update(x, c []float64) {
	p.prices.add(c)
	track(x, p.prices.peak, p.epsilon)
}
