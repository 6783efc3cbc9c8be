package strategy

import (
	"math"

	"github.com/bsm-backtest/backtest/portfolio"
)

var softBayesDefinition = definition{
	name: "softbayes", summary: "Soft-Bayes: a slowed buy and hold", source: "Orseau, Lattimore, Legg 2017",
	build: func(*params) portfolio.Strategy { return &softBayes{} },
}

// softBayes is the rule of Orseau, Lattimore and Legg (2017), after period t:
//
//	x_i ← x_i · (1 − η + η g_i),   η = √(ln n / (2nt)).
type softBayes struct {
	periods int
	g       []float64
}

func (s *softBayes) Start(x []float64, _ portfolio.Setup) error {
	*s = softBayes{g: make([]float64, len(x))}
	return nil
}

func (s *softBayes) Update(x, c []float64) {
	s.periods++
	if !gradient(s.g, x, c) {
		return
	}
	n := float64(len(x))
	eta := math.Sqrt(math.Log(n) / (2 * n * float64(s.periods)))
	for i, g := range s.g {
		x[i] *= 1 - eta + eta*g
	}
}
