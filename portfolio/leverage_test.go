package portfolio_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// yearly runs a spec on yearly periods of two assets, A and B.
func yearly(t *testing.T, settings portfolio.Settings, spec string, relatives ...float64) *portfolio.Run {
	t.Helper()
	m := must(data.New([]string{"A", "B"}, relatives))
	m.PeriodsPerYear = 1
	run, err := must(portfolio.New(t.Context(), m, settings)).Run(t.Context(), must(strategy.Parse(spec)))
	expect.NoError(t, err)
	return run
}

func TestBorrowingAndShortSalesByHand(t *testing.T) {
	costs := portfolio.Settings{RiskFree: 0.1, BorrowSpread: 0.1, ShortFee: 0.05}
	for spec, want := range map[string]struct{ wealth, peak float64 }{
		// 150 of A becomes 180, and the debt of 50 grows by 1.1 twice over, to 60.5.
		"crp:A=150%,cash=-50%":    {1.195, 180 / 119.5},
		"crp:A=100%,leverage=1.5": {1.195, 180 / 119.5},
		// 130 of A becomes 156. The 30 of B that is owed becomes 24, and with its fee 25.2.
		"crp:A=130%,B=-30%": {1.308, 181.2 / 130.8},
		// Cash is one balance: the 30 that the short sale brings in pays off as much of the debt.
		"crp:A=150%,B=-30%,cash=-20%": {1.8 - 0.252 - 0.242, 205.2 / 130.6},
		// Each has a quarter, and the half in cash earns 10% and no spread.
		"ucrp:leverage=0.5":  {0.3 + 0.2 + 0.55, 0.5 / 1.05},
		"crp:A=50%,cash=50%": {0.6 + 0.55, 0.6 / 1.15},
	} {
		run := yearly(t, costs, spec, 1.2, 0.8)
		expect.AllNear(t, spec, []float64{math.Exp(run.LogWealth), run.PeakLeverage}, []float64{want.wealth, want.peak}, 1e-12)
	}
}

func TestAShortLastPeriodPaysItsPartOfTheCosts(t *testing.T) {
	// Prices are flat for a year and a half. Costs of 21% a year take 0.21 of what is owed, and then 0.1.
	m := must(data.New([]string{"A"}, []float64{1, 1}))
	m.PeriodsPerYear, m.LastFraction = 1, 0.5
	for _, spec := range []string{"crp:A=200%,cash=-100%", "crp:A=-100%,cash=200%"} {
		_, r := run(t, m, spec, portfolio.Settings{BorrowSpread: 0.21, ShortFee: 0.21})
		expect.Near(t, spec, math.Exp(r.LogWealth), 0.79*0.9, 1e-12)
	}
}

func TestABandTreatsCashAlikeWithAnAssetForIt(t *testing.T) {
	// A rises by half, so cash falls from 10% to 6.9%, by over a quarter. A is cut back to 90% before it halves.
	m := must(data.New([]string{"A"}, []float64{1.5, 0.5}))
	for _, m := range []*data.Market{m, m.WithCash(0)} {
		_, r := run(t, m, "crp:A=90%,cash=10%", portfolio.Settings{Band: portfolio.Band{Points: 0.05, Relative: 0.25}})
		expect.Near(t, "the wealth", math.Exp(r.LogWealth), 1.45*0.55, 1e-12)
	}
}

func TestLeveredBuyAndHoldNeverRebalances(t *testing.T) {
	// Both double twice. Bought once, 2 becomes 8 against a debt of 1. Rebalanced, the wealth triples twice.
	expect.Near(t, "bought once", math.Exp(yearly(t, portfolio.Settings{}, "bah:leverage=2", 2, 2, 2, 2).LogWealth), 7, 1e-12)
	expect.Near(t, "rebalanced", math.Exp(yearly(t, portfolio.Settings{}, "crp:A=1,leverage=2", 2, 2, 2, 2).LogWealth), 9, 1e-12)
	paying := yearly(t, portfolio.Settings{Fee: 0.01}, "bah:leverage=2", 2, 2, 2, 2)
	expect.Near(t, "repriced", math.Exp(paying.LogWealthAt(0)), 7, 1e-12)
}

func TestRuinIsForGood(t *testing.T) {
	// At three times the wealth, a fall of 20% leaves 2.4 against a debt of 2. One of 40% leaves nothing.
	run := yearly(t, portfolio.Settings{Plan: &portfolio.Plan{Start: 100}}, "crp:A=300%,cash=-200%", 0.8, 1, 0.6, 1, 5, 1)
	expect.AllNear(t, "the balances", run.Money.Balances, []float64{40, 0, 0}, 1e-12)
	expect.Near(t, "the peak leverage", run.PeakLeverage, 6, 1e-12)
	if run.MarginCall != 0 || run.Ruined != 1 || run.MaxDrawdown != -1 || !math.IsNaN(run.TheoremBound) {
		t.Errorf("the call is in period %d, the ruin in %d, and the drawdown %v", run.MarginCall, run.Ruined, run.MaxDrawdown)
	}
}

func TestAHaltedShortSaleLeavesTheOthersTheirTargets(t *testing.T) {
	// A doubles, which makes 2.3. It is back at 130% when it halves.
	const file = "Date,A,B\n2024-01-31,100,100\n2024-02-29,200,\n2024-03-31,100,\n2024-04-30,100,100\n"
	m := must(data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Kind: data.Prices, Calendar: data.AllDates}))
	_, r := run(t, m, "crp:A=130%,B=-30%", portfolio.Settings{})
	expect.Near(t, "the wealth", math.Exp(r.LogWealth), 2.3*(1-0.65), 1e-12)
}

func TestAShortSaleWaitsForItsListing(t *testing.T) {
	m := must(data.New([]string{"A", "B"}, []float64{1, 1, 1, 0.5}))
	m.Listings[1].From = 1
	b := must(portfolio.New(t.Context(), m, portfolio.Settings{Fee: 0.1, Rebalance: must(portfolio.ParseSchedule("5"))}))
	run := must(b.Run(t.Context(), must(strategy.Parse("crp:B=-50%,cash=150%"))))
	// Selling 0.5 short costs a tenth of that, and then gains half of it.
	expect.Near(t, "the wealth", math.Exp(run.LogWealth), 1-0.05+0.25, 1e-12)
}

// given is a strategy that is not [portfolio.Signed].
type given []float64

func (g given) Start(x []float64, _ portfolio.Setup) error {
	copy(x, g)
	return nil
}

func (given) Update(_, _ []float64) {}

func TestAStrategyMayNotBorrowUnasked(t *testing.T) {
	b := must(portfolio.New(t.Context(), seesaw(2).WithCash(0), portfolio.Settings{}))
	for advice, weights := range map[string]given{
		"set `MaxLeverage` 1.5":                    {1.5, 0, -0.5},
		"set `MaxShort` 20%":                       {1, -0.2, 0.2},
		"set `MaxLeverage` 1.3 and `MaxShort` 30%": {1.3, -0.3, 0},
		"with a % sign":                            {150, 50, -199},
	} {
		_, err := b.Run(t.Context(), portfolio.Entry{Strategy: weights})
		expect.Error(t, err, advice)
	}
}

func TestTheParameterLeverage(t *testing.T) {
	for spec, want := range map[string]float64{
		"olmar:leverage=2,window=3": 2, "olmar:window=3,leverage=150%": 1.5, "mix:of=eg+olmar:window=3,leverage=2": 2, "best-stock:leverage=3x": 3,
		"crp:A=50%,leverage=50%": 0, "weights:file=w.csv,leverage=2": 2,
	} {
		expect.Near(t, spec, must(strategy.Parse(spec)).Leverage, want, 0)
	}
	for spec, advice := range map[string]string{
		"ucrp:leverage=150": "1.5 or 150%", "ucrp:leverage=0": "above 0", "crp:A=150%": "add cash=-50%", "crp:A=60%": "add cash=40%",
		"mix:of=ucrp:leverage=2+eg": "leverage", "mix:of=eg+crp:A=2,B=-1": "cannot be a member",
	} {
		_, err := strategy.Parse(spec)
		expect.Error(t, err, advice)
	}
}

// Cover, Universal Portfolios (1991), gives 262.40 for these weights on margin.
func TestCoversExampleOnMargin(t *testing.T) {
	m := must(data.Load(t.Context(), []string{testmarket.Real(t, "classic/nyse-o.csv")}, data.Options{Assets: []string{"comme", "kinar"}}))
	b := must(portfolio.New(t.Context(), m, portfolio.Settings{BorrowSpread: math.Pow(1.000233, m.PeriodsPerYear) - 1}))
	run := must(b.Run(t.Context(), must(strategy.Parse("crp:comme=120%,kinar=50%,cash=-70%"))))
	expect.Near(t, "the wealth", math.Round(100*math.Exp(run.LogWealth)), 26240, 0)
}

func ExampleIsSigned() {
	fmt.Println(portfolio.IsSigned(must(strategy.Parse("crp:A=130%,B=-30%")).Strategy), portfolio.IsSigned(must(strategy.Parse("ucrp")).Strategy))
	// Output: true false
}

func TestOrdersThatBorrowAndSellShort(t *testing.T) {
	m := must(data.New([]string{"A", "B"}, []float64{1, 1}))
	m.Listings[0].Price, m.Listings[1].Price = 70, 40
	b := must(portfolio.New(t.Context(), m, portfolio.Settings{Fee: 0.01}))
	run := must(b.Run(t.Context(), must(strategy.Parse("crp:A=150%,B=-30%,cash=-20%"))))
	for name, c := range map[string]struct {
		held    data.Holdings
		options portfolio.OrderOptions
		want    []float64 // the orders for A and B, and the cash after them
	}{
		// Trades of 18,000 cost 180, which leaves 10,000.
		"from cash": {data.Holdings{Values: []float64{0, 0}, Uninvested: 10180}, portfolio.OrderOptions{}, []float64{15000, -3000, -2000}},
		"on target": {data.Holdings{Values: []float64{15000, -3000}, Uninvested: -2000}, portfolio.OrderOptions{}, []float64{0, 0, -2000}},
		// 214 shares of A are 20 short of the target. B takes exactly 75.
		"in whole shares": {data.Holdings{Values: []float64{0, 0}, Uninvested: 10180}, portfolio.OrderOptions{WholeShares: true}, []float64{14980, -3000, -1979.8}},
		// Without the short sale, the same debt pays for less of A.
		"without small orders": {data.Holdings{Values: []float64{0, 0}, Uninvested: 10180}, portfolio.OrderOptions{MinTrade: 5000}, []float64{12180 / 1.01, 0, -2000}},
	} {
		ticket := must(b.TicketWith(run, c.held, c.options))
		expect.AllNear(t, name, []float64{ticket.Orders[0].Value, ticket.Orders[1].Value, ticket.Cash}, c.want, 1e-9)
	}
	_, err := b.TicketWith(run, data.Holdings{Values: []float64{100, 0}, Uninvested: -100}, portfolio.OrderOptions{})
	expect.Error(t, err, "worth more than what is owed")
}
