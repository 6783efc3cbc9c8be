package parse

import (
	"math"
	"slices"
	"time"
)

// This file reads dates that are a year with a fraction, such as 1973.75.

// FractionsOf returns the numbering under which values are years with fractions, or zero.
// They must rise in even steps of a quarter, a month, a week or a day.
func FractionsOf(values []float64) Numbering {
	const fewest = 4
	if len(values) < fewest || slices.Min(values) < 1700 || slices.Max(values) >= 2100 {
		return 0
	}
	step := (values[len(values)-1] - values[0]) / float64(len(values)-1)
	for k, v := range values {
		if math.Abs(v-values[0]-float64(k)*step) > step/8 {
			return 0
		}
	}
	isPartOfYear := func(parts float64) bool { return math.Abs(step*parts-1) < 0.04 }
	switch {
	case isPartOfYear(4):
		return QuarterFractions
	case isPartOfYear(12):
		return MonthFractions
	case isPartOfYear(52) || isPartOfYear(365):
		return DayFractions
	}
	// Trading days, at 252 or 260 a year, have no dates that the fraction could tell.
	return 0
}

func (n Numbering) ofFraction(v float64) (Stamp, bool) {
	if !(v >= 1 && v < 9999) {
		return Stamp{}, false
	}
	if n == DayFractions {
		year, fraction := math.Modf(v)
		t := time.Date(int(year), 1, 1+int(math.Round(365*fraction)), 0, 0, 0, 0, time.UTC)
		return fixed(t.Year(), int(t.Month()), t.Day())
	}
	const rounding = 0.1 // of a month: 2024.33 is the start of May
	months := int(12*v + rounding)
	year, month := months/12, months%12
	if n == QuarterFractions {
		month += 2 - month%3
	}
	return fixed(year, month+1, 0)
}
