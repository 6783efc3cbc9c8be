package strategy

import (
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var wmamrDefinition = definition{
	name: "wmamr", title: "averaged passive-aggressive reversion",
	summary: "Passive-aggressive reversion on a moving average", source: "Gao, Zhang 2013",
	build: func(p *params) portfolio.Strategy {
		return &wmamr{window: p.integer("window", 5, windows, "the periods averaged"), step: newPAMR(p)}
	},
}

// wmamr is the weighted moving average mean reversion of Gao and Zhang (2013): [pamr]
// with c replaced by the mean of the last window relatives, or of all while they are fewer.
type wmamr struct {
	window int
	step   *pamr
	past   recent
	mean   []float64
}

func (w *wmamr) Start(x []float64, setup portfolio.Setup) error {
	w.past, w.mean = recent{most: w.window}, make([]float64, len(x))
	return w.step.Start(x, setup)
}

func (w *wmamr) Update(x, c []float64) {
	copy(w.past.next(len(c)), c)
	clear(w.mean)
	for _, row := range w.past.rows {
		kernel.Axpy(w.mean, 1/float64(len(w.past.rows)), row)
	}
	w.step.Update(x, w.mean)
}
