package strategy

import (
	"cmp"
	"math"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var maxSharpeDefinition = definition{
	name: "maxsharpe", title: "maximum Sharpe ratio",
	summary: "The highest Sharpe ratio", source: "Markowitz 1952",
	build: func(p *params) portfolio.Strategy { return yearly(p, maxSharpe{newMinVar(p)}) },
}

// maxSharpe is an [allocation] with the largest ⟨μ, x⟩/√(xᵀΣx), for the mean returns μ above
// cash, each weight at most max. If no such weights have a positive mean, it is [minVar].
//
// The x that maximises λ⟨μ, x⟩ − ½xᵀΣx runs along the efficient frontier as λ grows. The
// ratio peaks where λ⟨μ, x⟩ − xᵀΣx, which is piecewise linear in λ, passes zero.
type maxSharpe struct{ *minVar }

func (s maxSharpe) allocate(x []float64, v *view) {
	if !s.measure(v) {
		return
	}
	s.solve()
	boldest := s.fill(func(i, j int) int { return cmp.Compare(s.means[j], s.means[i]) })
	if mean := kernel.Dot(s.means, boldest); mean > 0 {
		s.climb(s.variance(boldest) / mean)
	}
	s.give(x, s.y)
}

func (s maxSharpe) variance(y []float64) (sum float64) {
	for i, weight := range y {
		if weight > 0 {
			sum += weight * kernel.Dot(y, s.covariance[i*len(y):])
		}
	}
	return sum
}

// climb takes secant steps in λ from 0, and halves the bracket where one would leave it.
func (s maxSharpe) climb(high float64) {
	low, lambda, excess, next := 0.0, 0.0, -s.variance(s.y), high/2
	for range 200 {
		kernel.Axpy(s.slope, next-lambda, s.means)
		s.qp.Maximize(s.y, s.slope, qpTolerance)
		variance := s.variance(s.y)
		before, excessBefore := lambda, excess
		lambda, excess = next, next*kernel.Dot(s.means, s.y)-variance
		if excess < 0 {
			low = lambda
		} else {
			high = lambda
		}
		if math.Abs(excess) <= 1e-10*variance || high-low <= 1e-12*high {
			return
		}
		next = lambda - excess*(lambda-before)/(excess-excessBefore)
		if !(next > low && next < high) {
			next = (low + high) / 2
		}
	}
}
