package strategy

import "github.com/bsm-backtest/backtest/portfolio"

var invVolDefinition = definition{
	name: "invvol", title: "inverse volatility",
	summary: "Weights in proportion to 1 over the volatility",
	build:   func(p *params) portfolio.Strategy { return yearly(p, &invVol{}) },
}

// invVol is an [allocation] with x_i in proportion to 1/σ_i, the sample standard deviation.
type invVol struct{ risk risk }

func (s *invVol) allocate(x []float64, v *view) {
	if !s.risk.measure(v) {
		return
	}
	shares := make([]float64, len(s.risk.assets))
	for k, deviation := range s.risk.deviations {
		shares[k] = 1 / deviation
	}
	s.risk.give(x, shares)
}
