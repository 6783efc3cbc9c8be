package join

import (
	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/layout"
	"github.com/bsm-backtest/backtest/data/internal/series"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// warnOfRates names the assets that seem to be yields or inflation. They stay, since a fund may have such a name.
func (j *joiner) warnOfRates() {
	var yields, inflation []string
	for i, asset := range j.members {
		p, name := j.parts[asset.part], text.Short(asset.name, 40)
		isCalled := func(is func(string) bool) bool {
			byFile := p.Layout.Meaning != layout.Prices && is(input.At(p.File, nil).Stem)
			return is(asset.name) || is(p.Layout.Field) || byFile
		}
		isLow := p.Kind == series.Prices && j.market.Listings[i].Price < series.HighestYield
		if isLow && isCalled(layout.SuggestsInterestRate) {
			yields = append(yields, name)
		} else if layout.SuggestsInflation(asset.name) && len(j.members) > 1 {
			inflation = append(inflation, name)
		}
	}
	if len(yields) > 0 {
		j.warnf("named like interest rates, but bought as if they were prices: %s. "+
			"A yield's change is nobody's return; give it to %s, or leave it out with %s",
			text.Few(yields), message.Setting("RiskFree"), message.Setting("Assets"))
	}
	if len(inflation) > 0 {
		j.warnf("named like inflation, which nobody can hold, but bought as an asset: %s; "+
			"leave it out with %s, and give a price index to %s",
			text.Few(inflation), message.Setting("Assets"), message.Setting("Inflation"))
	}
}
