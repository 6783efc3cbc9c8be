package portfolio_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// byMonth dates a market from January 2000.
func byMonth(m *data.Market) *data.Market {
	m.PeriodsPerYear = 12
	for t := range m.Periods() {
		m.Dates = append(m.Dates, time.Date(2000, time.Month(t+2), 0, 0, 0, 0, 0, time.UTC))
	}
	return m
}

func TestWithoutFlowsTheMoneyWeightedReturnIsTheCAGR(t *testing.T) {
	m := byMonth(market(t, 3, testmarket.Noise(1, 100, 3, 0.05)...))
	_, r := run(t, m, "ucrp", portfolio.Settings{Fee: 0.01, Plan: &portfolio.Plan{Start: 500}})
	expect.Near(t, "the return", r.Money.Return, r.CAGR, 1e-10)
	expect.Near(t, "the balance", r.Money.Final, 500*math.Exp(r.LogWealth), 1e-10)
}

func TestAnAnnuityMatchesItsClosedForm(t *testing.T) {
	m := byMonth(market(t, 1, slices.Repeat([]float64{1.01}, 121)...))
	_, r := run(t, m, "bah", portfolio.Settings{Plan: &portfolio.Plan{Deposit: portfolio.Flow{Amount: 100, Every: schedule(t, "month")}}})
	expect.Near(t, "120 payments in advance at 1%", r.Money.Final, 23233.9076, 1e-8) // 100 · 1.01 · (1.01¹²⁰ − 1)/0.01
	expect.Near(t, "the deposits", r.Money.Deposited, 12000, 0)
	expect.Near(t, "the return", r.Money.Return, 0.12682503, 1e-7) // 1.01¹² − 1
}

func TestFlowsPayTheFeeOnWhatIsNotCash(t *testing.T) {
	// The first purchase leaves 1,050/1.05 = 1,000, half in cash. Each flow of 105 or 95 then moves 100.
	m := byMonth(market(t, 1, 1, 1, 1)).WithCash(0)
	settings := portfolio.Settings{Fee: 0.1, Plan: &portfolio.Plan{Start: 1050, Deposit: portfolio.Flow{Amount: 105}}}
	_, r := run(t, m, "ucrp", settings)
	expect.AllNear(t, "with deposits", r.Money.Balances, []float64{1000, 1100, 1200}, 1e-12)
	settings.Plan = &portfolio.Plan{Start: 1050, Withdrawal: portfolio.Flow{Amount: 95}}
	_, r = run(t, m, "ucrp", settings)
	expect.AllNear(t, "with withdrawals", r.Money.Balances, []float64{1000, 900, 800}, 1e-12)
}

func TestAWithdrawalTakesWhatThereIs(t *testing.T) {
	m := byMonth(market(t, 1, 1, 1, 1, 1, 2))
	_, r := run(t, m, "bah", portfolio.Settings{Plan: &portfolio.Plan{Start: 100, Withdrawal: portfolio.Flow{Amount: 40}}})
	expect.AllNear(t, "the balances", r.Money.Balances, []float64{100, 60, 20, 0, 0}, 1e-12)
	expect.AllNear(t, "withdrawn, depleted and return", []float64{r.Money.Withdrawn, float64(r.Money.Depleted), r.Money.Return}, []float64{100, 3, 0}, 1e-9)
}

func TestTheSafeRateLastsFromEveryStartAndMoreDoesNot(t *testing.T) {
	m := byMonth(market(t, 2, testmarket.Noise(2, 300, 2, 0.05)...))
	for unit, perYear := range map[string]float64{"month": 12, "quarter": 4, "year": 1, "6": 2} {
		replays := func(rate float64) *portfolio.Replays {
			withdrawal := portfolio.Flow{Amount: 1000 * rate / perYear, Every: schedule(t, unit)}
			_, r := run(t, m, "ucrp", portfolio.Settings{Fee: 0.01, Plan: &portfolio.Plan{Start: 1000, Withdrawal: withdrawal, Inflation: m.Steady(0.03), Horizon: 10}})
			return r.Replays
		}
		safe := replays(0.04).Tightest.SafeRate
		expect.Near(t, unit+": the share that lasted at the safe rate", replays(safe).Lasted, 1, 0)
		expect.Near(t, unit+": the share just above it", replays(safe*1.00001).Lasted, 180.0/181, 1e-12)
		expect.Near(t, "independent stretches", float64(replays(safe).Independent), 2, 0)
	}
}

func TestInAFlatMarketTheSafeRateIsOneOverTheYears(t *testing.T) {
	m := byMonth(market(t, 1, slices.Repeat([]float64{1}, 70)...))
	share := portfolio.Flow{Amount: 0.5, Every: schedule(t, "year")}
	_, r := run(t, m, "bah", portfolio.Settings{Plan: &portfolio.Plan{Start: 64, WithdrawalShare: share, Horizon: 5}})
	expect.Near(t, "the safe rate", r.Replays.Tightest.SafeRate, 0.2, 1e-12)
	expect.Near(t, "the fifth half of 64", r.Replays.LowestWithdrawal, 2, 1e-12)
}

func TestRollingReturnsByHand(t *testing.T) {
	m := market(t, 1, 1.1, 0.8, 1.25, 1.331)
	m.PeriodsPerYear = 1
	b, r := run(t, m, "bah", portfolio.Settings{})
	var got []float64
	for _, w := range b.RollingReturns(r) {
		got = append(got, float64(w.Years), w.Worst, w.Median, w.Best)
	}
	expect.AllNear(t, "the windows", got, []float64{1, -0.2, 0.175, 0.331, 3, 0.03228012, 0.06614006, 0.1}, 1e-7)
}

func TestBands(t *testing.T) {
	// A drifts to 54.5%, and then to 64.3% of the wealth.
	m := market(t, 2, 1.2, 1, 1.5, 1, 1, 1)
	for band, want := range map[portfolio.Band][]float64{
		{}: {0.5, 0.5, 0.5}, {Points: 0.04}: {0.5, 0.5, 0.5}, {Points: 0.05}: {0.5, 6.0 / 11, 0.5},
		{Points: 0.2}: {0.5, 6.0 / 11, 9.0 / 14}, {Points: 0.2, Relative: 0.25}: {0.5, 6.0 / 11, 0.5},
	} {
		_, r := run(t, m, "ucrp", portfolio.Settings{Band: band})
		expect.AllNear(t, band.String(), []float64{r.Weights[0].Weights[0], r.Weights[1].Weights[0], r.Weights[2].Weights[0]}, want, 1e-12)
	}
}

func TestOrdersGoByTheUsersOwnDistanceFromTheTarget(t *testing.T) {
	b, r := run(t, market(t, 2, 1.1, 1), "ucrp", portfolio.Settings{Band: portfolio.Band{Points: 0.05}})
	for held, want := range map[float64]float64{53: 0, 60: -10} {
		ticket, err := b.TicketWith(r, data.Holdings{Values: []float64{held, 100 - held}}, portfolio.OrderOptions{})
		expect.NoError(t, err)
		expect.Near(t, "the order", ticket.Orders[0].Value, want, 1e-12)
	}
}

func TestADelayTradesOnOlderTargets(t *testing.T) {
	m := market(t, 3, testmarket.Noise(3, 12, 3, 0.1)...)
	_, prompt := run(t, m, "olmar", portfolio.Settings{})
	_, late := run(t, m, "olmar", portfolio.Settings{Delay: 2})
	for period, row := range late.Weights {
		expect.AllNear(t, "the weights", row.Weights, prompt.Weights[max(0, period-2)].Weights, 1e-12)
	}
	expect.AllNear(t, "the coming weights", late.Next, prompt.Weights[10].Weights, 1e-12)
}

func TestAnEntrysOwnTermsAreThoseOfARunOfItsOwn(t *testing.T) {
	m := market(t, 3, testmarket.Noise(4, 40, 3, 0.1)...)
	terms := portfolio.Terms{Fee: 0.01, Rebalance: schedule(t, "3"), Band: portfolio.Band{Points: 0.1}, Delay: 1}
	_, alone := run(t, m, "eg:eta=3", portfolio.Settings{}.With(terms))
	b, _ := run(t, m, "bah", portfolio.Settings{})
	entry, err := strategy.Parse("eg:eta=3")
	expect.NoError(t, err)
	entry.Terms = &terms
	r, err := b.Run(t.Context(), entry)
	expect.NoError(t, err)
	expect.AllNear(t, "the path", r.Path, alone.Path, 0)
	expect.AtMost(t, "the net regret", r.NetRegret, r.NetRegretBound, 1e-9)
}

func TestARateSeriesFeedsTheMetrics(t *testing.T) {
	// The excess returns are 2%, −2% and 6%: a mean of 2%, and a deviation of 4%.
	m := market(t, 1, 1.03, 1.01, 1.08)
	m.PeriodsPerYear = 1
	_, r := run(t, m, "bah", portfolio.Settings{RiskFreeSeries: &data.Series{Growth: []float64{1.01, 1.03, 1.02}}})
	expect.AllNear(t, "Sharpe and Sortino", []float64{r.Sharpe, r.Sortino}, []float64{0.5, math.Sqrt(3)}, 1e-12)
	_, err := portfolio.New(t.Context(), m, portfolio.Settings{RiskFreeSeries: &data.Series{Growth: []float64{1}}})
	expect.Error(t, err, "each of the 3 periods")
}
