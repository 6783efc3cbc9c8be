package cashflow_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
)

// follow pays each flow before each year of the path, and returns the withdrawals too.
func follow(plan cashflow.Plan, path cashflow.Path) (outcome cashflow.Outcome, withdrawals []float64) {
	years := timeline.Even(float64(len(path.Growth)), 1)
	each := cashflow.Timing{Window: cashflow.Span{To: years.Periods}, Payments: years.AtRate(1)}
	table := cashflow.NewTimetable(years, plan.Flows, slices.Repeat([]cashflow.Timing{each}, len(plan.Flows)))
	account := cashflow.Account{Plan: plan}
	account.OnPayment = func(paid cashflow.Payment) { withdrawals = append(withdrawals, paid.Withdrawal) }
	return account.Follow(table, path), withdrawals
}

func yearly(kind cashflow.Kind, amount float64) []cashflow.Flow {
	return []cashflow.Flow{{Kind: kind, Amount: amount, PerYear: 1}}
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

func TestPlansWorkedByHand(t *testing.T) {
	flat, doubling := []float64{1, 1, 1, 1}, []float64{1, 2, 4, 8}
	rails := cashflow.Guardrails{Width: 0.2, Step: 0.1}
	for _, c := range []struct {
		name        string
		plan        cashflow.Plan
		path        cashflow.Path
		withdrawals []float64
		final       float64
		depleted    int
	}{
		{
			"the money runs out", cashflow.Plan{Start: 100, Flows: yearly(cashflow.Withdrawal, 40)},
			cashflow.Path{Growth: []float64{1, 1, 1}, Prices: flat}, []float64{40, 40, 20}, 0, 2,
		},
		{
			"a withdrawal rises with prices", cashflow.Plan{Start: 100, Flows: yearly(cashflow.Withdrawal, 10)},
			cashflow.Path{Growth: []float64{1, 1, 1}, Prices: doubling}, []float64{10, 20, 40}, 30, -1,
		},
		{
			"the floor rises with prices", cashflow.Plan{Start: 100, Floor: 8, Flows: yearly(cashflow.Share, 0.1)},
			cashflow.Path{Growth: []float64{1, 1, 1}, Prices: doubling}, []float64{10, 16, 32}, 42, -1,
		},
		{
			// The balance keeps up with prices at first, so 10 of 100 is still the rate. Then it halves in real terms.
			"guardrails look at real money", cashflow.Plan{Start: 100, Guardrails: rails, Flows: yearly(cashflow.Withdrawal, 10)},
			cashflow.Path{Growth: []float64{200.0 / 90, 1, 1}, Prices: doubling}, []float64{10, 20, 36}, 144, -1,
		},
		{
			"the first purchase has paid its fee already", cashflow.Plan{Flows: yearly(cashflow.Deposit, 100)},
			cashflow.Path{
				Growth: []float64{0.9, 1}, Prices: flat[:3], StartsInCash: true,
				Kept: slices.Repeat([]cashflow.Kept{{Deposit: 0.9, Sale: 0.9}}, 2),
			},
			[]float64{0, 0}, 180, -1,
		},
	} {
		outcome, withdrawals := follow(c.plan, c.path)
		if !slices.EqualFunc(withdrawals, c.withdrawals, near) || !near(outcome.Final, c.final) || outcome.Depleted != c.depleted {
			t.Errorf("%s: took %v, and ended as %+v", c.name, withdrawals, outcome)
		}
	}
}

func TestTheSafeRateJustEmptiesTheAccount(t *testing.T) {
	// From 1, take 2/3. The third that is left doubles, and pays the second 2/3.
	plan := cashflow.Plan{Start: 1, Flows: yearly(cashflow.SafeRate, 0)}
	outcome, _ := follow(plan, cashflow.Path{Growth: []float64{2, 1}, Prices: []float64{1, 1, 1}})
	if !near(outcome.SafeRate, 2.0/3) {
		t.Errorf("the safe rate is %v", outcome.SafeRate)
	}
}
