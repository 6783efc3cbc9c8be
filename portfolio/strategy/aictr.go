package strategy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/simplexproj"
)

var aictrDefinition = definition{
	name: "aictr", title: "composite trend tracking",
	summary: "A blend of three forecasts, led by the safest of late", source: "Lai et al. 2018",
	build: func(p *params) portfolio.Strategy {
		return &aictr{
			epsilon: p.number("epsilon", 1000, nonNegative, "the length of the step"),
			window:  p.integer("window", 5, windows, "the prices looked at, and the periods scored"),
			alpha:   p.number("alpha", 0.5, share, "the weight of the last price in the exponential average"),
			sigma:   p.number("sigma", 0.05, positive, "how far from the leader a forecast still counts"),
		}
	},
}

// aictr is the adaptive input and composite trend representation of Lai, Dai, Ren and Huang
// (2018). It has three forecasts p_l: that of [olmar2], the mean of the last w prices over the
// last price, and that of [ppt]. The last two are c while t ≤ w.
//
// Each forecast has a portfolio s_l = Π(p_l), which starts at equal weights and is scored by its
// growth in the next period. The leader s* is the one whose worst score in the last w periods
// is best, or the first of equals. The step is [track] with the forecast
//
//	p = Σ_l exp(−‖s_l − s*‖²/(2σ²))·p_l.
type aictr struct {
	epsilon, alpha, sigma float64
	window                int
	average               exponentialAverage
	prices                priceWindow
	portfolios            [aictrForecasts][]float64
	scores                recent // a row a period, a column a forecast
	blend                 []float64
}

const aictrForecasts = 3

func (a *aictr) Start(x []float64, _ portfolio.Setup) error {
	n := len(x)
	a.average, a.prices = newExponentialAverage(a.alpha, n), newPriceWindow(a.window, n)
	a.scores, a.blend = recent{most: a.window}, make([]float64, n)
	for l := range a.portfolios {
		a.portfolios[l] = equalWeights(n)
	}
	return nil
}

func (a *aictr) Update(x, c []float64) {
	a.prices.add(c)
	forecasts := [aictrForecasts][]float64{a.average.forecast(c), a.prices.mean, a.prices.peak}
	scores := a.scores.next(aictrForecasts)
	for l, s := range a.portfolios {
		scores[l] = kernel.Dot(s, c)
		simplexproj.Euclidean(s, forecasts[l])
	}
	leader := a.portfolios[a.leader()]
	clear(a.blend)
	for l, s := range a.portfolios {
		distance := floats.Distance(s, leader, 2) / a.sigma
		kernel.Axpy(a.blend, math.Exp(-distance*distance/2), forecasts[l])
	}
	track(x, a.blend, a.epsilon)
}

// leader is the forecast whose worst score is best. Scores that differ only by rounding are
// equal, as all are in a period when no price moves.
func (a *aictr) leader() int {
	leader, best := 0, math.Inf(-1)
	for l := range aictrForecasts {
		worst := math.Inf(1)
		for _, scores := range a.scores.rows {
			worst = min(worst, scores[l])
		}
		if worst > best*(1+1e-13) {
			leader, best = l, worst
		}
	}
	return leader
}
