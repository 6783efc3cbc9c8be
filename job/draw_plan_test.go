package job_test

func drawPlan(c *trial) {
	if c.chance(0.5) {
		return
	}
	c.spec.Start, c.spec.Inflation, c.spec.FirstPayment = c.oneOf("5000", "100k"), c.oneOf("", "2%"), c.oneOf("", "now")
	if c.chance(0.3) {
		c.spec.Horizon, c.mayBeRefused = 1, true
		c.spec.Paths = 40 * c.random.IntN(2)
	}
	drawPayments(c)
	drawSpendingRules(c)
}

func drawPayments(c *trial) {
	// A calendar date cannot go with a horizon.
	when := func() string {
		if c.spec.Horizon > 0 {
			return c.oneOf("", " until year 1", " from year 2")
		}
		return c.oneOf("", "", " from year 2", " from 2016", " from 2015-09-15 until 2016-06")
	}
	if c.chance(0.5) {
		c.spec.Deposit = []string{c.payment("200", c.oneOf("week", "month", "quarter")) + when()}
		if c.chance(0.3) {
			c.spec.Start, c.spec.Deposit = "0", append(c.spec.Deposit, c.oneOf("3000 in year 1", "3000 in year 2"))
		}
	}
	if c.chance(0.5) {
		regular := c.oneOf(c.payment("150", "week"), c.payment("700", "month"), "4%/year", "50/3")
		c.spec.Withdraw = []string{regular + when()}
	}
	if c.chance(0.3) {
		c.spec.WithdrawShare = []string{c.payment("1%", "quarter") + when()}
	}
}

func drawSpendingRules(c *trial) {
	if c.spec.Withdraw != nil && c.spec.Start != "0" {
		c.spec.Guardrails = c.oneOf("", "5%,10%")
	}
	if varies := c.spec.Guardrails != "" || c.spec.WithdrawShare != nil; varies {
		c.spec.Floor, c.spec.Ceiling = c.oneOf("", "300"), c.oneOf("", "3000")
	}
}
