package strategy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio"
)

var rmrDefinition = definition{
	name: "rmr", title: "median reversion",
	summary: "Reversion to the geometric median", source: "Huang et al. 2013",
	build: func(p *params) portfolio.Strategy {
		return &rmr{
			epsilon: p.number("epsilon", 5, nonNegative, "the forecast growth that it aims for"),
			window:  p.integer("window", 5, windows, "the prices whose median is taken"),
		}
	},
}

// rmr is the robust median reversion of Huang, Zhou, Li, Hoi and Zhou (2013): [push]
// with the forecast p = (geometric median of the last w price vectors)/(last prices).
// Prices are 1 at the end of the first period, and p = c while t ≤ w.
type rmr struct {
	epsilon         float64
	window, periods int
	prices          recent
	price, p        []float64
	pull, offset    []float64
}

func (r *rmr) Start(x []float64, _ portfolio.Setup) error {
	n := len(x)
	r.periods, r.prices, r.price = 0, recent{most: r.window}, slices.Repeat([]float64{1}, n)
	r.p, r.pull, r.offset = make([]float64, n), make([]float64, n), make([]float64, n)
	return nil
}

func (r *rmr) Update(x, c []float64) {
	r.periods++
	if r.periods > 1 {
		for i := range c {
			r.price[i] = clampProduct(r.price[i] * clampRelative(c[i]))
		}
	}
	copy(r.prices.next(len(c)), r.price)
	if r.periods <= r.window {
		copy(r.p, c)
	} else {
		r.median(r.p)
		floats.Div(r.p, r.price)
	}
	push(x, r.p, r.epsilon)
}

// median finds the point with the least total distance to the recent prices, by Vardi
// and Zhang's form of Weiszfeld's iteration, from each asset's own median.
func (r *rmr) median(y []float64) {
	column := make([]float64, r.window)
	for i := range y {
		for k, row := range r.prices.rows {
			column[k] = row[i]
		}
		slices.Sort(column)
		y[i] = (column[(r.window-1)/2] + column[r.window/2]) / 2
	}
	for range 200 {
		clear(r.pull)
		weight, coinciding := 0.0, 0.0
		for _, row := range r.prices.rows {
			copy(r.offset, row)
			kernel.Axpy(r.offset, -1, y)
			if distance := math.Sqrt(kernel.Dot(r.offset, r.offset)); distance < 1e-15 {
				coinciding++
			} else {
				kernel.Axpy(r.pull, 1/distance, r.offset)
				weight += 1 / distance
			}
		}
		strength := math.Sqrt(kernel.Dot(r.pull, r.pull))
		if strength <= coinciding {
			return
		}
		step := (1 - coinciding/strength) / weight
		kernel.Axpy(y, step, r.pull)
		if step*floats.Norm(r.pull, 1) <= 1e-9*floats.Sum(y) {
			return
		}
	}
}
