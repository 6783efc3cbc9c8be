package job_test

func drawPlan(c *trial) {
	if c.chance(0.5) {
		return
	}
	c.spec.Start, c.spec.Inflation = c.oneOf("5000", "100k"), c.oneOf("", "2%")
	if c.chance(0.5) {
		c.spec.Deposit = []string{"200/month"}
	}
	if c.chance(0.5) {
		c.spec.Withdraw = []string{c.oneOf("700/month", "4%/year")}
	}
	if c.chance(0.3) {
		c.spec.WithdrawShare = []string{"1%/quarter"}
	}
	if c.chance(0.3) {
		c.spec.Horizon, c.mayBeRefused = 1, true
	}
}
