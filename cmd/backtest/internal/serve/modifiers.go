package serve

import (
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/setting"
)

// oneAsset is the kind of a menu of the market's assets.
const oneAsset setting.Kind = "asset"

// modifiers are the controls of those that a card has beside its own terms.
var modifiers = []control{
	{Key: "leverage", Control: setting.Control{
		Kind: setting.Text, Label: "Leverage", Example: "1", Hint: "Multiplies its weights.",
	}},
	{Key: "charge", Control: setting.Control{
		Kind: setting.Percent, Label: "Yearly charge", Example: "0", Hint: "Such as an adviser's.",
	}},
	{Key: "vol", Control: setting.Control{
		Kind: setting.Percent, Label: "Volatility to aim at", Example: "none", Hint: "The rest is cash.",
	}},
	{Key: "vol-window", Control: setting.Control{
		Kind: setting.Text, Label: "Measured over", Example: "3m", Hint: "Periods, or 6m or 1y.",
	}},
	{Key: "safe", Control: setting.Control{Kind: oneAsset, Label: "In place of cash", Example: "Cash", Wide: true}},
	{Key: "assets", Control: setting.Control{Kind: setting.AssetList, Label: "Choose only among"}},
}

// parameterLabel writes a strategy's parameter or a modifier as a card shows it.
func parameterLabel(p message.Parameter) string {
	label := strings.TrimSuffix(sentence(p.Name), ".")
	if at := slices.IndexFunc(modifiers, func(c control) bool { return c.Key == p.Name }); at >= 0 {
		label = modifiers[at].Label
	}
	return strings.TrimSpace("“" + label + "” " + p.Value)
}
