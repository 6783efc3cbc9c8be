package strategy

import (
	"github.com/bsm-backtest/backtest/portfolio"
)

var spDefinition = definition{
	name: "sp", title: "switching portfolios",
	summary: "Switching portfolios", source: "Singer 1997",
	build: func(p *params) portfolio.Strategy {
		return sp{gamma: p.number("gamma", 0.25, share, "the share of each weight that switches")}
	},
}

// sp is the switching portfolio of Singer (1997): x drifts with the prices, then the
// share γ of each weight moves equally to the other assets.
type sp struct{ gamma float64 }

func (sp) Start([]float64, portfolio.Setup) error { return nil }

func (s sp) Update(x, c []float64) {
	if len(x) == 1 {
		return
	}
	drift(x, c)
	for i, weight := range x {
		x[i] = (1-s.gamma)*weight + s.gamma*max(0, 1-weight)/float64(len(x)-1)
	}
}
