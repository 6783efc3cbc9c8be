package strategy

import (
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var pamrDefinition = definition{
	name: "pamr", title: "passive-aggressive reversion",
	summary: "Passive-aggressive mean reversion", source: "Li et al. 2012",
	build: func(p *params) portfolio.Strategy { return newPAMR(p) },
}

// pamr is the passive-aggressive mean reversion of Li, Zhao, Hoi and Gopalkrishnan (2012):
//
//	x ← Π(x − τd),   d = c − mean(c),   τ = max(0, ⟨c, x⟩ − ε)/‖d‖².
//
// Variant 1 caps τ at C. Variant 2 adds 1/(2C) to ‖d‖².
type pamr struct {
	epsilon, c float64
	variant    int
	d          []float64
}

func newPAMR(p *params) *pamr {
	return &pamr{
		epsilon: p.number("epsilon", 0.5, nonNegative, "the growth above which it sells the winners"),
		variant: p.integer("variant", 0, bounds{0, 2}, "1 caps the step at c; 2 softens it by 1/(2c)"),
		c:       p.number("c", 500, positive, "the aggressiveness of variants 1 and 2"),
	}
}

func (p *pamr) Start(x []float64, _ portfolio.Setup) error {
	p.d = make([]float64, len(x))
	return nil
}

func (p *pamr) Update(x, c []float64) {
	copy(p.d, c)
	loss, squares := max(0, kernel.Dot(c, x)-p.epsilon), centre(p.d)
	if squares == 0 {
		return
	}
	tau := loss / squares
	switch p.variant {
	case 1:
		tau = min(tau, p.c)
	case 2:
		tau = loss / (squares + 1/(2*p.c))
	}
	move(x, -tau, p.d)
}
