package strategy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var egDefinition = definition{
	name: "eg", title: "exponentiated gradient",
	summary: "Exponentiated gradient", source: "Helmbold et al. 1998",
	build: func(p *params) portfolio.Strategy {
		return &eg{eta: p.number("eta", 0.05, nonNegative, "the learning rate")}
	},
}

// eg is the exponentiated gradient of Helmbold, Schapire, Singer and Warmuth (1998):
//
//	x_i ← x_i · exp(η g_i), normalised.
type eg struct {
	eta     float64
	logs, g []float64
}

func (e *eg) Start(x []float64, _ portfolio.Setup) error {
	e.logs, e.g = make([]float64, len(x)), make([]float64, len(x))
	return nil
}

func (e *eg) Update(x, c []float64) {
	if gradient(e.g, x, c) {
		kernel.Axpy(e.logs, e.eta, e.g)
		softmax(x, e.logs)
	}
}

// softmax writes weights in proportion to exp(logs), and shifts logs so that the
// largest is zero. At least one must be finite.
func softmax(dst, logs []float64) {
	floats.AddConst(-floats.Max(logs), logs)
	for i, v := range logs {
		dst[i] = math.Exp(v)
	}
	floats.Scale(1/floats.Sum(dst), dst)
}
