// Package record renders results for programs, as JSON and CSV. Fields and columns are
// added to, and never changed.
package record

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/text"
)

// number is a float for programs: in full, and if it is not finite, null in JSON and
// empty in CSV.
type number float64

func (n number) String() string { return string(n.appendTo(make([]byte, 0, 24))) }

func (n number) appendTo(out []byte) []byte {
	switch size := math.Abs(float64(n)); {
	case !float.Finite(size):
		return out
	case size == 0:
		return append(out, '0')
	case size >= 1e-5 && size < 1e15:
		return strconv.AppendFloat(out, float64(n), 'f', -1, 64)
	}
	return strconv.AppendFloat(out, float64(n), 'e', -1, 64)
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

// Number writes a float as a cell of a CSV file.
func Number(v float64) string { return number(v).String() }

// Wealth writes the wealth of a log wealth as a cell of a CSV file.
func Wealth(logWealth float64) string { return exp(logWealth).String() }
