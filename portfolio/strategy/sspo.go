package strategy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/simplexproj"
)

var sspoDefinition = definition{
	name: "sspo", title: "the short-term sparse portfolio",
	summary: "A few assets that are far below their recent peak", source: "Lai et al. 2018",
	build: func(p *params) portfolio.Strategy {
		return &sspo{
			window: p.integer("window", 5, windows, "the prices whose peak is taken"),
			lambda: p.number("lambda", 0.5, positive, "the weight of the penalty that keeps the assets few"),
			gamma:  p.number("gamma", 0.01, positive, "how far each inner step moves a weight toward 0"),
			eta:    p.number("eta", 0.005, positive, "how hard each inner step pulls the weights' sum to 1"),
			zeta:   p.number("zeta", 500, positive, "the scale of the answer before it is projected"),
		}
	},
}

// sspo is the short-term sparse portfolio optimisation of Lai, Yang, Fang and Wu (2018). With
// p the forecast of [ppt], R = 1.1·ln p + 1. From g = x and ρ = 0, it repeats
//
//	v ← (λ/γ·I + η·11ᵀ)⁻¹ (λ/γ·g + (η − ρ)·1 + R),
//	g ← sign(v)·max(0, |v| − γ),   ρ ← ρ + η(Σv − 1),
//
// until |Σv − 1| < 10⁻⁴, or 10,000 times. Then x = Π(ζv).
type sspo struct {
	window                   int
	lambda, gamma, eta, zeta float64
	prices                   priceWindow
	gain                     []float64 // R·γ/λ
	v                        []float64
}

const (
	sspoMostSteps = 10_000
	sspoTolerance = 1e-4
)

func (s *sspo) Start(x []float64, _ portfolio.Setup) error {
	s.prices, s.gain, s.v = newPriceWindow(s.window, len(x)), make([]float64, len(x)), make([]float64, len(x))
	return nil
}

func (s *sspo) Update(x, c []float64) {
	s.prices.add(c)
	for i, peak := range s.prices.peak {
		s.gain[i] = (1.1*math.Log(peak) + 1) * s.gamma / s.lambda
	}
	s.solve(x)
	floats.Scale(s.zeta, s.v)
	simplexproj.Euclidean(x, s.v)
}

// solve finds v, and uses g for its work. With a = λ/γ, the matrix's inverse makes
//
//	v = g + R/a + shift,   shift = (η − ρ − η·Σ(g + R/a))/(a + nη).
func (s *sspo) solve(g []float64) {
	n, sumGain := float64(len(g)), floats.Sum(s.gain)
	scale := 1 / (s.lambda/s.gamma + n*s.eta)
	rho, sumG := 0.0, floats.Sum(g)
	for range sspoMostSteps {
		shift := (s.eta - rho - s.eta*(sumG+sumGain)) * scale
		excess := sumG + sumGain + n*shift - 1 // Σv − 1
		sumG = s.step(g, shift)
		rho += s.eta * excess
		if math.Abs(excess) < sspoTolerance {
			return
		}
	}
}

// step sets v and then g, and returns Σg.
func (s *sspo) step(g []float64, shift float64) (sum float64) {
	v, gain, gamma := s.v[:len(g)], s.gain[:len(g)], s.gamma
	for i := range g {
		v[i] = g[i] + gain[i] + shift
		g[i] = v[i] - clamp(v[i], -gamma, gamma)
		sum += g[i]
	}
	return sum
}
