package job_test

import "math"

func drawFunds(c *trial) {
	if c.chance(0.5) {
		return
	}
	if c.chance(0.5) {
		// A simulated fund has no shares to order, so it serves as an index and is not chosen.
		c.spec.Funds, c.spec.Backfill = []string{c.oneOf("G=2xA", "G=-1xA", "G=0.5xA")}, []string{"B=G", "C=G"}
		c.spec.Assets = []string{"A", "B", "C"}
	}
	if c.chance(0.5) {
		c.spec.Expenses = []string{c.oneOf("0.3%", "A=1%,C=20bp")}
	}
	if c.chance(0.5) {
		rate := 1.1
		c.spec.Currency, c.spec.QuotedIn = "EUR", []string{"USD", c.oneOf("B=EUR", "C=USD")}
		c.spec.Rates = []string{c.writeSeries("rates.csv", c.oneOf("DEXUSEU", "EUR=X"), func(int) float64 {
			rate *= math.Exp(0.004 * c.random.NormFloat64())
			return rate
		})}
	}
	if c.spec.Backfill == nil && c.chance(0.5) {
		c.spec.Backfill = []string{"B=A", "C=A"}
	}
}
