package strategy

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/indices"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplexqp"
)

var minVarDefinition = definition{
	name: "minvar", title: "minimum variance",
	summary: "The least variance", source: "Markowitz 1952",
	build: func(p *params) portfolio.Strategy { return yearly(p, newMinVar(p)) },
}

// minVar is an [allocation] with the least xᵀΣx, each weight at most max. While the candidates
// are too few for that cap, they have equal weights, and cash takes what passes it if there is any.
type minVar struct {
	risk
	most float64

	// covariance is Σ over the least variance, and y the weights that qp has reached.
	covariance, stiff, y, slope []float64
	qp                          simplexqp.Solver
}

func newMinVar(p *params) *minVar {
	return &minVar{most: p.number("max", 1, bounds{1e-6, 1}, "the most in one asset, such as 25%"), risk: newRisk(p)}
}

func (s *minVar) mostInOne() float64 { return s.most }

func (s *minVar) check(v *view) error {
	if v.cash < 0 && s.most*float64(v.assets) < 1-capTolerance {
		return unsuitedf("%d assets cannot sum to 100%% at %.4g%% each; raise max, or add %s",
			v.assets, 100*s.most, cashSetting)
	}
	return s.risk.check(v)
}

func (s *minVar) allocate(x []float64, v *view) {
	if s.measure(v) {
		s.solve()
		s.give(x, s.y)
	}
}

// solve leaves the least variance in y, and in qp and slope the means to move on from there.
func (s *minVar) solve() {
	n, least := len(s.assets), floats.Min(s.deviations)
	s.covariance = s.correlations()
	for i, a := range s.deviations {
		for j, b := range s.deviations {
			s.covariance[i*n+j] *= a / least * (b / least)
		}
	}
	s.qp.Caps = slices.Repeat([]float64{max(s.most, 1/float64(n))}, n)
	s.y = s.fill(func(i, j int) int { return cmp.Compare(s.deviations[i], s.deviations[j]) })
	s.stiff, s.slope = append(s.stiff[:0], s.covariance...), resized(s.slope, n)
	simplexqp.Stiffen(s.stiff, s.y)
	kernel.MatVec(s.slope, s.stiff, s.y)
	floats.Scale(-1, s.slope)
	s.qp.Reset(s.stiff, s.y)
	s.qp.Maximize(s.y, s.slope, qpTolerance)
}

const qpTolerance = 1e-11

// fill gives the candidates their caps, in an order, until all is given.
func (s *minVar) fill(order func(i, j int) int) []float64 {
	y, left := make([]float64, len(s.assets)), 1.0
	for _, k := range indices.Sorted(len(y), order) {
		y[k] = min(left, s.qp.Caps[k])
		left -= y[k]
	}
	return y
}
