// Package deflated finds the series whose headers say that inflation is taken out of them.
package deflated

import (
	"regexp"
	"slices"

	"github.com/bsm-backtest/backtest/data"
)

// callsItselfReal finds such a header. Real estate and Brazil's money are none.
var callsItselfReal = regexp.MustCompile(`(?i)\breal[ _-]*(total|price|return|value|index|close|terms|tr\b)|` +
	`[(\[]real[)\]]|_real$|inflation[ _-]adj|deflated`)

func isNominal(header string) bool { return !callsItselfReal.MatchString(header) }

func columns(m *data.Market) (headers []string) {
	for _, source := range m.Sources {
		headers = append(headers, source.Column)
	}
	return headers
}

// Headers lists a market's assets and columns that are called real.
func Headers(m *data.Market) []string {
	return slices.Compact(slices.DeleteFunc(slices.Concat(m.Assets, columns(m)), isNominal))
}

// All reports whether every asset is called real, or every column that was read.
func All(m *data.Market) bool {
	areReal := func(headers []string) bool { return len(headers) > 0 && !slices.ContainsFunc(headers, isNominal) }
	return areReal(m.Assets) || areReal(columns(m))
}
