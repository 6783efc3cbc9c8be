package job_test

import (
	"slices"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/job"
)

func drawInput(c *trial) {
	c.spec.Calendar, c.spec.Missing = c.oneOf("", "all", "all"), c.oneOf("", "", "", "spread", "common")
	if c.chance(0.3) {
		c.spec.From = c.prices.dates[10+c.random.IntN(40)].Format(time.DateOnly)
	}
	if c.chance(0.2) {
		c.spec.To = c.prices.dates[len(c.prices.dates)-10-c.random.IntN(20)].Format(time.DateOnly)
	}
}

func drawStrategies(c *trial) {
	rows := []string{
		"bsm", "bsm-adaptive", "ucrp", "bah", "eg", "ons", "olmar", "pamr", "corn", "ppt", "ftl", "mix:of=eg+olmar",
		"crp:A=50%,B=30%,C=20%", "minvar:window=6", "momentum:window=4", "invvol:window=5", "best-stock", "bcrp",
	}
	c.random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	c.spec.Strategies, c.spec.HideBest = slices.Clone(rows[:3]), c.chance(0.2)
	c.spec.Benchmark = c.oneOf("", "", "A", "ucrp", rows[0])
	if c.chance(0.3) {
		c.spec.Portfolios = []job.Portfolio{{Name: "mine", Strategy: "crp:A=60%,C=40%", Fee: "0.3%", Rebalance: "quarterly", Delay: new(0)}}
	}
}

func drawTerms(c *trial) {
	c.spec.Fee, c.spec.Rebalance = c.oneOf("", "10bp", "1%"), c.oneOf("", "", "monthly", "3")
	c.spec.Band, c.spec.Cash = c.oneOf("", "", "", "3%", "5%,20%"), c.chance(0.3)
	if c.chance(0.25) {
		c.spec.Delay = 1 + c.random.IntN(2)
	}
}

func drawLimits(c *trial) {
	c.spec.MaxWeight = c.oneOf("", "", "", "40%")
	if c.chance(0.3) { // leverage refuses it
		limits := c.oneOf("A=10%..30%", "A+B=..75% B=20%..", "B+C=60%..60%")
		c.spec.GroupLimits, c.mayBeRefused = strings.Fields(limits), true
	}
	if c.chance(0.15) {
		c.spec.MaxVolatility, c.mayBeRefused = "16%", true
	}
}
