package join

import (
	"cmp"
	"fmt"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// warnOfDividends says what the dividends that were left unused would have come to.
func (j *joiner) warnOfDividends() {
	var effects []string
	column := ""
	for _, p := range j.parts {
		for _, unused := range p.UnusedDividends {
			span := "in all"
			if unused.Yearly {
				span = "a year"
			}
			column = p.Layout.Field
			effects = append(effects, fmt.Sprintf("%s made %.1f%% %s without them and %.1f%% with them",
				text.Short(unused.Asset, 30), 100*unused.Without, span, 100*unused.With))
		}
	}
	if effects != nil {
		j.warnf("the dividends beside the close were not added: %s. Unless the close allows for them already, "+
			"as yfinance's does by default, add them with %s",
			text.Few(effects), message.Setting("Column").To(cmp.Or(column, "Close")+"+Dividend"))
	}
}
