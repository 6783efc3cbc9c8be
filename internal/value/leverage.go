package value

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/bsm-backtest/backtest/internal/text"
)

// leverageParameter is the last parameter of a strategy, if it is the leverage.
var leverageParameter = regexp.MustCompile(`(?i)[:,]\s*leverage\s*=([^,=:]*)$`)

// CutLeverage takes the parameter leverage, which any strategy may have, off the end of a spec
// such as "olmar:window=5,leverage=1.5". The leverage is zero if there is none.
func CutLeverage(spec string) (rest string, leverage float64, _ error) {
	at := leverageParameter.FindStringSubmatchIndex(spec)
	if at == nil {
		return spec, 0, nil
	}
	written := strings.TrimSpace(spec[at[2]:at[3]])
	if err := Multiple(&leverage)(written); err != nil {
		return spec, 0, fmt.Errorf("leverage=%s: %w", text.Quote(written), err)
	}
	return spec[:at[0]], leverage, nil
}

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
