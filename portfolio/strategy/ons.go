package strategy

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplexqp"
)

var onsDefinition = definition{
	name: "ons", title: "the online Newton step",
	summary: "Online Newton step", source: "Agarwal et al. 2006",
	build: func(p *params) portfolio.Strategy {
		return &ons{
			beta:  p.number("beta", 1, positive, "the gradients' sum is scaled by 1 + 1/beta"),
			delta: p.number("delta", 0.125, nonNegative, "the length of the Newton step"),
			eta:   p.number("eta", 0, share, "the share kept in equal weights"),
		}
	},
}

// ons is the online Newton step of Agarwal, Hazan, Kale and Schapire (2006). With
// A = I + Σggᵀ and b = (1 + 1/β)Σg, y is δA⁻¹b projected onto the simplex in the norm
// of A, and x = (1 − η)y + η/n.
//
// That y maximises δ⟨b, y⟩ − ½yᵀAy, so no inverse is needed. Each period updates A, its
// Cholesky factor and that function's slope, and the search starts from the last y.
type ons struct {
	beta, delta, eta float64
	qp               simplexqp.Solver
	y, slope, g      []float64
}

func (o *ons) Start(x []float64, _ portfolio.Setup) error {
	n := len(x)
	if err := checkMemory(n*n, "use fewer assets"); err != nil {
		return err
	}
	identity := make([]float64, n*n)
	for i := range n {
		identity[i*n+i] = 1
	}
	o.y, o.g, o.slope = slices.Clone(x), make([]float64, n), floats.ScaleTo(make([]float64, n), -1, x)
	o.qp.Reset(identity, o.y)
	return nil
}

func (o *ons) Update(x, c []float64) {
	// Past a million, g's square would leave no digits for the rest of A.
	if !gradient(o.g, x, c) || floats.Max(o.g) > 1e6 {
		return
	}
	o.qp.AddOuter(o.g)
	kernel.Axpy(o.slope, o.delta*(1+1/o.beta)-kernel.Dot(o.g, o.y), o.g)
	floats.AddConst(-kernel.Dot(o.slope, o.y), o.slope) // a constant changes nothing on the simplex
	o.qp.Maximize(o.y, o.slope, 1e-11)
	floats.ScaleTo(x, 1-o.eta, o.y)
	floats.AddConst(o.eta/float64(len(x)), x)
}
