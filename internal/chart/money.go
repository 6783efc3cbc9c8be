package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// Amounts is [Numbers] for money, labelled as 500, 20k or 1.5M.
func Amounts(low, high float64, room int) []plot.Tick {
	ticks := Numbers(low, high, room)
	for k, tick := range ticks {
		ticks[k].Label = shortAmount(tick.Value, tick.Label)
	}
	return ticks
}

// LogAmounts is [Logarithms] for money, labelled like [Amounts].
func LogAmounts(low, high float64, room int) []plot.Tick {
	ticks := Logarithms(low, high, room)
	for k, tick := range ticks {
		ticks[k].Label = shortAmount(math.Exp(tick.Value), tick.Label)
	}
	return ticks
}

// shortAmount writes thousands, millions, billions and trillions by their letter. Any other
// amount keeps its label.
func shortAmount(v float64, label string) string {
	letters := []string{"k", "M", "B", "T"}
	thousands := math.Floor(math.Log10(v)/3 + 1e-9)
	if !(thousands >= 1 && thousands <= float64(len(letters))) {
		return plainAmount(v, label)
	}
	return strconv.FormatFloat(v/math.Pow(1000, thousands), 'g', 6, 64) + letters[int(thousands)-1]
}

// plainAmount writes 100 where an axis of many decades would write 10².
func plainAmount(v float64, label string) string {
	if v >= 0.001 && v < 1000 {
		return strconv.FormatFloat(v, 'g', 6, 64)
	}
	return label
}
