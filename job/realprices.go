package job

import (
	"regexp"
	"slices"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// callsItselfReal finds a header that says that inflation is taken out. Real estate and Brazil's money do not.
var callsItselfReal = regexp.MustCompile(`(?i)\breal[ _-]*(total|price|return|value|index|close|terms|tr\b)|` +
	`[(\[]real[)\]]|_real$|inflation[ _-]adj|deflated`)

// warnOfRealPrices warns if inflation is to be taken out of prices that are already without it.
func (j *job) warnOfRealPrices(m *data.Market) {
	if j.Inflation == "" {
		return
	}
	headers := slices.Clone(m.Assets)
	for _, source := range m.Sources {
		headers = append(headers, source.Column)
	}
	headers = slices.DeleteFunc(headers, func(header string) bool { return !callsItselfReal.MatchString(header) })
	if len(headers) > 0 {
		warn(m, message.New("%s takes inflation out twice, since %s is called real and so is without it already; "+
			"choose the nominal series, or give no inflation", field("Inflation"), text.Few(slices.Compact(headers))))
	}
}
