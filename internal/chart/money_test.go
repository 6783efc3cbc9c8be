package chart

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

func TestAMoneyAxisReadsInLetters(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"0 5M 10M 15M":        Amounts(0, 1.6e7, 4),
		"0 500k 1M 1.5M":      Amounts(0, 1.6e6, 4),
		"0 500 1k":            Amounts(0, 1200, 3),
		"0 0.5 1":             Amounts(0, 1.2, 3),
		"100 10k 1M 100M 10B": LogAmounts(math.Log(50), math.Log(2e10), 5),
		"1T 10T 100T 10¹⁵":    LogAmounts(math.Log(9e11), math.Log(2e15), 4),
		"200k 500k 1M 2M 5M":  LogAmounts(math.Log(1.5e5), math.Log(6e6), 6),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("the ticks are %s, want %s", got, want)
		}
	}
}
