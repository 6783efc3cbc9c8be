package strategy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/internal/kind"
	"github.com/bsm-backtest/backtest/portfolio"
)

var bsmDefinition = definition{
	name: "bsm", title: "the barrier method",
	summary: "The barrier subgradient method, strategy (6.4)", source: "Nesterov 2008",
	build: func(p *params) portfolio.Strategy {
		m := p.number("m", 1, positive, "the barrier's weight; less moves further from equal weights, and only 1 has the theorem's bound")
		b := &barrier{schedule: bsm.Paper{M: m}}
		if m == 1 {
			b.Kind = kind.Barrier
		}
		return b
	},
}

// barrier is strategy (6.4) of Nesterov, "Barrier subgradient method" (2008):
//
//	s += g,   x = argmax ⟨s, x⟩ + β Σ ln x_i,   β = M(1 + √(t/n)).
//
// The paper has M = 1, which allows for a period in which one asset takes everything. Daily
// moves are hundreds of times smaller, so on stock data x stays near equal weights.
type barrier struct {
	kind.Kind
	schedule bsm.Schedule
	scheme   *bsm.Scheme
	g        []float64
}

func (b *barrier) Start(x []float64, _ portfolio.Setup) (err error) {
	b.g = make([]float64, len(x))
	b.scheme, err = bsm.NewScheme(bsm.Simplex(len(x)), b.schedule)
	return err
}

func (b *barrier) Update(x, c []float64) {
	if !gradient(b.g, x, c) {
		return
	}
	floats.AddConst(-1, b.g) // a constant changes nothing, and the sums keep their digits
	if b.scheme.Step(b.g) == nil {
		copy(x, b.scheme.Point())
	}
}

// TheoremBound is T·δ_N of Theorem 4, which covers the paper's schedule with M = 1 alone.
func (b *barrier) TheoremBound(periods, assets int) float64 {
	if b.schedule != (bsm.Paper{M: 1}) {
		return math.NaN()
	}
	return float64(periods) * bsm.Theorem4Bound(periods, float64(assets), 1)
}
