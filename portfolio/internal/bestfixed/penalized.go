package bestfixed

import (
	"slices"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/activeset"
)

// penalized is the objective that the solver maximises: a growth with its tilt, less λ times the
// annual variance.
type penalized struct {
	growth activeset.Objective // nil for none
	tilt   tilt
	lambda float64
	risk   covariance

	assets []int // the face
	// last is the last point evaluated. The search for λ comes back to it with another λ.
	last evaluation
	// covariances is those of the face, row-major, or empty if they are out of date.
	covariances []float64
	// At the last point, if λ is positive: Σx and xᵀΣx.
	products []float64
	variance float64
}

// tilt adds a multiple of one asset's weight to the growth.
type tilt struct {
	asset int
	slope float64
}

// of is an asset's slope.
func (t tilt) of(asset int) float64 {
	if asset != t.asset {
		return 0
	}
	return t.slope
}

// evaluation is a point with its growth and the slopes of that.
type evaluation struct {
	assets    []int
	x, slopes []float64
	growth    float64
}

// recall writes the slopes at a point, and reports whether it is the evaluation's, with all of them known.
func (e *evaluation) recall(slopes []float64, assets []int, x []float64) bool {
	j := 0
	for at, i := range e.assets {
		if j < len(assets) && assets[j] == i && x[j] == e.x[at] {
			slopes[j] = e.slopes[at]
			j++
		} else if e.x[at] > 0 {
			return false
		}
	}
	return j == len(assets)
}

// setGrowth changes the growth, or takes note that its history has changed.
func (p *penalized) setGrowth(growth activeset.Objective) {
	p.growth, p.last.assets = growth, p.last.assets[:0]
}

// Select makes some ascending assets the face.
func (p *penalized) Select(assets []int) {
	if !slices.Equal(assets, p.assets) {
		p.assets, p.covariances = append(p.assets[:0], assets...), p.covariances[:0]
	}
	if p.growth != nil {
		p.growth.Select(p.assets)
	}
}

// Evaluate returns the value at the face's point x, and writes the slopes there.
func (p *penalized) Evaluate(slopes, x []float64) float64 {
	e := &p.last
	if !e.recall(slopes, p.assets, x) {
		clear(slopes)
		e.growth = 0
		if p.growth != nil {
			e.growth = p.growth.Evaluate(slopes, x)
		}
		e.assets, e.x, e.slopes = append(e.assets[:0], p.assets...), append(e.x[:0], x...), append(e.slopes[:0], slopes...)
	}
	growth := e.growth
	if j, onFace := slices.BinarySearch(p.assets, p.tilt.asset); onFace {
		growth, slopes[j] = growth+p.tilt.slope*x[j], slopes[j]+p.tilt.slope
	}
	if p.lambda == 0 {
		return growth
	}
	p.multiply(x)
	kernel.Axpy(slopes, -2*p.lambda, p.products)
	return growth - p.lambda*p.variance
}

// multiply finds the products and the variance of the face's point x.
func (p *penalized) multiply(x []float64) {
	p.products = resize(p.products, len(x))
	kernel.MatVec(p.products, p.faceCovariances(), x)
	p.variance = max(0, kernel.Dot(p.products, x))
}

func (p *penalized) faceCovariances() []float64 {
	if len(p.covariances) == 0 {
		p.covariances = p.risk.among(p.covariances, p.assets)
	}
	return p.covariances
}

// lastOnFace is the last point evaluated, on the present face.
func (p *penalized) lastOnFace() []float64 {
	x := make([]float64, len(p.assets))
	for at, i := range p.last.assets {
		if j, found := slices.BinarySearch(p.assets, i); found {
			x[j] = p.last.x[at]
		}
	}
	return x
}

// AllSlopes writes the slope of every asset, or a bound on it where that does not matter.
func (p *penalized) AllSlopes(dst []float64, matters func(int, float64) bool) {
	var products []float64
	added := p.tilt.of
	if p.lambda > 0 {
		products = p.risk.times(p.last.assets, p.last.x)
		added = func(i int) float64 { return p.tilt.of(i) - 2*p.lambda*products[i] }
	}
	clear(dst)
	if p.growth != nil {
		p.growth.AllSlopes(dst, func(i int, bound float64) bool { return matters(i, bound+added(i)) })
	}
	kernel.Axpy(dst, -2*p.lambda, products)
	dst[p.tilt.asset] += p.tilt.slope
}

// Curvatures adds to the growth's the variance of each asset's return over the portfolio's.
func (p *penalized) Curvatures(dst []float64) {
	clear(dst)
	if p.growth != nil {
		p.growth.Curvatures(dst)
	}
	if p.lambda == 0 {
		return
	}
	p.multiply(p.lastOnFace())
	for j, product := range p.products {
		dst[j] += 2 * p.lambda * max(0, p.covariances[j*len(dst)+j]-2*product+p.variance)
	}
}

// Hessian adds the growth's and the variance's.
func (p *penalized) Hessian(dst []float64, places []int) {
	if p.growth != nil {
		p.growth.Hessian(dst, places)
	}
	if p.lambda == 0 {
		return
	}
	covariances := p.faceCovariances()
	for row, j := range places {
		for column, l := range places[:row+1] {
			dst[row*len(places)+column] += 2 * p.lambda * covariances[j*len(p.assets)+l]
		}
	}
}

// Kink is the growth's.
func (p *penalized) Kink() float64 {
	if p.growth == nil {
		return 0
	}
	return p.growth.Kink()
}
