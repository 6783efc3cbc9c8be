package strategy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

var tcoDefinition = definition{
	name: "tco", title: "fee-aware reversion",
	summary: "Mean reversion that trades only what is worth the fee", source: "Li et al. 2018",
	build: func(p *params) portfolio.Strategy {
		return &tco{
			eta:       p.number("eta", 10, nonNegative, "the length of the step"),
			threshold: p.number("threshold", 100, nonNegative, "the step, in fees, below which it does not trade"),
			window:    p.integer("window", 1, windows, "the prices averaged; 1 expects the last move to reverse"),
		}
	},
}

// tco is the transaction cost optimisation of Li, Wang, Huang and Hoi (2018). It starts
// from d, its last target after drifting, and a forecast p: 1/c, or for a longer window
// that of [olmar]. With v = p/⟨p, d⟩ and u = η(v − mean(v)),
//
//	x = Π(d + sign(u)·max(0, |u| − λ)),   λ = threshold · fee.
//
// The published results have λ = 10·η·fee, which is the default. Alone among these strategies, its targets depend on the fee.
type tco struct {
	eta, threshold, lambda float64
	window                 int
	average                movingAverage
}

func (t *tco) Start(x []float64, setup portfolio.Setup) error {
	t.lambda, t.average = t.threshold*setup.Fee, newMovingAverage(t.window, len(x))
	return nil
}

func (*tco) Traits() kind.Traits { return kind.Traits{ReadsFee: true} }

func (t *tco) Update(x, c []float64) {
	drift(x, c)
	p := t.average.forecast(c)
	if t.window == 1 {
		copy(p, t.average.inverses.rows[0])
	}
	floats.Scale(t.eta/kernel.Dot(p, x), p)
	if centre(p) == 0 {
		return
	}
	for i, u := range p {
		p[i] = math.Copysign(max(0, math.Abs(u)-t.lambda), u)
	}
	move(x, 1, p)
}
