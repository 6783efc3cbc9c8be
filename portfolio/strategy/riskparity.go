package strategy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var riskParityDefinition = definition{
	name: "riskparity", title: "risk parity",
	summary: "Equal contributions to risk", source: "Maillard, Roncalli, Teïletche 2010",
	build: func(p *params) portfolio.Strategy { return yearly(p, &riskParity{newRisk(p)}) },
}

// riskParity is the [allocation] of Maillard, Roncalli and Teïletche (2010), with every
// x_i(Σx)_i equal. For the correlations C, x_i is in proportion to y_i/σ_i, where y minimises
// ½yᵀCy − Σ ln y_i.
type riskParity struct{ risk }

const parityTolerance = 1e-10

func (s *riskParity) allocate(x []float64, v *view) {
	if !s.measure(v) {
		return
	}
	c, y := s.correlations(), slices.Repeat([]float64{1}, len(s.assets))
	if !parityByCoordinates(y, c) {
		parityByNewton(y, c)
	}
	floats.Div(y, s.deviations)
	s.give(x, y)
}

// parityByCoordinates minimises along each y_i in turn, and then along y. It gives up where
// that is slow, as for assets that hedge each other.
func parityByCoordinates(y, c []float64) (converged bool) {
	n := len(y)
	product := make([]float64, n)
	for range 100 {
		for i := range y {
			others := kernel.Dot(y, c[i*n:]) - y[i]
			y[i] = 2 / (others + math.Sqrt(others*others+4))
		}
		kernel.MatVec(product, c, y)
		floats.Mul(product, y)
		mean := floats.Sum(product) / float64(n)
		if !(mean > 1e-6) {
			return false
		}
		floats.Scale(1/math.Sqrt(mean), y)
		if floats.Max(product)-floats.Min(product) < parityTolerance*mean {
			return true
		}
	}
	return false
}

// parityByNewton takes damped Newton steps. A ridge keeps a perfect hedge finite.
func parityByNewton(y, c []float64) {
	const ridge = 1e-10
	n := len(y)
	hessian, gradient, step := mat.NewSymDense(n, nil), make([]float64, n), mat.NewVecDense(n, nil)
	var factor mat.Cholesky
	for range 200 {
		kernel.MatVec(gradient, c, y)
		for i := range y {
			gradient[i] = y[i]*(gradient[i]+ridge*y[i]) - 1
			for j := i; j < n; j++ {
				hessian.SetSym(i, j, y[i]*y[j]*c[i*n+j])
			}
			hessian.SetSym(i, i, y[i]*y[i]*(1+ridge)+1)
		}
		if !factor.Factorize(hessian) || factor.SolveVecTo(step, mat.NewVecDense(n, gradient)) != nil {
			return
		}
		decrement := math.Sqrt(max(0, kernel.Dot(gradient, step.RawVector().Data)))
		for i := range y {
			y[i] *= 1 - step.AtVec(i)/(1+decrement)
		}
		if decrement < 1e-6 { // the next would be its square
			return
		}
	}
}
