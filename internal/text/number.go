package text

import (
	"strconv"
	"strings"
)

// ParseNumber reads a number, which may be written in percent: 25% is 0.25.
func ParseNumber(s string) (float64, error) {
	digits, percent := strings.CutSuffix(s, "%")
	v, err := strconv.ParseFloat(digits, 64)
	if percent {
		v /= 100
	}
	return v, err
}
