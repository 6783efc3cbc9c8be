package series

import (
	"math"

	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/message"
)

// fromCumulative turns returns since the start into prices, in place. Under that name,
// values that start far from zero are prices already.
func fromCumulative(t *table.Table, percentSigns bool) verdict {
	var starts, steps []float64
	for asset := range t.Names {
		last := math.NaN()
		for r := range min(t.Rows(), sampleRows) {
			v := t.Row(r)[asset]
			switch {
			case math.IsNaN(v) || v == last:
				continue
			case math.IsNaN(last):
				starts = append(starts, math.Abs(v))
			default:
				steps = append(steps, math.Abs(v-last))
			}
			last = v
		}
	}
	if len(steps) == 0 {
		return byValues(t, measure(t))
	}
	start, step := median(starts), median(steps)
	if start > 0.7 && start > 4*step && !percentSigns {
		return verdict{kind: Prices, evidence: "a name says cumulative, and the values start far from zero"}
	}
	unit := 1.0
	if percentSigns || t.Layout.InPercent || step > 2*largestFraction(rowsAYear(t)) {
		unit = 100
	}
	t.Warnf("a name says cumulative returns, "+
		"so a value of %g was read as a price of 1.5 (%s takes the values as they are)",
		unit/2, message.Setting("Kind").To("prices"))
	for i, v := range t.Values {
		t.Values[i] = 1 + v/unit
	}
	return verdict{kind: Prices, evidence: "one plus the cumulative return"}
}
