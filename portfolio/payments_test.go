package portfolio_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/testing/expect"
	"github.com/bsm-backtest/backtest/internal/testing/testmarket"
	"github.com/bsm-backtest/backtest/portfolio"
)

func dayOf(year int, month time.Month, day int) time.Time {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// byYear is a market of one asset, whose periods are the years from 2000.
func byYear(t *testing.T, relatives ...float64) *data.Market {
	t.Helper()
	m := market(t, 1, relatives...)
	m.PeriodsPerYear = 1
	for k := range relatives {
		m.Dates = append(m.Dates, dayOf(2000+k, 12, 31))
	}
	return m
}

// byWeekday dates a market with every weekday from a day on.
func byWeekday(m *data.Market, date time.Time) *data.Market {
	m.PeriodsPerYear = 261
	for ; len(m.Dates) < m.Periods(); date = date.AddDate(0, 0, 1) {
		if date.Weekday() != time.Saturday && date.Weekday() != time.Sunday {
			m.Dates = append(m.Dates, date)
		}
	}
	return m
}

func ones(periods int) []float64 { return slices.Repeat([]float64{1}, periods) }

func every(t *testing.T, unit string, amount float64) portfolio.Flow {
	t.Helper()
	return portfolio.Flow{Amount: amount, Every: schedule(t, unit)}
}

func onceInYear(year int, amount float64) portfolio.DatedFlow {
	return portfolio.DatedFlow{Flow: portfolio.Flow{Amount: amount}, From: portfolio.Moment{Year: year}, Once: true}
}

func followed(t *testing.T, m *data.Market, plan portfolio.Plan) *portfolio.Money {
	t.Helper()
	_, r := run(t, m, "bah", portfolio.Settings{Plan: &plan})
	return r.Money
}

// withdrawals has what was taken out before each period.
func withdrawals(money *portfolio.Money) []float64 {
	all := make([]float64, len(money.Balances))
	for _, paid := range money.Payments {
		all[paid.Period] = paid.Withdrawal
	}
	return all
}

func TestWhenTheFirstPaymentsFall(t *testing.T) {
	for _, c := range []struct {
		first time.Time
		when  portfolio.FirstPayment
		unit  string
		want  string
	}{
		{dayOf(2019, 12, 16), portfolio.PayLater, "year", "2020-01-01 2021-01-01 2022-01-03"},
		{dayOf(2019, 12, 16), portfolio.PayNow, "year", "2019-12-16 2020-12-16 2021-12-16"},
		{dayOf(2019, 12, 31), portfolio.PayNow, "month", "2019-12-31 2020-01-31 2020-03-02 2020-03-31 2020-04-30 2020-06-01"},
		{dayOf(2019, 12, 16), portfolio.PayNow, "quarter", "2019-12-16 2020-03-16 2020-06-16"},
		{dayOf(2019, 12, 18), portfolio.PayNow, "week", "2019-12-18 2019-12-25 2020-01-01"},
		{dayOf(2020, 1, 2), portfolio.PayNow, "month", "2020-01-02 2020-02-03 2020-03-02 2020-04-01"},
		{dayOf(2019, 12, 16), portfolio.DepositNow, "year", "2020-01-01 2021-01-01"},
	} {
		m := byWeekday(market(t, 1, ones(600)...), c.first)
		var dates []string
		for _, paid := range followed(t, m, portfolio.Plan{Start: 1000, Withdrawal: every(t, c.unit, 1), FirstPayment: c.when}).Payments {
			dates = append(dates, m.Label(paid.Period))
		}
		if got := strings.Join(dates, " "); !strings.HasPrefix(got, c.want) {
			t.Errorf("each %s: paid on %.80s, want %s", c.unit, got, c.want)
		}
	}
}

func TestTwelveDepositsFromNothing(t *testing.T) {
	money := followed(t, byMonth(market(t, 1, ones(12)...)), portfolio.Plan{Deposit: every(t, "month", 250), FirstPayment: portfolio.DepositNow})
	expect.AllNear(t, "paid in, and when first", []float64{money.Deposited, float64(money.FirstPayment)}, []float64{3000, 0}, 0)
}

func TestADepositAtOncePaysTheFeeOnce(t *testing.T) {
	plan := &portfolio.Plan{Deposit: every(t, "month", 110), FirstPayment: portfolio.PayNow}
	_, r := run(t, byMonth(market(t, 1, 1, 1)), "bah", portfolio.Settings{Fee: 0.1, Plan: plan})
	expect.AllNear(t, "the balances", r.Money.Balances, []float64{100, 200}, 1e-12)
}

func TestALifeByHand(t *testing.T) {
	// Prices double each year, and the asset triples. In the money of the start it makes 50%:
	// (100 + 100)·1.5 = 300, (300 + 100 + 200)·1.5 = 900, (900 − 10% − 10)·1.5 = 1,200, (1,200 − 90)·1.5 = 1,665.
	m := byYear(t, 3, 3, 3, 3)
	money := followed(t, m, portfolio.Plan{Start: 100, Inflation: m.Steady(1), FirstPayment: portfolio.PayNow, More: &portfolio.Flows{
		Deposits: []portfolio.DatedFlow{{Flow: every(t, "year", 100), Until: portfolio.Moment{Date: dayOf(2001, 12, 31)}}, onceInYear(2, 200)},
		Withdrawals: []portfolio.DatedFlow{
			{Flow: every(t, "year", 0.1), From: portfolio.Moment{Date: dayOf(2002, 1, 1)}, OfBalance: true},
			{Flow: every(t, "year", 10), From: portfolio.Moment{Year: 3}, Until: portfolio.Moment{Year: 3}},
		},
	}})
	expect.AllNear(t, "the balances", money.Balances, []float64{2 * 300, 4 * 900, 8 * 1200, 16 * 1665}, 1e-12)
	expect.AllNear(t, "the least and the median spending", []float64{money.LeastSpending, money.MedianSpending}, []float64{90, 95}, 1e-12)
}

func TestAFlowThatIsSplitInTwoPaysTheSame(t *testing.T) {
	m := byWeekday(market(t, 1, testmarket.Noise(1, 900, 1, 0.01)...), dayOf(2019, 7, 17))
	for _, when := range []portfolio.FirstPayment{portfolio.PayLater, portfolio.PayNow} {
		for _, flow := range []portfolio.Flow{every(t, "week", 1), every(t, "month", 5), every(t, "year", 50), every(t, "10", 2)} {
			want := followed(t, m, portfolio.Plan{Start: 1000, Withdrawal: flow, FirstPayment: when}).Balances
			for _, cut := range [][2]portfolio.Moment{{{Year: 1}, {Year: 2}}, {{Date: dayOf(2020, 3, 31)}, {Date: dayOf(2020, 4, 1)}}} {
				parts := &portfolio.Flows{Withdrawals: []portfolio.DatedFlow{{Flow: flow, Until: cut[0]}, {Flow: flow, From: cut[1]}}}
				expect.AllNear(t, flow.Every.String(), followed(t, m, portfolio.Plan{Start: 1000, More: parts, FirstPayment: when}).Balances, want, 0)
			}
		}
	}
}

func TestAPlanAtZeroWaitsForItsDeposit(t *testing.T) {
	flows := &portfolio.Flows{
		Deposits: []portfolio.DatedFlow{onceInYear(2, 100), onceInYear(4, 50)}, Withdrawals: []portfolio.DatedFlow{onceInYear(3, 100), onceInYear(5, 51)},
	}
	money := followed(t, byYear(t, ones(6)...), portfolio.Plan{More: flows})
	expect.AllNear(t, "the balances", money.Balances, []float64{0, 100, 0, 50, 0, 0}, 0)
	expect.Near(t, "when it ran out", float64(money.Depleted), 4, 0)
}

func TestAPaymentOutsideTheDataIsNotMade(t *testing.T) {
	m := byYear(t, 1, 1)
	in := func(year int) portfolio.DatedFlow {
		return portfolio.DatedFlow{
			Flow: portfolio.Flow{Amount: float64(year)}, From: portfolio.Moment{Date: dayOf(year, 1, 1)}, Until: portfolio.Moment{Date: dayOf(year, 12, 31)}, Once: true,
		}
	}
	plan := portfolio.Plan{More: &portfolio.Flows{Deposits: []portfolio.DatedFlow{in(1999), in(2000), in(2001), in(2002)}}}
	expect.AllNear(t, "the balances", followed(t, m, plan).Balances, []float64{2000, 4001}, 0)
	warnings := plan.Warnings(m)
	expect.Near(t, "the warnings", float64(len(warnings)), 2, 0)
	expect.Contains(t, strings.Join(warnings, "\n"), "`Deposit` 1999 in 1999 is never paid", "`Deposit` 2002 in 2002 is never paid")
}

func TestAFloorAndACeilingByHand(t *testing.T) {
	// A tenth of 1,000 is 100. Then of 1,800 it is 180, cut to 150; of 330 it is 33, raised to 60; and 27 cannot pay 60.
	plan := portfolio.Plan{Start: 1000, WithdrawalShare: every(t, "year", 0.1), Floor: 60, Ceiling: 150, FirstPayment: portfolio.PayNow}
	m := byYear(t, 2, 0.2, 0.1, 1, 1)
	money := followed(t, m, plan)
	expect.AllNear(t, "the withdrawals", withdrawals(money), []float64{100, 150, 60, 27, 0}, 1e-12)
	expect.AllNear(t, "depleted, least and median", []float64{float64(money.Depleted), money.LeastSpending, money.MedianSpending}, []float64{3, 0, 60}, 1e-12)

	plan.WithdrawalShare, plan.More = every(t, "year", 0.07), &portfolio.Flows{WithdrawalShares: []portfolio.DatedFlow{{Flow: every(t, "year", 0.03)}}}
	expect.AllNear(t, "with the share in two parts", withdrawals(followed(t, m, plan)), withdrawals(money), 1e-12)
}

func TestAFloorIsForAWholeYear(t *testing.T) {
	plan := portfolio.Plan{Start: 1000, WithdrawalShare: every(t, "month", 0.001), Floor: 120}
	money := followed(t, byMonth(market(t, 1, ones(30)...)), plan)
	expect.Near(t, "29 payments of 10", money.Withdrawn, 290, 1e-12)
	expect.AllNear(t, "the whole years, and the leanest", []float64{float64(len(money.Spending)), money.LeastSpending}, []float64{2, 120}, 1e-12)
}

func TestGuardrailsByHand(t *testing.T) {
	// The rails are at 8% and 12% of the balance, which is 1,000, 450, 360, 1,116, and then 1,026.9.
	// 100/450 and 90/360 are above them, 81/1,116 is below, and 89.1/1,026.9 is between.
	plan := portfolio.Plan{Start: 1000, Withdrawal: every(t, "year", 100), Guardrails: portfolio.Guardrails{Width: 0.2, Step: 0.1}, FirstPayment: portfolio.PayNow}
	m := byYear(t, 0.5, 1, 4, 1, 1)
	expect.AllNear(t, "the withdrawals", withdrawals(followed(t, m, plan)), []float64{100, 90, 81, 89.1, 89.1}, 1e-12)

	// The floor stops the second cut, and the raise then starts from it: 85/1,100 is below the rails.
	plan.Floor = 85
	expect.AllNear(t, "with a floor", withdrawals(followed(t, m, plan)), []float64{100, 90, 85, 93.5, 93.5}, 1e-12)
}

func TestGuardrailsLookOnceAYearFromWhenTheFlowBegins(t *testing.T) {
	relatives := ones(42)
	relatives[0], relatives[8] = 2, 0.5
	flow := portfolio.DatedFlow{Flow: every(t, "month", 0.005), From: portfolio.Moment{Date: dayOf(2000, 7, 1)}, OfBalance: true}
	plan := portfolio.Plan{Start: 1000, More: &portfolio.Flows{Withdrawals: []portfolio.DatedFlow{flow}}, Guardrails: portfolio.Guardrails{Width: 0.2, Step: 0.1}}
	want := slices.Concat(make([]float64, 6), slices.Repeat([]float64{10}, 12), slices.Repeat([]float64{9}, 12), slices.Repeat([]float64{8.1}, 12))
	expect.AllNear(t, "the withdrawals", withdrawals(followed(t, byMonth(market(t, 1, relatives...)), plan)), want, 1e-12)
}

func TestGuardrailsTooWideToTouchChangeNothing(t *testing.T) {
	m := byMonth(market(t, 2, testmarket.Noise(5, 200, 2, 0.05)...))
	plan := portfolio.Plan{Start: 1000, Withdrawal: every(t, "month", 2), Inflation: m.Steady(0.02), Horizon: 5, Paths: 100}
	figures := func() []float64 {
		_, r := run(t, m, "ucrp", portfolio.Settings{Fee: 0.01, Plan: &plan})
		return append(r.Money.Balances, r.Replays.MedianFinal, r.Money.Projection.Final.P10)
	}
	without := figures()
	plan.Guardrails = portfolio.Guardrails{Width: 1000, Step: 0.1}
	expect.AllNear(t, "the figures", figures(), without, 0)
}

func TestFiguresAfterInflationByHand(t *testing.T) {
	// Over prices, wealth is 1.2, 0.96, 0.768 and 1.4641, which is 1.1⁴.
	m := byYear(t, 1.5, 1, 1, 1.25*1.4641/0.768)
	money := followed(t, m, portfolio.Plan{Start: 1, Inflation: m.Steady(0.25)})
	expect.AllNear(t, "the CAGR and the drawdown", []float64{money.RealCAGR, money.RealMaxDrawdown}, []float64{0.1, -0.36}, 1e-12)
}

func TestAPlanCountsAShortLastPeriodAsItsFraction(t *testing.T) {
	// Two and a half years at 21%, of which inflation takes 10 points.
	m := byYear(t, 1.21, 1.21, 1.1)
	m.Dates[2], m.LastFraction = dayOf(2002, 7, 1), 0.5
	money := followed(t, m, portfolio.Plan{Start: 100, Deposit: every(t, "year", 50), Inflation: m.Steady(0.1), Horizon: 5, Paths: 10})
	expect.AllNear(t, "the return, the real CAGR and the history", []float64{money.Return, money.RealCAGR, money.Projection.History}, []float64{0.21, 0.1, 2}, 1e-10)
}

func TestARuinedRunEndsThePlan(t *testing.T) {
	m := market(t, 2, 2, 1, 2, 1, 0, 1, 1, 1, 1, 1)
	m.Dates, m.PeriodsPerYear = byYear(t, ones(5)...).Dates, 1
	plan := &portfolio.Plan{Start: 100, Deposit: every(t, "year", 10), WithdrawalShare: every(t, "year", 0.1), Inflation: m.Steady(0), Horizon: 2, Paths: 200}
	_, r := run(t, m, "crp:A=1", portfolio.Settings{Fee: 0.01, Plan: plan})
	money := r.Money
	expect.AllNear(t, "the run", []float64{money.Final, float64(money.Depleted), money.RealCAGR, money.RealMaxDrawdown}, []float64{0, 2, -1, -1}, 0)
	// Of the four starts, the second and the third meet the year of the ruin. The last starts afresh after it.
	expect.AllNear(t, "the replays", []float64{r.Replays.Lasted, r.Replays.Tightest.SafeRate}, []float64{0.5, 0}, 0)
	if money.Projection != nil {
		t.Error("a ruined row has drawn futures")
	}
	if math.IsNaN(r.Replays.MedianFinal + money.Withdrawn) {
		t.Error("a figure is NaN")
	}
}

func TestAPlanThatMakesNoSenseNamesItsField(t *testing.T) {
	share, dated := every(t, "year", 0.05), portfolio.DatedFlow{Flow: every(t, "year", 1), From: portfolio.Moment{Date: dayOf(2001, 1, 1)}}
	for want, plan := range map[string]portfolio.Plan{
		"`Start` must":                    {Start: math.NaN()},
		"no money":                        {},
		"`Deposit`: an amount":            {Start: 1, Deposit: every(t, "year", -1)},
		"`WithdrawShare`: a share":        {Start: 1, WithdrawalShare: every(t, "year", 1.5)},
		"`Floor` 2 is above `Ceiling` 1":  {Start: 1, WithdrawalShare: share, Floor: 2, Ceiling: 1},
		"`Ceiling` limits":                {Start: 1, Ceiling: 1},
		"`Guardrails` need":               {Start: 1, Withdrawal: share, Guardrails: portfolio.Guardrails{Width: 0.2}},
		"`FirstPayment`":                  {Start: 1, FirstPayment: 7},
		"`Paths` needs":                   {Start: 1, Paths: 10},
		"`Paths` must":                    {Start: 1, Paths: 1e9, Horizon: 1},
		"at most 200 years":               {Start: 1, Paths: 1, Horizon: 1000},
		"or draw futures with `Paths`":    {Start: 1, Horizon: 30},
		"`Withdraw`: a calendar date has": {Start: 1, Horizon: 1, More: &portfolio.Flows{Withdrawals: []portfolio.DatedFlow{dated}}},
		"`Deposit`: a moment":             {Start: 1, More: &portfolio.Flows{Deposits: []portfolio.DatedFlow{onceInYear(-1, 1)}}},
	} {
		_, err := portfolio.New(t.Context(), byYear(t, 1, 1, 1), portfolio.Settings{Plan: &plan})
		expect.Error(t, err, want)
	}
}

func TestAShortLastYearHasItsPaymentAndEndsNoReplay(t *testing.T) {
	// The price stands at 100 until 2022, and has halved by June 2023.
	const file = "Date,A\n2019-12-31,100\n2020-06-30,100\n2020-12-31,100\n2021-06-30,100\n2021-12-31,100\n2022-06-30,100\n2022-12-31,100\n2023-04-30,60\n2023-06-30,50\n"
	m, err := data.Read(t.Context(), strings.NewReader(file), "x.csv", data.Options{Kind: data.Prices, Frequency: data.Yearly})
	expect.NoError(t, err)
	plan := portfolio.Plan{Start: 10000, Withdrawal: every(t, "year", 1000), FirstPayment: portfolio.PayNow, Horizon: 3}
	_, r := run(t, m, "bah", portfolio.Settings{Plan: &plan})
	expect.AllNear(t, "the withdrawals", withdrawals(r.Money), []float64{1000, 1000, 1000, 1000}, 1e-9)
	expect.AllNear(t, "the balance, the replays and their balance", []float64{r.Money.Final, float64(r.Replays.Count), r.Replays.Worst.Final}, []float64{3000, 1, 7000}, 1e-9)
}

func TestAPaymentInTheYearThatEndsWithTheStartIsNotMade(t *testing.T) {
	for _, file := range []string{"Date,A\n2011-12-30,1\n2012-01-03,1\n2012-01-04,1\n", "Date,A\n2011-12-01,1\n2012-01-01,1\n2012-02-01,1\n"} {
		in2011 := portfolio.DatedFlow{
			Flow: portfolio.Flow{Amount: 50}, From: portfolio.Moment{Date: dayOf(2011, 1, 1)}, Until: portfolio.Moment{Date: dayOf(2011, 12, 31)}, Once: true,
		}
		plan, m := portfolio.Plan{Start: 100, More: &portfolio.Flows{Deposits: []portfolio.DatedFlow{in2011}}}, readMarket(t, file)
		expect.Near(t, "the balance", followed(t, m, plan).Final, 100, 0)
		expect.Contains(t, strings.Join(plan.Warnings(m), ""), "never paid")
	}
}

func TestAMonthDatedTheFirstHasItsPayments(t *testing.T) {
	// February halves, and March doubles.
	day := portfolio.Moment{Date: dayOf(2020, 2, 15)}
	plan := portfolio.Plan{Start: 100, More: &portfolio.Flows{Deposits: []portfolio.DatedFlow{{Flow: portfolio.Flow{Amount: 50}, From: day, Until: day, Once: true}}}}
	m := readMarket(t, "Date,A\n2019-12-01,100\n2020-01-01,200\n2020-02-01,100\n2020-03-01,200\n")
	expect.AllNear(t, "the balances", followed(t, m, plan).Balances, []float64{200, 125, 250}, 1e-12)
}

func TestTheFirstWeekOfJanuaryStartsTheYear(t *testing.T) {
	m := market(t, 1, ones(110)...)
	m.PeriodsPerYear = 52
	for week := range m.Periods() {
		m.Dates = append(m.Dates, dayOf(2010, 1, 8+7*week))
	}
	fromYear3 := portfolio.DatedFlow{Flow: every(t, "year", 10), From: portfolio.Moment{Year: 3}}
	expect.Near(t, "the balance", followed(t, m, portfolio.Plan{Start: 100, More: &portfolio.Flows{Deposits: []portfolio.DatedFlow{fromYear3}}}).Final, 110, 1e-12)
}
