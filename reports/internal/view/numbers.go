package view

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// Undefined stands in a table for a figure that has no value.
const Undefined = "–"

// tooLarge stands for a figure that does not fit a float.
const tooLarge = "too large"

// Fixed writes v with that many decimals, or fewer if it is large.
func Fixed(v float64, decimals int) string {
	switch size := math.Abs(v); {
	case math.IsInf(v, 1):
		return tooLarge
	case !float.Finite(v):
		return Undefined
	case size >= 1e6:
		return exponential(v, 1)
	case size >= 1000:
		return sign(v) + text.Grouped(int(math.Round(size)))
	case size < 0.5*math.Pow10(-decimals):
		v = 0 // not "-0.00"
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

func sign(v float64) string {
	if v < 0 {
		return "-"
	}
	return ""
}

// exponential writes 1.2e7, not 1.2e+07.
func exponential(v float64, decimals int) string {
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(v, 'e', decimals, 64))
}

// Percent writes a share with that many decimals.
func Percent(v float64, decimals int) string {
	if !float.Finite(100 * v) {
		return Fixed(100*v, decimals)
	}
	return Fixed(100*v, decimals) + "%"
}

// Wealth writes exp(logWealth) to four digits or so, even if it does not fit a float.
func Wealth(logWealth float64) string {
	switch decades := logWealth / math.Ln10; {
	case math.IsInf(logWealth, -1):
		return "0"
	case !float.Finite(logWealth):
		return Undefined
	case decades >= 6 || decades < -3:
		power := math.Floor(decades + 0.0002) // a mantissa that rounds to 10 moves up
		return fmt.Sprintf("%.2fe%.0f", math.Pow(10, decades-power), power)
	default:
		return Fixed(math.Exp(logWealth), min(5, 3-int(math.Floor(decades+2e-5))))
	}
}

// Money writes an amount with commas and cents.
func Money(v float64) string {
	if !(math.Abs(v) < 1e15) {
		return Fixed(v, 2)
	}
	cents := int64(math.Round(math.Abs(v) * 100))
	if cents == 0 {
		return "0.00"
	}
	return fmt.Sprintf("%s%s.%02d", sign(v), text.Grouped(int(cents/100)), cents%100)
}

// Fee writes a fee in basis points, or from 1% in percent.
func Fee(v float64) string {
	switch {
	case math.IsInf(v, 1):
		return "> " + Percent(portfolio.MaxBreakEvenFee, 0)
	case !float.Finite(v):
		return Undefined
	case v < 0.009995:
		return strconv.FormatFloat(1e4*v, 'g', 3, 64) + " bp"
	}
	return strconv.FormatFloat(100*v, 'g', 3, 64) + "%"
}
