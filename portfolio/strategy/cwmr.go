package strategy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var cwmrDefinition = definition{
	name: "cwmr", title: "confidence-weighted reversion",
	summary: "Confidence-weighted mean reversion", source: "Li et al. 2013",
	build: func(p *params) portfolio.Strategy {
		return &cwmr{
			phi:     p.number("phi", 2, positive, "the confidence, in standard deviations"),
			epsilon: p.number("epsilon", 0.5, nonNegative, "the growth above which it sells the winners"),
		}
	},
}

// cwmr is the confidence-weighted mean reversion of Li, Hoi, Zhao and Gopalkrishnan
// (2013), with a variance v_i for each weight, from 1/n². With M = ⟨c, x⟩, V = ⟨v, c²⟩,
// m = ⟨v, c⟩/Σv and S = ⟨v, (c − m)²⟩, λ is the larger root, if it is positive, of
//
//	2φVS λ² + (2φV(ε − M) + S) λ + ε − M − φV.
//
// Then x ← Π(x − λv(c − m)) and 1/v += 2λφc², and v is scaled to sum to 1/n.
type cwmr struct {
	phi, epsilon float64
	v, d         []float64
}

func (w *cwmr) Start(x []float64, _ portfolio.Setup) error {
	n := len(x)
	w.v, w.d = slices.Repeat([]float64{1 / float64(n*n)}, n), make([]float64, n)
	return nil
}

func (w *cwmr) Update(x, c []float64) {
	mean := kernel.Dot(w.v, c) / floats.Sum(w.v)
	var variance, spread float64
	for i, v := range w.v {
		w.d[i] = v * (c[i] - mean)
		variance += v * c[i] * c[i]
		spread += w.d[i] * (c[i] - mean)
	}
	margin := w.epsilon - kernel.Dot(c, x)
	a, b, constant := 2*w.phi*variance*spread, 2*w.phi*variance*margin+spread, margin-w.phi*variance
	root := math.Sqrt(b*b - 4*a*constant)
	lambda := (root - b) / (2 * a)
	if b > 0 {
		lambda = -2 * constant / (root + b) // the same root, without cancellation
	}
	if !(spread > 1e-26*variance && lambda > 0 && lambda < 1e100) {
		return
	}
	move(x, -lambda, w.d)
	for i, v := range w.v {
		w.v[i] = clamp(1/(1/v+2*lambda*w.phi*c[i]*c[i]), 1e-200, 1)
	}
	floats.Scale(1/(float64(len(x))*floats.Sum(w.v)), w.v)
}
