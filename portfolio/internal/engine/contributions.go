package engine

import (
	"math"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Contribution is what one entry of the holdings added to a simulation, before fees. With w its
// weight in a period, r its return and R the portfolio's:
type Contribution struct {
	// Weight is the mean of w.
	Weight float64
	// LogWealth is Σ w·r·ln(1 + R)/R. Over all entries it sums to the log wealth.
	LogWealth float64
	// Variance is the covariance of w·r with R. Over all entries it sums to R's variance.
	Variance float64
}

// contributions are sums over the periods so far. Each has an entry for each holding.
type contributions struct {
	periods                                float64
	returns                                float64   // Σ R
	weight, earned, logWealth, timesReturn []float64 // Σ w, Σ w·r, and the latter weighted two ways
	now                                    []float64 // space for one period
}

func newContributions(size int) *contributions {
	list := func() []float64 { return make([]float64, size) }
	return &contributions{weight: list(), earned: list(), logWealth: list(), timesReturn: list(), now: list()}
}

// add takes in the holdings as they go into a period.
func (c *contributions) add(a *account) {
	held, last := a.held, len(a.held)-1
	relatives, cash := a.entryGrowth()
	c.now[last] = cash - held[last]
	total := c.now[last]
	for i, growth := range relatives {
		c.now[i] = held[i] * (growth - 1)
		total += c.now[i]
	}
	toLog := 1.0
	if total != 0 {
		toLog = math.Log1p(total) / total
	}
	c.periods++
	c.returns += total
	kernel.Axpy(c.weight, 1, held)
	kernel.Axpy(c.earned, 1, c.now)
	kernel.Axpy(c.logWealth, toLog, c.now)
	kernel.Axpy(c.timesReturn, total, c.now)
}

// finish gives those of so many assets, and then that of the cash beside them.
func (c *contributions) finish(assets int) []Contribution {
	all := make([]Contribution, assets+1)
	for i := range c.weight {
		all[i] = Contribution{
			Weight: c.weight[i] / c.periods, LogWealth: c.logWealth[i],
			Variance: (c.timesReturn[i] - c.earned[i]*c.returns/c.periods) / (c.periods - 1),
		}
	}
	return all
}
