package job_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

func TestARunFromADateHoldsWhatTheWholeRunHolds(t *testing.T) {
	compared := 0
	for seed := range uint64(24) {
		c := newTrial(t, rand.New(rand.NewPCG(seed, 21)))
		spec := c.quick()
		spec.Cash, spec.Frequency, spec.Fee = c.chance(0.5), c.oneOf("", "weekly"), c.oneOf("", "10bp")
		spec.RiskFree = c.oneOf("3%", c.writeSeries("yields.csv", "Yield", func(t int) float64 { return 1 + float64(t%19) }))
		rules := []string{"minvar:max=45%,", "maxsharpe:", "invvol:", "riskparity:", "hrp:", "momentum:top=1,", "mix:of=invvol:"}
		if spec.Cash {
			rules = append(rules, "trend:")
		}
		for _, rule := range rules {
			spec.Strategies = append(spec.Strategies, fmt.Sprint(rule, "window=", 8+c.random.IntN(20)))
		}
		whole := run(t, spec)
		if len(whole.Market.Halts) > 0 {
			continue
		}
		spec.From = c.prices.dates[10+c.random.IntN(250)].Format(time.DateOnly)
		spec.PeriodsPerYear = whole.Market.PeriodsPerYear
		samePeriods(t, spec, whole, run(t, spec))
		compared++
	}
	if compared < 10 {
		t.Errorf("only %d markets had no halt", compared)
	}
}

// samePeriods compares the returns of a run over the last periods, after its first purchase.
func samePeriods(t *testing.T, spec job.Spec, whole, part *job.Result) {
	t.Helper()
	skipped, first := whole.Market.Periods()-part.Market.Periods(), 0
	if spec.Fee != "" {
		first = 1
	}
	for k, r := range part.Runs {
		expect.AllNear(t, r.Name+" from "+spec.From, r.Returns[first:], whole.Runs[k].Returns[skipped+first:], 1e-8)
	}
}

func TestAStrategyThatLearnsStartsFresh(t *testing.T) {
	c := newTrial(t, rand.New(rand.NewPCG(3, 21)))
	spec := c.only("olmar")
	spec.From = c.prices.dates[100].Format(time.DateOnly)
	fromADate := run(t, spec)
	c.prices.dates, c.prices.rows = c.prices.dates[99:], c.prices.rows[99:]
	spec.From, spec.Files = "", []string{c.write("later.csv", c.prices.String())}
	expect.AllNear(t, "the returns", fromADate.Runs[0].Returns, run(t, spec).Runs[0].Returns, 1e-12)
}
