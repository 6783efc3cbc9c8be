package borrowing

import (
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

func TestCostsByHand(t *testing.T) {
	// Two years and a half. Over half a year, 21% comes to 10% and 44% to 20%.
	c := New(timeline.Dates{Periods: 3, PerYear: 1, LastFraction: 0.5}, 0.21, 0.44)
	for name, pair := range map[string][2]float64{
		"a year's interest":         {c.Interest(1, -100), -21},
		"the last interest":         {c.Interest(2, -100), -10},
		"cash in hand":              {c.Interest(1, 100), 0},
		"a year's short sale":       {c.ShortGrowth(0, -1), 1.44},
		"the last short sale":       {c.ShortGrowth(2, -1), 1.2},
		"a long position":           {c.ShortGrowth(0, 1), 1},
		"a debt for two years":      {c.Debt.Over(0, 2), 0.4641},
		"a debt to the end":         {c.Debt.Over(1, 3), 0.331},
		"a short sale for no time":  {c.Short.Over(3, 3), 0},
		"the zero value's interest": {new(Costs).Interest(0, -100), 0},
		"the zero value's rate":     {new(Costs).Debt.Over(0, 2), 0},
	} {
		expect.Near(t, name, pair[0], pair[1], 1e-13)
	}
}
