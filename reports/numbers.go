package reports

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// undefined stands in a table for a figure that has no value.
const undefined = "–"

// fixed writes v with that many decimals, or fewer if it is large.
func fixed(v float64, decimals int) string {
	switch size := math.Abs(v); {
	case !float.Finite(v):
		return undefined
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

func percent(v float64, decimals int) string {
	if !float.Finite(100 * v) {
		return undefined
	}
	return fixed(100*v, decimals) + "%"
}

// wealth writes exp(logWealth) to four digits or so, even if it does not fit a float.
func wealth(logWealth float64) string {
	switch decades := logWealth / math.Ln10; {
	case math.IsInf(logWealth, -1):
		return "0"
	case !float.Finite(logWealth):
		return undefined
	case decades >= 6 || decades < -3:
		power := math.Floor(decades + 0.0002) // a mantissa that rounds to 10 moves up
		return fmt.Sprintf("%.2fe%.0f", math.Pow(10, decades-power), power)
	default:
		return fixed(math.Exp(logWealth), min(5, 3-int(math.Floor(decades+2e-5))))
	}
}

// money writes an amount with commas and cents.
func money(v float64) string {
	if !(math.Abs(v) < 1e15) {
		return fixed(v, 2)
	}
	cents := int64(math.Round(math.Abs(v) * 100))
	if cents == 0 {
		return "0.00"
	}
	return fmt.Sprintf("%s%s.%02d", sign(v), text.Grouped(int(cents/100)), cents%100)
}

// fee writes a fee in basis points, or from 1% in percent.
func fee(v float64) string {
	switch {
	case math.IsInf(v, 1):
		return "> " + percent(portfolio.MaxBreakEvenFee, 0)
	case !float.Finite(v):
		return undefined
	case v < 0.009995:
		return strconv.FormatFloat(1e4*v, 'g', 3, 64) + " bp"
	}
	return strconv.FormatFloat(100*v, 'g', 3, 64) + "%"
}

// number is a float for programs: in full, and if it is not finite, null in JSON and
// empty in CSV.
type number float64

func (n number) String() string {
	if !float.Finite(float64(n)) {
		return ""
	}
	if size := math.Abs(float64(n)); size == 0 {
		return "0"
	} else if size >= 1e-5 && size < 1e15 {
		return strconv.FormatFloat(float64(n), 'f', -1, 64)
	}
	return strconv.FormatFloat(float64(n), 'e', -1, 64)
}

func (n number) MarshalJSON() ([]byte, error) {
	if !float.Finite(float64(n)) {
		return []byte("null"), nil
	}
	return []byte(n.String()), nil
}

func (n number) MarshalCSV() (string, error) { return n.String(), nil }

// exp is a wealth. One that is too small for a float is undefined, not zero.
func exp(logWealth float64) number {
	if w := math.Exp(logWealth); w > 0 || math.IsInf(logWealth, -1) {
		return number(w)
	}
	return number(math.NaN())
}

// label is a user's text: as it is in JSON, null if empty, and never a formula in CSV.
type label string

func (l label) MarshalJSON() ([]byte, error) {
	if l == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(l))
}

func (l label) MarshalCSV() (string, error) { return text.Cell(string(l)), nil }
