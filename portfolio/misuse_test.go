package portfolio_test

import (
	"context"
	"math"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func TestAMarketThatIsNotWholeIsAnError(t *testing.T) {
	names, relatives := []string{"A", "B"}, []float64{1.1, 0.9}
	for message, m := range map[string]*data.Market{
		"no assets":           nil,
		"data.New":            {},
		"do not fill rows":    {Assets: names},
		"PeriodsPerYear is 0": {Assets: names, Relatives: relatives},
		"0 Listings":          {Assets: names, Relatives: relatives, PeriodsPerYear: 12},
		"no asset is listed":  {Assets: names, Relatives: relatives, PeriodsPerYear: 12, Listings: make([]data.Listing, 2)},
		"outside":             {Assets: names, Relatives: relatives, PeriodsPerYear: 12, Listings: []data.Listing{{To: 1}, {To: 2}}},
	} {
		_, err := portfolio.New(t.Context(), m, portfolio.Settings{})
		expect.Error(t, err, message)
		_, err = portfolio.Best(t.Context(), m, portfolio.Solver{})
		expect.Error(t, err, message)
	}
}

func TestEmptyHoldingsAreAnError(t *testing.T) {
	m, err := data.New([]string{"A", "B"}, []float64{1.1, 0.9})
	expect.NoError(t, err)
	b, err := portfolio.New(t.Context(), m, portfolio.Settings{})
	expect.NoError(t, err)
	run, err := b.Run(t.Context(), strategy.Asset("A"))
	expect.NoError(t, err)
	_, err = b.TicketWith(run, data.Holdings{}, portfolio.OrderOptions{})
	expect.Error(t, err, "0 values")
	if b.Orders(run, data.Holdings{}) != nil {
		t.Error("there are orders")
	}
}

// A doubles every two periods, in swings that only a rebalance every period profits from.
// mix scores ucrp as if it did, and so follows it even where A alone is better.
func TestMixCanTrailByMoreThanLnKUnderASchedule(t *testing.T) {
	var relatives []float64
	for range 10 {
		relatives = append(relatives, 8, 1, 0.25, 1)
	}
	m, err := data.New([]string{"A", "B"}, relatives)
	expect.NoError(t, err)
	lag := func(schedule string) float64 {
		every, err := portfolio.ParseSchedule(schedule)
		expect.NoError(t, err)
		b, err := portfolio.New(t.Context(), m, portfolio.Settings{Rebalance: every})
		expect.NoError(t, err)
		var wealth []float64
		for _, spec := range []string{"mix:of=crp:A=1+crp:B=1+ucrp", "crp:A=1", "crp:B=1", "ucrp"} {
			entry, err := strategy.Parse(spec)
			expect.NoError(t, err)
			run, err := b.Run(t.Context(), entry)
			expect.NoError(t, err)
			wealth = append(wealth, run.LogWealth)
		}
		return max(wealth[1], wealth[2], wealth[3]) - wealth[0]
	}
	expect.AtMost(t, "the lag", lag("1"), math.Log(3), 0)
	expect.AtMost(t, "twice ln K, against the lag under a schedule", 2*math.Log(3), lag("2"), 0)
}

func TestLaterChangesToTheSettingsHaveNoEffect(t *testing.T) {
	plan := &portfolio.Plan{Start: 100}
	b := must(portfolio.New(t.Context(), seesaw(2), portfolio.Settings{Plan: plan}))
	b.Settings.Fee, plan.Start = 0.25, 7
	run := must(b.Run(t.Context(), strategy.Asset("gold")))
	expect.AllNear(t, "the fee and the balance", []float64{run.Terms.Fee, b.SettingsUsed().Fee, run.Money.Final}, []float64{0, 0, 100}, 1e-12)
}

func TestAnEntryWithTheBenchmarksNameIsItself(t *testing.T) {
	b, entry := must(portfolio.New(t.Context(), seesaw(2), portfolio.Settings{})), must(strategy.Parse("ucrp"))
	entry.Name = b.Benchmark.Name
	run := must(b.Run(t.Context(), entry))
	expect.Near(t, "its wealth", math.Exp(run.LogWealth), 1.125, 1e-12)
	if same := must(b.Run(t.Context(), must(strategy.Parse("bah")))); run.IsBenchmark || !same.IsBenchmark {
		t.Errorf("IsBenchmark is %v for equal weights, and %v for buy and hold", run.IsBenchmark, same.IsBenchmark)
	}
}

type noTargets struct{ portfolio.Strategy }

func (noTargets) Targets(context.Context, *data.Market) (*data.Targets, error) { return nil, nil }

func TestAScriptWithoutTargetsIsAnError(t *testing.T) {
	b := must(portfolio.New(t.Context(), seesaw(2), portfolio.Settings{}))
	_, err := b.Run(t.Context(), portfolio.Entry{Strategy: noTargets{}})
	expect.Error(t, err, "neither targets nor an error")
}
