package value

import (
	"errors"
	"strings"
)

// mostLeverage is far above what any broker lends, and below the 150 that is meant as 150%.
const mostLeverage = 100

// Multiple parses a multiple of the wealth into dst: 1.5, 1.5x or 150%.
func Multiple(dst *float64) func(string) error {
	return func(s string) error {
		*dst = ParseRate(strings.TrimRight(s, "xX×"))
		if !(*dst > 0 && *dst < mostLeverage) {
			return errors.New("want a multiple of the wealth above 0 and below 100, written as 1.5 or 150%")
		}
		return nil
	}
}
