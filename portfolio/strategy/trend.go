package strategy

import (
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

var trendDefinition = definition{
	name: "trend", title: "trend following",
	summary: "Each asset while it is above its mean price, else cash", source: "Faber 2007",
	build: func(p *params) portfolio.Strategy { return newAllocation(p, "10m", 2, trend{}) },
}

// trend is the [allocation] of Faber (2007): each candidate has an equal share while its price
// is above the mean of its last window prices, the latest included. Otherwise cash has that share.
type trend struct{}

func (trend) Traits() kind.Traits { return kind.Traits{HoldsCash: true} }

// check can fail only outside a backtest, which always gives it cash.
func (trend) check(v *view) error {
	if v.cash < 0 {
		return unsuitedf("needs %s, to hold while an asset is below its mean", cashSetting)
	}
	return nil
}

func (trend) allocate(x []float64, v *view) {
	earlier := make([]float64, v.assets) // the sum of the earlier prices, over the latest
	for t := 1; t < v.length; t++ {
		for i, c := range v.period(t)[:v.assets] {
			earlier[i] = clampProduct((earlier[i] + 1) / clampRelative(c))
		}
	}
	for _, i := range v.candidates {
		if earlier[i] >= float64(v.length-1) {
			i = v.cash
		}
		x[i] += 1 / float64(len(v.candidates))
	}
}
