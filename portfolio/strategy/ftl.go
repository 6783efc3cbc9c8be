package strategy

import (
	"context"

	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/internal/bestcrp"
)

var ftlDefinition = definition{
	name: "ftl", title: "follow the leader",
	summary: "Follow the leader: the best fixed weights so far",
	build: func(p *params) portfolio.Strategy {
		return &ftl{window: p.integer("window", 0, nonNegative, "how many past periods count; 0 for all")}
	},
}

// ftl follows the leader: x is the best constant-rebalanced portfolio of the past, or
// of its last window periods. Each solve is certified, and starts from the one before.
type ftl struct {
	window int
	order  historyOrder
	past   []float64 // the relatives, in that order
	solver *bestcrp.Solver
}

func (f *ftl) Start(x []float64, _ portfolio.Setup) error {
	f.order, f.past, f.solver = newHistoryOrder(len(x)), nil, &bestcrp.Solver{Assets: len(x)}
	return nil
}

func (f *ftl) Update(x, c []float64) {
	f.past = append(f.past, f.order.add(c)...)
	solve := f.solver.Extend
	if f.window > 0 && len(f.past)/len(c) > f.window {
		f.past, solve = f.past[len(c):], f.solver.Resolve
	}
	best, _ := solve(context.Background(), f.past) // only a context can make it fail
	f.order.restore(x, best.Weights)
}
