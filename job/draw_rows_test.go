package job_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
)

func drawRows(c *trial) {
	if c.chance(0.3) {
		c.spec.Strategies = append(c.spec.Strategies, c.oneOf(
			"B", "glide:A=90%..20%,B,C,years=1,after=0.25", "blend:bah=30%,olmar=30%,B", "blend:trend,C,vol=8%,safe=A",
			"crp:B=60%,C,safe=A,rebalance=never", "glide:B=120%..0%,cash,years=2,safe=C,charge=1%",
		))
	}
	if c.chance(0.4) {
		c.spec.Strategies = append(c.spec.Strategies, c.modifiedRow())
	}
}

// modifiedRow is a strategy with some modifiers.
func (c *trial) modifiedRow() string {
	return c.oneOf("olmar:window=3", "momentum:top=1,window=4", "trend:window=4", "bah:charge=0.5%", "eg:eta=0.5") +
		c.oneOf("", ",assets=B+C", ",assets=C+A") + c.oneOf("", ",safe=A", ",safe=B") +
		c.oneOf("", ",vol=9%,vol-window=4", ",vol=20%,leverage=2") +
		c.oneOf("", ",fee=20bp,band=2%,25%", ",rebalance=quarterly,delay=1", ",rebalance=never")
}

// assetsActAsTheMarket narrows a row to two assets that are never both absent, and then the market.
func assetsActAsTheMarket(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	row := c.oneOf("olmar:window=3", "bah:fee=1bp", "momentum:top=1,window=4", "trend:window=4",
		"eg:vol=9%,vol-window=4")
	spec := c.only(row + ",assets=A+B")
	if spec.Funds != nil || spec.Backfill != nil || spec.Expenses != nil || spec.QuotedIn != nil {
		return // these name other assets
	}
	wide := run(t, spec)
	spec.Strategies, spec.Assets, spec.Benchmark, spec.Portfolios = []string{row}, []string{"A", "B"}, "", nil
	narrow, err := job.Run(t.Context(), spec)
	if err != nil { // a limit may not suit two assets
		return
	}
	isSame := func(a, b []time.Time) bool { return slices.EqualFunc(a, b, time.Time.Equal) }
	lookedBackAlike := r.Market.Earlier() == nil && narrow.Market.Earlier() == nil ||
		r.Market.Earlier() != nil && narrow.Market.Earlier() != nil &&
			isSame(r.Market.Earlier().Dates, narrow.Market.Earlier().Dates)
	if isSame(wide.Market.Dates, narrow.Market.Dates) && lookedBackAlike {
		expect.AllNear(t, row+" among two assets", wide.Runs[0].Path, narrow.Runs[0].Path, 1e-9)
	}
}

// aBlendOfOneIsThatRow holds where every target is bought in full, so that no listing falls between rebalances.
func aBlendOfOneIsThatRow(t *testing.T, c *trial, _ *job.Result) {
	t.Helper()
	row := c.oneOf("olmar:assets=B+C", "trend:window=4,safe=B", "crp:A=130%,B=-50%,C",
		"eg:vol=9%,vol-window=4,leverage=2")
	spec := c.only(row + ",name=One")
	spec.Strategies, spec.Rebalance, spec.Band = append(spec.Strategies, "blend:One=100%"), "", ""
	runs := run(t, spec).Runs
	expect.AllNear(t, "a blend of "+row, runs[1].Path, runs[0].Path, 1e-9)
}

// aGlidesReplayIsARunFromItsStart compares a replay without payments with a run from that date.
func aGlidesReplayIsARunFromItsStart(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	spec := c.only("glide:A=90%..20%,cash,years=1,name=G")
	spec.Strategies = append(spec.Strategies, "momentum:window=4,assets=A,vol=9%,vol-window=3,name=M", "blend:G,M")
	spec.Deposit, spec.Withdraw, spec.WithdrawShare = nil, nil, nil
	spec.Guardrails, spec.Floor, spec.Ceiling = "", "", ""
	spec.Start, spec.Horizon, spec.Paths, spec.FirstPayment, spec.MaxVolatility = "1", 1, 20, "", ""
	result, err := job.Run(t.Context(), spec)
	if err != nil || result.Runs[2].Replays == nil { // the market may hold less than a year
		return
	}
	starts := result.Runs[2].Replays.Starts
	start := starts[len(starts)-1]
	if start.From == 0 || len(r.Market.Dates) != len(result.Market.Dates) {
		return
	}
	spec.From, spec.Horizon, spec.Paths = result.Market.Dates[start.From].Format(time.DateOnly), 0, 0
	spec.PeriodsPerYear = result.Market.PeriodsPerYear
	later, err := job.Run(t.Context(), spec)
	if err == nil && later.Market.Periods() == result.Market.Periods()-start.From {
		expect.Near(t, "the last replay", math.Log(start.Final), later.Runs[2].Path[start.To-start.From-1], 1e-9)
	}
}
