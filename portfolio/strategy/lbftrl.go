package strategy

import (
	"math"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/portfolio"
)

var lbftrlDefinition = definition{
	name: "lbftrl", title: "the regularised leader",
	summary: "Follow the regularised leader, with the log barrier", source: "Tsai, Lin, Li 2023",
	build: func(*params) portfolio.Strategy { return &barrier{schedule: lbftrlSchedule{}} },
}

// lbftrlSchedule makes [barrier] the method of Tsai, Lin and Li (2023):
//
//	β = √((4n + 1 + Σr²)/n),   r the local dual norm of g.
type lbftrlSchedule struct{}

func (lbftrlSchedule) Beta(h bsm.History) float64 {
	return math.Sqrt((4*h.Nu + 1 + h.SumSquares) / h.Nu)
}
