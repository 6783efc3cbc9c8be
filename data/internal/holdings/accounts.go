package holdings

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/internal/message"
)

// Read values the positions in some files at a market's last prices, and adds them up.
func Read(ctx context.Context, m *market.Market, paths []string, options Options) (Holdings, error) {
	sum := Holdings{Values: make([]float64, len(m.Assets))}
	for k, path := range paths {
		if slices.ContainsFunc(paths[:k], input.SideFile{Path: path}.Is) {
			return Holdings{}, input.Errorf(path, "is given twice, so it would count twice; leave one out")
		}
		h, err := readAccount(ctx, m, path, options)
		if err != nil {
			return Holdings{}, err
		}
		if sum.currency == "" {
			sum.currency = h.currency
		} else if h.currency != "" && !parse.SameCurrency(h.currency, sum.currency) {
			return Holdings{}, input.Errorf(path, "is in %s, and the other holdings in %s, so they cannot be added "+
				"up; convert it, or the prices with %s", h.currency, sum.currency, message.Setting("Currency"))
		}
		floats.Add(sum.Values, h.Values)
		sum.Uninvested += h.Uninvested
		sum.Rows, sum.Warnings = append(sum.Rows, h.Rows...), append(sum.Warnings, h.Warnings...)
	}
	return sum, nil
}
