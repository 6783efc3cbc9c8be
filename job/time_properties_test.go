package job_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/job"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/portfolio/strategy"
)

// ignoresHowPeriodsAreDated dates the same weeks by Monday and by Friday, or the same months by
// their first and their last day.
func ignoresHowPeriodsAreDated(t *testing.T, c *trial, _ *job.Result) {
	t.Helper()
	closing, opening := c.prices.byWeek()
	if c.periodsLastAMonth() && c.chance(0.5) {
		closing, opening = c.prices.byMonth()
	}
	spec := c.quick()
	spec.From, spec.To, spec.MaxVolatility = "", "", "" // the first two go by the dates as written
	benchmarks := []string{spec.Benchmark, spec.Benchmark}
	if c.chance(0.5) {
		benchmarks = []string{ // each is dated unlike its market
			c.write("opening-A.csv", opening.alone(0).String()), c.write("closing-A.csv", closing.alone(0).String()),
		}
	}
	var all [][]float64
	for k, p := range []prices{closing, opening} {
		spec.Files, spec.Benchmark = []string{c.write("dated.csv", p.String())}, benchmarks[k]
		result, err := job.Run(t.Context(), spec)
		if c.isRefusal(err) {
			return
		}
		expect.NoError(t, err)
		all = append(all, numbersIn(t, result))
	}
	expect.AllNear(t, "the figures, with each period dated by its first day", all[1], all[0], 1e-9)
}

// numbersIn lists the numbers of a result's JSON in their order, but for the timings.
func numbersIn(t *testing.T, r *job.Result) (numbers []float64) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(written(t, r.Report.WriteJSON)))
	isTiming := false
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		if number, ok := token.(float64); ok && !isTiming {
			numbers = append(numbers, number)
		}
		isTiming = token == "seconds"
	}
	return numbers
}

// paysAlikeAtEachFrequency runs the trial's regular payments, and a debt, on flat prices with holidays.
func paysAlikeAtEachFrequency(t *testing.T, c *trial, _ *job.Result) {
	t.Helper()
	flat := prices{order: []int{0}}
	start := time.Date(2010, 12, 31, 0, 0, 0, 0, time.UTC) // it ends a week, a month, a quarter and a year
	for day := range 740 + c.random.IntN(400) {
		date := start.AddDate(0, 0, day)
		if isHoliday := day > 0 && day%11 == 0; !isWeekend(date) && !isHoliday {
			flat.dates, flat.rows = append(flat.dates, date), append(flat.rows, []float64{100})
		}
	}
	unit := c.random.IntN(len(calendarUnits))
	spec := job.Spec{
		Files: []string{c.write("flat.csv", flat.String())}, Kind: "prices", NoReport: true,
		Strategies: []string{"bah", "bah:leverage=2"}, BorrowSpread: "10%",
		Deposit: []string{"100/" + calendarUnits[unit]}, FirstPayment: c.spec.FirstPayment,
	}
	daily := run(t, spec).Runs
	for k, noun := range calendarUnits {
		spec.Frequency = noun + "ly"
		if k > unit {
			spec.Deposit = nil
		}
		coarse := run(t, spec).Runs
		if k <= unit {
			change := math.Abs(coarse[0].Money.Deposited - daily[0].Money.Deposited)
			expect.AtMost(t, "the change in the deposits, "+spec.Frequency, change, 100, 0)
		}
		got, want := math.Exp(coarse[1].LogWealth), math.Exp(daily[1].LogWealth)
		expect.Near(t, "the wealth after a debt, "+spec.Frequency, got, want, 0.005)
	}
}

func typedWeightsIgnoreCash(t *testing.T, c *trial, _ *job.Result) {
	t.Helper()
	spec := c.only(c.oneOf("crp:A=90%,cash=10%", "crp:A=50%,B=45%,cash=5%", "crp:A=70%,C=30%", "crp:A=110%,cash=-10%"))
	spec.Band, spec.MaxVolatility = c.oneOf(spec.Band, "50%,5%"), ""
	spec.Cash, spec.MaxLeverage, spec.MaxShort = false, "", ""
	without := run(t, spec).Runs[0]
	spec.Cash = true
	with := run(t, spec).Runs[0]
	expect.AllNear(t, "the path with an asset for cash", with.Path, without.Path, 1e-11)
	expect.Near(t, "the turnover with an asset for cash", with.Turnover, without.Turnover, 1e-9)
}

// inflationEqualsDeflatedReturns follows the plan again, without inflation, on a row's real returns.
func inflationEqualsDeflatedReturns(t *testing.T, c *trial, r *job.Result) {
	t.Helper()
	if r.Runs[0].Money == nil {
		return
	}
	spec := c.only("ucrp")
	spec.Fee, spec.Inflation = "", "9%"
	nominal := run(t, spec)
	row, plan := nominal.Runs[0], *nominal.Backtest.SettingsUsed().Plan
	market := *nominal.Market
	market.Assets, market.Listings = []string{"Real"}, []data.Listing{{To: len(row.Returns)}}
	market.Relatives, market.Halts, market.Cash = nil, nil, false
	for period, growth := range plan.Inflation.Growth {
		market.Relatives = append(market.Relatives, (1+row.Returns[period])/growth)
	}
	plan.Inflation = nil
	b, err := portfolio.New(t.Context(), &market, portfolio.Settings{Plan: &plan, Seed: spec.Seed})
	expect.NoError(t, err)
	deflated, err := b.Run(t.Context(), strategy.Asset("Real"))
	expect.NoError(t, err)
	got, want := realFigures(deflated, deflated.Money.Final), realFigures(row, row.Money.RealFinal)
	expect.AllNear(t, "the plan on real returns", got, want, 1e-8)
}

// realFigures are a plan's figures that are in the money of the start.
func realFigures(r *portfolio.Run, final float64) []float64 {
	figures := []float64{final, float64(r.Money.Depleted), r.Money.LeastSpending, r.Money.MedianSpending}
	if all := r.Replays; all != nil {
		figures = append(figures, all.Lasted, all.MedianFinal, all.LeastSpending, all.Tightest.SafeRate)
	}
	if p := r.Money.Projection; p != nil {
		figures = append(figures, p.Lasted, p.Final.P50, p.LeastSpending.P50, p.SafeRate)
	}
	return figures
}

// byWeek has the prices of each Friday, dated by that and by its Monday.
func (p prices) byWeek() (fridays, mondays prices) {
	return p.sampled(func(t int) (last, first time.Time, closes bool) {
		return p.dates[t], p.dates[t].AddDate(0, 0, -4), p.dates[t].Weekday() == time.Friday
	})
}

// byMonth has the last prices of each whole month, dated by its last day and by its first.
func (p prices) byMonth() (lastDays, firstDays prices) {
	return p.sampled(func(t int) (last, first time.Time, closes bool) {
		first = p.dates[t].AddDate(0, 0, 1-p.dates[t].Day())
		return first.AddDate(0, 1, -1), first, t+1 < len(p.dates) && p.dates[t+1].Month() != first.Month()
	})
}

func (p prices) sampled(unitOf func(t int) (last, first time.Time, closes bool)) (byLast, byFirst prices) {
	byLast.order, byFirst.order = p.order, p.order
	for t, row := range p.rows {
		if last, first, closes := unitOf(t); closes {
			byLast.dates, byFirst.dates = append(byLast.dates, last), append(byFirst.dates, first)
			byLast.rows = append(byLast.rows, row)
		}
	}
	byFirst.rows = slices.Clone(byLast.rows)
	return byLast, byFirst
}

// alone is the prices of one asset.
func (p prices) alone(asset int) prices {
	p.order = []int{asset}
	return p
}

func isWeekend(date time.Time) bool {
	return date.Weekday() == time.Saturday || date.Weekday() == time.Sunday
}

// calendarUnits are those of payments, the shortest first.
var calendarUnits = []string{"week", "month", "quarter", "year"}

// payment is an amount and a unit, lengthened to the trial's frequency if it is shorter.
func (c *trial) payment(amount, unit string) string {
	shortest := slices.Index(calendarUnits, strings.TrimSuffix(c.spec.Frequency, "ly"))
	return fmt.Sprintf("%s/%s", amount, calendarUnits[max(shortest, slices.Index(calendarUnits, unit))])
}

func (c *trial) periodsLastAMonth() bool {
	return c.spec.Frequency != "" && c.spec.Frequency != "weekly"
}
