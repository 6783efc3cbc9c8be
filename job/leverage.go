package job

import (
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/value"
)

// leverageRequest is the parsed costs of borrowing, as annual rates.
type leverageRequest struct{ borrowSpread, shortFee float64 }

func (r *request) leverageParsers() parsers {
	return parsers{
		&r.BorrowSpread: costParser(&r.leverage.borrowSpread),
		&r.ShortFee:     costParser(&r.leverage.shortFee),
		&r.MaxLeverage:  value.Multiple(&r.limits.MaxLeverage),
		&r.MaxShort:     r.parseMaxShort,
	}
}

func costParser(dst *float64) func(string) error {
	return func(written string) error {
		*dst = value.ParseRate(written)
		if !(*dst >= 0 && value.PlausibleRate(*dst, written)) {
			return message.Errorf("want an annual rate of zero or more, written as %s1%% or 100bp%s",
				message.Syntax("0.01, "), percentSign)
		}
		return nil
	}
}

func (r *request) parseMaxShort(written string) error {
	share := value.ParseRate(written)
	if !(share >= 0 && isPlausibleExposure(share, written)) {
		return message.Errorf("want a share of the wealth, written as %s30%%",
			message.Syntax("0.3 or "))
	}
	r.limits.MaxShort = share
	if share == 0 && r.MaxLeverage == "" {
		r.limits.MaxLeverage = 1
	}
	return nil
}

// isPlausibleExposure reports whether a share of the wealth may be meant as it was written. A bare 30
// is likelier a slip for 30% than meant as 30 times the wealth.
func isPlausibleExposure(share float64, written string) bool {
	return share < 10 || share < 100 && strings.HasSuffix(written, "%")
}

// hasCash reports whether the market gets an asset for cash. Either limit on leverage adds one.
func (r *request) hasCash() bool { return r.Cash || r.MaxLeverage != "" || r.MaxShort != "" }
