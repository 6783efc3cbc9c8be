package strategy

import (
	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/portfolio"
)

// bsm-adaptive is [barrier] with the gradients measured, as in [bsm.Adaptive]:
//
//	β = max r + √(Σr²/n),   r the local dual norm of g.
//
// It moves far enough to follow an asset that drifts up, and so loses where prices
// revert. Theorem 4 does not cover it. The scheme is that of Nesterov, "Barrier
// subgradient method" (2008); the schedule is this project's.
var bsmAdaptiveDefinition = definition{
	name: "bsm-adaptive", title: "the adaptive barrier method",
	summary: "The barrier subgradient method with measured step sizes", source: "Nesterov 2008",
	build: func(*params) portfolio.Strategy { return &barrier{schedule: bsm.Adaptive{}} },
}
