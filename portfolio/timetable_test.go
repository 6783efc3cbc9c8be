package portfolio_test

import (
	"testing"

	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/portfolio"
)

func TestTheFirstReplayPaysTheFeeOnce(t *testing.T) {
	plan := portfolio.Plan{Deposit: every(t, "year", 110), FirstPayment: portfolio.PayNow, Horizon: 1}
	_, r := run(t, byYear(t, 1, 1), "bah", portfolio.Settings{Fee: 0.1, Plan: &plan})
	finals := []float64{r.Replays.Starts[0].Final, r.Replays.Starts[1].Final}
	expect.AllNear(t, "what 110 buys at a fee of 10%", finals, []float64{100, 100}, 1e-12)
}

func TestAHolidayLosesNoWeeklyPayment(t *testing.T) {
	m := market(t, 1, ones(4)...)
	m.PeriodsPerYear = 52
	m.Dates = append(m.Dates, dayOf(2020, 3, 27), dayOf(2020, 4, 3), dayOf(2020, 4, 9), dayOf(2020, 4, 17))
	plan := portfolio.Plan{Deposit: every(t, "week", 100), FirstPayment: portfolio.PayNow}
	_, r := run(t, m, "bah", portfolio.Settings{Plan: &plan})
	expect.Near(t, "four weeks' deposits", r.Money.Deposited, 400, 0)
}
