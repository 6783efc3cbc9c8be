package strategy

import (
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

var ucrpDefinition = definition{
	name: "ucrp", title: "equal weights",
	summary: "Rebalance to equal weights",
	build:   func(*params) portfolio.Strategy { return ucrp{kind.EqualWeights} },
}

// ucrp is the uniform constant-rebalanced portfolio: x_i = 1/n throughout.
type ucrp struct{ kind.Kind }

func (ucrp) Start([]float64, portfolio.Setup) error { return nil }

func (ucrp) Update(_, _ []float64) {}
