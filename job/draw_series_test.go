package job_test

import (
	"fmt"
	"strings"
	"time"
)

func drawSeries(c *trial) {
	c.spec.RiskFree = c.oneOf("", "3%")
	if c.chance(0.25) {
		c.spec.RiskFree = c.writeSeries("yields.csv", c.oneOf("Yield", "DTB3"), func(int) float64 { return 2 + c.random.Float64() })
	}
	if c.chance(0.2) {
		c.spec.Benchmark = c.writeSeries("index.csv", "Close", func(t int) float64 { return 100 + 0.05*float64(t) + c.random.Float64() })
	}
	if c.chance(0.25) {
		first, second := c.prices.dates[60].Format(time.DateOnly), c.prices.dates[200].Format(time.DateOnly)
		path := c.write("weights.csv", "Date,A,B,C\n"+first+",20%,0.5,0.1\n"+second+c.oneOf(",0.7,0,0.3\n", ",,,\n"))
		c.spec.Strategies = append(c.spec.Strategies, "weights:file="+path)
	}
}

// writeSeries writes a file with a value on each of the market's dates, and returns its path.
func (c *trial) writeSeries(name, column string, value func(t int) float64) string {
	var out strings.Builder
	fmt.Fprintf(&out, "Date,%s\n", column)
	for t, date := range c.prices.dates {
		fmt.Fprintf(&out, "%s,%.4f\n", date.Format(time.DateOnly), value(t))
	}
	return c.write(name, out.String())
}
