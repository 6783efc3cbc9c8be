package strategy

import (
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/portfolio"
)

// messages remembers the values behind a struct's exported strings.
type messages = message.Store

// cashSetting is how a message names the asset for cash.
const cashSetting message.Setting = "Cash"

// unsuitedf formats the error of a strategy that does not suit the market.
func unsuitedf(format string, args ...any) error {
	e := &portfolio.SettingError{}
	e.Problem = message.Keep(e, message.New(format, args...))
	return e
}
