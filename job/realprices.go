package job

import (
	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/deflated"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// warnOfRealPrices warns if inflation is to be taken out of prices that are already without it.
func (j *job) warnOfRealPrices(m *data.Market) {
	if headers := deflated.Headers(m); j.Inflation != "" && len(headers) > 0 {
		warn(m, message.New("%s takes inflation out twice, since %s is called real and so is without it already; "+
			"choose the nominal series, or give no inflation", field("Inflation"), text.Few(headers)))
	}
}
