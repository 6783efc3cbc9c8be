package strategy

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var rprtDefinition = definition{
	name: "rprt", title: "reweighted price tracking",
	summary: "Reversion to an average that each asset weights in its own way", source: "Lai et al. 2020",
	build: func(p *params) portfolio.Strategy {
		return &rprt{
			epsilon: p.number("epsilon", 50, nonNegative, "the forecast growth that it aims for"),
			theta:   p.number("theta", 0.8, nonNegative, "how much the last price counts in the forecast"),
			window:  p.integer("window", 5, windows, "the prices whose mean scales the step"),
		}
	},
}

// rprt is the reweighted price relative tracking of Lai, Yang, Fang and Wu (2020). Its forecast
// φ starts at 1. With m the mean of the last w prices over the last price, or c while t ≤ w,
//
//	γ = θc/(θc + φ),   φ ← γ + (1 − γ)·φ/c,   d = φ − mean(φ),
//	x ← Π(x + max(0, ε − ⟨φ, x⟩)/‖d‖² · m∘d).
type rprt struct {
	epsilon, theta float64
	window         int
	prices         priceWindow
	phi, d         []float64
}

func (r *rprt) Start(x []float64, _ portfolio.Setup) error {
	n := len(x)
	r.prices, r.phi, r.d = newPriceWindow(r.window, n), slices.Repeat([]float64{1}, n), make([]float64, n)
	return nil
}

func (r *rprt) Update(x, c []float64) {
	r.prices.add(c)
	for i, phi := range r.phi {
		relative := clampRelative(c[i])
		gamma := r.theta * relative / (r.theta*relative + phi)
		r.phi[i] = clampProduct(gamma + (1-gamma)*phi/relative)
	}
	shortfall := max(0, r.epsilon-kernel.Dot(r.phi, x))
	copy(r.d, r.phi)
	if squares := centre(r.d); squares > 0 {
		floats.Mul(r.d, r.prices.mean)
		move(x, shortfall/squares, r.d)
	}
}
