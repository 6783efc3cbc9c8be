package strategy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// pool is several targets whose mean is weighted by the wealth each has made.
type pool struct {
	targets          [][]float64
	logWealth, share []float64
}

func newPool(members, n int) pool {
	p := pool{logWealth: make([]float64, members), share: make([]float64, members)}
	for range members {
		p.targets = append(p.targets, equalWeights(n))
	}
	return p
}

// earn credits each member with its target's growth. If all are ruined, all start again.
func (p *pool) earn(c []float64) {
	for k, target := range p.targets {
		p.logWealth[k] += math.Log(kernel.Dot(target, c))
	}
	if math.IsInf(slices.Max(p.logWealth), -1) {
		clear(p.logWealth)
	}
}

func (p *pool) mean(x []float64) {
	softmax(p.share, p.logWealth)
	clear(x)
	for k, target := range p.targets {
		kernel.Axpy(x, p.share[k], target)
	}
	floats.Scale(1/floats.Sum(x), x)
}
