package strategy

import "github.com/bsm-backtest/backtest/portfolio"

var invVolDefinition = definition{
	name: "invvol", title: "inverse volatility",
	summary: "Weights in proportion to 1 over the volatility",
	build:   func(p *params) portfolio.Strategy { return yearly(p, &invVol{}) },
}

// invVol is an [allocation] with x_i in proportion to 1/σ_i, the sample standard deviation.
type invVol struct{ risk }

// check accepts any number of assets, since no matrix is made.
func (*invVol) check(*view) error { return nil }

func (s *invVol) allocate(x []float64, v *view) {
	if !s.measure(v) {
		return
	}
	shares := make([]float64, len(s.assets))
	for k, deviation := range s.deviations {
		shares[k] = 1 / deviation
	}
	s.give(x, shares)
}
