package portfolio_test

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

func TestOnConstantReturnsEveryFutureIsTheRun(t *testing.T) {
	undated := market(t, 1, slices.Repeat([]float64{1.0002}, 10*252)...)
	undated.PeriodsPerYear = 252
	for unit, m := range map[string]*data.Market{
		"year": byYear(t, slices.Repeat([]float64{1.05}, 10)...), "quarter": byMonth(market(t, 1, slices.Repeat([]float64{1.004}, 120)...)), "63": undated,
	} {
		later := portfolio.DatedFlow{Flow: every(t, unit, 0.04), From: portfolio.Moment{Year: 4}, OfBalance: true}
		for _, plan := range []portfolio.Plan{
			{Withdrawal: every(t, unit, 20)},
			{WithdrawalShare: every(t, unit, 0.03), Floor: 30, Ceiling: 100},
			{Guardrails: portfolio.Guardrails{Width: 0.05, Step: 0.1}, More: &portfolio.Flows{
				Deposits:    []portfolio.DatedFlow{{Flow: every(t, unit, 50), Until: portfolio.Moment{Year: 3}}, onceInYear(6, 300)},
				Withdrawals: []portfolio.DatedFlow{later},
			}},
		} {
			plan.Start, plan.Inflation, plan.FirstPayment, plan.Horizon, plan.Paths = 1000, m.Steady(0.03), portfolio.PayNow, 10, 50
			_, r := run(t, m, "bah", portfolio.Settings{Plan: &plan})
			money, replay, p := r.Money, r.Replays.Worst, r.Money.Projection
			expect.AllNear(t, unit+": the ends", []float64{p.Final.P10, p.Final.P90, replay.RealFinal}, slices.Repeat([]float64{money.RealFinal}, 3), 1e-10)
			expect.AllNear(t, unit+": the leanest years", []float64{p.LeastSpending.P50, replay.LeastSpending}, slices.Repeat([]float64{money.LeastSpending}, 2), 1e-10)
			expect.AllNear(t, unit+": the safe rate, the history and the share", []float64{p.SafeRate, p.History, p.Lasted}, []float64{replay.SafeRate, 10, 1}, 1e-10)
		}
	}
}

func TestFuturesOfTwoYearsByHand(t *testing.T) {
	// The first year is either. The second is the other with a chance of 1/2 + 1/4, so two bad years come one time in 8.
	// Only then, with 0.5·(0.5·70 − 30) left, can the third withdrawal not be met.
	plan := portfolio.Plan{Start: 100, Withdrawal: every(t, "year", 30), Horizon: 3, Paths: 20_000}
	p := followed(t, byYear(t, 0.5, 8), plan).Projection
	expect.AllNear(t, "the share that lasts by year", []float64{p.Years[0].Lasted, p.Years[1].Lasted, p.Lasted}, []float64{1, 1, 7.0 / 8}, 0.01)
	expect.AllNear(t, "the first year's ends", []float64{p.Years[0].Balance.P25, p.Years[0].Balance.P75}, []float64{35, 560}, 1e-12)
	expect.Near(t, "the safe rate, which is that of two bad years", p.SafeRate, 1.0/(1+2+4), 1e-12)
}

func TestInflationIsDrawnWithItsReturns(t *testing.T) {
	growth := testmarket.Noise(6, 60, 1, 0.05)
	p := followed(t, byMonth(market(t, 1, growth...)), portfolio.Plan{Start: 100, Inflation: &data.Series{Growth: growth}, Horizon: 20, Paths: 100}).Projection
	expect.AllNear(t, "an asset that follows prices", []float64{p.Final.P10, p.Final.P90}, []float64{100, 100}, 1e-10)
}

func TestFuturesAreOfWholeMonths(t *testing.T) {
	// The asset only moves in the broken months, December 2019 and February 2021.
	relatives := ones(305)
	relatives[0], relatives[304] = 2, 2
	m := byWeekday(market(t, 1, relatives...), dayOf(2019, 12, 16))
	p := followed(t, m, portfolio.Plan{Deposit: every(t, "week", 1), Horizon: 3, Paths: 100}).Projection
	expect.AllNear(t, "the history, and three years of weekly deposits", []float64{p.History, p.Final.P10, p.Final.P90}, []float64{13.0 / 12, 156, 156}, 1e-12)
}

func TestTheSafeRateLastsIn95PercentOfTheFutures(t *testing.T) {
	m := byMonth(market(t, 2, testmarket.Noise(2, 300, 2, 0.05)...))
	project := func(rate float64) *portfolio.Projection {
		plan := &portfolio.Plan{Start: 1200, Withdrawal: every(t, "month", 100*rate), Inflation: m.Steady(0.03), Horizon: 30, Paths: 1000}
		_, r := run(t, m, "ucrp", portfolio.Settings{Fee: 0.01, Plan: plan})
		return r.Money.Projection
	}
	safe := project(0.04).SafeRate
	expect.AllNear(t, "at the rate, and just above", []float64{project(safe).Lasted, project(safe * 1.00001).Lasted}, []float64{0.95, 0.949}, 1e-12)
}

func TestTheDrawsDependOnlyOnTheSeed(t *testing.T) {
	m := byMonth(market(t, 1, testmarket.Noise(7, 100, 1, 0.05)...))
	project := func(spec string, seed uint64, cores int) *portfolio.Projection {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		_, r := run(t, m, spec, portfolio.Settings{Seed: seed, Plan: &portfolio.Plan{Start: 100, Withdrawal: every(t, "year", 5), Horizon: 10, Paths: 2100}})
		return r.Money.Projection
	}
	first := project("bah", 1, 1)
	if !reflect.DeepEqual(project("bah", 1, 5), first) {
		t.Error("the futures depend on the number of cores")
	}
	expect.Near(t, "another row with the same returns", project("ucrp", 1, 1).Final.P50, first.Final.P50, 1e-10)
	if project("bah", 2, 1).Final == first.Final {
		t.Error("the futures ignore the seed")
	}
	if project("bcrp", 1, 1) != nil {
		t.Error("a run in hindsight has futures")
	}
}

func BenchmarkFutures(b *testing.B) {
	m, err := data.New([]string{"A"}, testmarket.Noise(1, 5000, 1, 0.01))
	expect.NoError(b, err)
	m.PeriodsPerYear = 252
	monthly, err := portfolio.ParseSchedule("21")
	expect.NoError(b, err)
	entry, err := strategy.Parse("bah")
	expect.NoError(b, err)
	for _, paths := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(paths), func(b *testing.B) {
			plan := &portfolio.Plan{Start: 1200, Withdrawal: portfolio.Flow{Amount: 4, Every: monthly}, Horizon: 30, Paths: paths}
			backtest, err := portfolio.New(b.Context(), m, portfolio.Settings{Plan: plan, NoBenchmark: true})
			expect.NoError(b, err)
			b.ReportAllocs()
			for b.Loop() {
				_, err := backtest.Run(b.Context(), entry)
				expect.NoError(b, err)
			}
		})
	}
}
