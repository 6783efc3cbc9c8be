package levered

import (
	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// objective is the growth less the penalties on volatility and on ruin, for package activeset.
type objective struct {
	growth growth
	risk   risk
	floors floors
	// riskAlone leaves out the growth.
	riskAlone bool

	set       simplices.Product
	variables []int     // the face
	point     []float64 // the last that was evaluated, for all variables
}

func (o *objective) limitsRisk() bool { return o.risk.limit > 0 }

// Select makes some ascending variables the face.
func (o *objective) Select(variables []int) {
	o.variables = append(o.variables[:0], variables...)
	o.growth.choose(variables)
	if o.limitsRisk() {
		o.risk.choose(variables)
	}
}

// Evaluate returns the value at the face's point x, and writes the slopes there.
func (o *objective) Evaluate(slopes, x []float64) (value float64) {
	o.point = resize(o.point, o.set.Dim())
	clear(o.point)
	for place, variable := range o.variables {
		o.point[variable] = x[place]
	}
	clear(slopes)
	if !o.riskAlone {
		value = o.growth.evaluate(slopes, x)
	}
	if o.limitsRisk() {
		value -= o.risk.evaluate(slopes, x)
	}
	return value - o.floors.evaluate(slopes, x, o.variables)
}

// AllSlopes writes the slope of every variable, or a bound on it where that does not matter.
func (o *objective) AllSlopes(dst []float64, matters func(int, float64) bool) {
	clear(dst)
	o.floors.addAll(dst)
	if o.limitsRisk() {
		o.risk.addAll(dst)
	}
	if !o.riskAlone {
		o.growth.addAll(dst, matters)
	}
}

// Hessian adds an estimate of minus the Hessian at some places to the lower triangle of dst.
func (o *objective) Hessian(dst []float64, places []int) {
	if !o.riskAlone {
		o.growth.addHessian(dst, places)
	}
	if o.limitsRisk() {
		o.risk.addHessian(dst, places)
	}
	o.floors.addHessian(dst, places, o.variables)
}

// Curvatures writes the curvature along a move to each variable, from all on its side in proportion.
func (o *objective) Curvatures(dst []float64) {
	k := len(dst)
	hessian := make([]float64, k*k)
	o.Hessian(hessian, indices.Below(k))
	for _, part := range o.set.Restrict(nil, o.variables).Parts() {
		ofSide := 0.0
		for j := part.From; j < part.To; j++ {
			withSide := 0.0
			for l := part.From; l < part.To; l++ {
				withSide += hessian[max(j, l)*k+min(j, l)] * o.point[o.variables[l]] / part.Total
			}
			dst[j] = hessian[j*k+j] - 2*withSide
			ofSide += withSide * o.point[o.variables[j]] / part.Total
		}
		for j := part.From; j < part.To; j++ {
			dst[j] = max(0, dst[j]+ofSide)
		}
	}
}

// Kink is zero. The majorant is smooth, and at a kink of the true growth the slopes differ little.
func (*objective) Kink() float64 { return 0 }
