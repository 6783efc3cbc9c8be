package value

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// ParseRate reads 0.001, 0.1% or 10bp. Anything else is NaN.
func ParseRate(s string) float64 {
	s, scale := strings.ToLower(s), 1.0
	if digits, ok := strings.CutSuffix(s, "%"); ok {
		s, scale = digits, 100
	} else if digits, ok := strings.CutSuffix(strings.TrimSuffix(s, "s"), "bp"); ok {
		s, scale = digits, 10_000
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil {
		return math.NaN()
	}
	return v / scale
}

// PlausibleRate reports whether a rate is below 100%, or was written in percent: 3 is
// likelier a slip for 3% than meant as 300%.
func PlausibleRate(rate float64, written string) bool {
	return rate < 1 || rate < 1e4 && strings.HasSuffix(written, "%")
}

// amountPattern has commas only between thousands, so that 1,5 is not read as 15.
var amountPattern = regexp.MustCompile(`^\p{Sc}? ?((?:[1-9]\d{0,2}(?:,\d{3})+|\d[\d_]*)(?:\.\d+)?(?:e\+?\d+)?)([km]?) ?\p{Sc}?$`)

// ParseAmount reads 1000, $1,000, 1e3, 1k or 1.5m. Anything else is NaN.
func ParseAmount(s string) float64 {
	parts := amountPattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(s)))
	if parts == nil {
		return math.NaN()
	}
	digits := strings.NewReplacer(",", "", "_", "").Replace(parts[1])
	v, err := strconv.ParseFloat(digits, 64)
	whole, cents, _ := strings.Cut(parts[1], ".")
	mayBeThousands := len(cents) == 3 && len(whole) <= 3 && v >= 1 && parts[2] == "" // 10.000 is ten thousand in much of the world
	if err != nil || v > 1e100 || mayBeThousands {
		return math.NaN()
	}
	switch parts[2] {
	case "k":
		return v * 1e3
	case "m":
		return v * 1e6
	}
	return v
}
