package job_test

func drawLeverage(c *trial) {
	if c.chance(0.6) {
		return
	}
	c.spec.BorrowSpread, c.spec.ShortFee = c.oneOf("", "2%"), c.oneOf("", "1%")
	c.spec.MaxLeverage, c.spec.MaxShort = c.oneOf("", "", "2", "0.8", "6"), c.oneOf("", "", "30%")
	if c.spec.MaxLeverage+c.spec.MaxShort != "" && c.chance(0.8) {
		c.spec.GroupLimits = nil
	}
	c.spec.Strategies = append(c.spec.Strategies, c.oneOf(
		"crp:A=150%,cash=-50%", "crp:A=130%,B=-50%,C=20%", "ucrp:leverage=1.5", "bah:leverage=2", "olmar:leverage=0.5", "minvar:window=6,leverage=2", "crp:C=100%,leverage=40",
	))
}
