package strategy

import (
	"math"

	"github.com/bsm-backtest/backtest/portfolio"
)

var softBayesDefinition = definition{
	name: "softbayes", title: "Soft-Bayes",
	summary: "Soft-Bayes: a slowed buy and hold", source: "Orseau, Lattimore, Legg 2017",
	build: func(*params) portfolio.Strategy { return &softBayes{} },
}

// softBayes is the rule of Orseau, Lattimore and Legg (2017), after period t:
//
//	x_i ← ρ · x_i (1 − η_t + η_t g_i) + (1 − ρ)/n,   η_t = √(ln n / (2nt)),   ρ = η_{t+1}/η_t.
//
// The pull towards equal weights makes up for the falling rate. Without it, a weight that fell
// early could not recover, and regret would grow linearly.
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
	rho := math.Sqrt(float64(s.periods) / float64(s.periods+1))
	for i, g := range s.g {
		x[i] = rho*x[i]*(1-eta+eta*g) + (1-rho)/n
	}
}
