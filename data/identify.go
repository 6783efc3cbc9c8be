package data

import (
	"context"

	"github.com/bsm-backtest/backtest/data/internal/identify"
	"github.com/bsm-backtest/backtest/data/internal/input"
)

// Content is what a file holds.
type Content string

// The contents that [Identify] tells apart.
const (
	// AssetContent is prices or returns, and any table that shows no sign of being something else.
	AssetContent      Content = "assets"
	YieldContent      Content = "yields"
	PriceIndexContent Content = "price-index"
	ExchangeContent   Content = "exchange-rates"
	FactorContent     Content = "factors"
	HoldingsContent   Content = "holdings"
	// AccountContent is an account's balances and payments.
	AccountContent Content = "account"
)

// Identity is what a file seems to be.
type Identity struct {
	Content Content
	// Assets are the names that [Options].Assets can choose, with those that [Load] would leave out.
	Assets []string
}

// Identify guesses what a file holds, from its layout and the names of its series. The guess may improve
// from one release to the next. It returns an error if the file is no table that any reader here takes.
func Identify(ctx context.Context, path string, options Options) (Identity, error) {
	if err := options.Validate(); err != nil {
		return Identity{}, err
	}
	content, assets, err := identify.File(ctx, input.At(path, options.Stdin), options.plain().Options)
	return Identity{Content(content), assets}, err
}
