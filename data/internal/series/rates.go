package series

import (
	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/layout"
)

// HighestYield is the most, in percent, that a column is taken to have if it holds yields.
const HighestYield = 25

// findInterestRates marks the yields that stand beside prices. The name alone is not enough,
// because a bill's return and a fund of bills go by such names too.
// So the column must also stay below [HighestYield], and at some time fall by 3%.
func (s survey) findInterestRates(kind Kind) {
	if kind != "" && kind != Prices || len(s.columns) > comparedColumns {
		return
	}
	others := s.where(func(c *behaviour) bool { return !layout.IsInterestRate(c.name) })
	hasPrices := false
	for _, c := range others {
		if c.changes || c.percent {
			return
		}
		hasPrices = hasPrices || floats.Min(c.values) > 2 && c.smooth()
	}
	if !hasPrices {
		return
	}
	for _, c := range s.where(func(c *behaviour) bool { return layout.IsInterestRate(c.name) && c.movesLikeYield() }) {
		c.nonAsset = "an interest rate"
	}
}

// movesLikeYield reports whether a column is low enough for a yield in percent, and at some
// time falls further than the value of bills does.
func (c *behaviour) movesLikeYield() bool {
	const fall = 0.03
	peak := c.values[0]
	for _, v := range c.values {
		peak = max(peak, v)
		if v <= 0 || v < (1-fall)*peak {
			return floats.Max(c.values) < HighestYield
		}
	}
	return false
}
