package strategy

import (
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

var bahDefinition = definition{
	name: "bah", title: "buy and hold",
	summary: "Buy equal amounts and hold",
	build:   func(*params) portfolio.Strategy { return bah{kind.BuyAndHold} },
}

// bah is buy and hold: x_i becomes x_i·g_i, which is what it would be without a trade.
type bah struct{ kind.Kind }

func (bah) Start([]float64, portfolio.Setup) error { return nil }

func (bah) Style() portfolio.Style { return portfolio.Holds }

func (bah) Update(x, c []float64) { drift(x, c) }
