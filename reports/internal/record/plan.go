package record

import (
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/timeline"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports/internal/view"
)

type flowJSON struct {
	Amount number `json:"amount"`
	Every  string `json:"every"`
}

func newFlow(f portfolio.Flow) *flowJSON {
	if f.Amount == 0 {
		return nil
	}
	return &flowJSON{number(f.Amount), f.Every.String()}
}

type planSettingsJSON struct {
	Start         number    `json:"start"`
	Deposit       *flowJSON `json:"deposit"`
	Withdraw      *flowJSON `json:"withdraw"`
	WithdrawShare *flowJSON `json:"withdraw_share"`
	Inflation     number    `json:"inflation"`
	Horizon       int       `json:"horizon,omitzero"`
	// Payments has all of them, also those above.
	Payments     []paymentJSON  `json:"payments"`
	FirstPayment string         `json:"first_payment"`
	Floor        number         `json:"floor,omitzero"`
	Ceiling      number         `json:"ceiling,omitzero"`
	Guardrails   guardrailsJSON `json:"guardrails,omitzero"`
	Paths        int            `json:"paths,omitzero"`
}

type guardrailsJSON struct {
	Width number `json:"width"`
	Step  number `json:"step"`
}

type paymentJSON struct {
	Kind string `json:"kind"`
	flowJSON
	OfBalance bool  `json:"of_balance,omitzero"`
	From      label `json:"from"`
	Until     label `json:"until"`
}

func newPayments(kind string, flows []portfolio.DatedFlow) (payments []paymentJSON) {
	for _, f := range flows {
		payment := paymentJSON{kind, *newFlow(f.Flow), f.OfBalance, planMoment(f.From), planMoment(f.Until)}
		if f.Once {
			payment.Every = "once"
		}
		payments = append(payments, payment)
	}
	return payments
}

// planMoment is "year 5", a date with any time that it has, or empty.
func planMoment(m portfolio.Moment) label {
	switch {
	case m.IsZero():
		return ""
	case m.Year > 0:
		return label("year " + strconv.Itoa(m.Year))
	}
	return label(strings.TrimSuffix(m.Date.Format(time.DateTime), " 00:00:00"))
}

var firstPayments = [...]string{portfolio.PayLater: "later", portfolio.PayNow: "now", portfolio.DepositNow: "deposits now"}

func newPlanSettings(l *timeline.Timeline, p *portfolio.Plan) *planSettingsJSON {
	if p == nil {
		return nil
	}
	s := &planSettingsJSON{
		Start: number(p.Start), Deposit: newFlow(p.Deposit), Withdraw: newFlow(p.Withdrawal), WithdrawShare: newFlow(p.WithdrawalShare),
		Inflation: number(math.NaN()), Horizon: p.Horizon, Payments: []paymentJSON{}, FirstPayment: firstPayments[p.FirstPayment],
		Floor: number(p.Floor), Ceiling: number(p.Ceiling), Guardrails: guardrailsJSON{number(p.Guardrails.Width), number(p.Guardrails.Step)}, Paths: p.Paths,
	}
	flows := p.Flows()
	s.Payments = append(s.Payments, newPayments("deposit", flows.Deposits)...)
	s.Payments = append(s.Payments, newPayments("withdraw", flows.Withdrawals)...)
	s.Payments = append(s.Payments, newPayments("withdraw_share", flows.WithdrawalShares)...)
	if p.Inflation != nil {
		s.Inflation = number(view.AnnualRate(l, p.Inflation))
	}
	return s
}

// Money is how a run's plan went. It is exported for the CSV writer to see.
type Money struct {
	Final          number `json:"final_balance" csv:"final_balance"`
	RealFinal      number `json:"real_final_balance" csv:"real_final_balance"`
	Deposited      number `json:"deposited" csv:"deposited"`
	Withdrawn      number `json:"withdrawn" csv:"withdrawn"`
	Return         number `json:"money_weighted_return" csv:"money_weighted_return"`
	Depleted       label  `json:"depleted" csv:"depleted"`
	FirstPayment   label  `json:"first_payment" csv:"first_payment"`
	LeastSpending  number `json:"least_spending" csv:"least_spending"`
	MedianSpending number `json:"median_spending" csv:"median_spending"`
}

// addPlan fills in what the run has of a plan.
func (record *runRecord) addPlan(m *data.Market, r *portfolio.Run) {
	money := r.Money
	if money == nil {
		return
	}
	record.Plan = &Money{
		number(money.Final), number(money.RealFinal), number(money.Deposited), number(money.Withdrawn), number(money.Return), moment(m, money.Depleted),
		moment(m, money.FirstPayment), number(money.LeastSpending), number(money.MedianSpending),
	}
	record.Horizon, record.Projection = newHorizon(m, r.Replays), newProjection(money.Projection)
	if !math.IsNaN(money.RealCAGR) {
		record.RealCAGR, record.RealMaxDrawdown = new(number(money.RealCAGR)), new(number(money.RealMaxDrawdown))
	}
}

// PlanColumns are what a plan adds to a run's CSV row. They are exported for the CSV writer to see.
type PlanColumns struct {
	Money
	RealCAGR          number `csv:"real_cagr"`
	RealMaxDrawdown   number `csv:"real_max_drawdown"`
	ProjectedLasted   number `csv:"projection_lasted"`
	ProjectedMedian   number `csv:"projection_median_final_balance"`
	ProjectedSafeRate number `csv:"projection_safe_withdrawal_rate"`
}

func newPlanColumns(r runRecord) PlanColumns {
	none := number(math.NaN())
	c := PlanColumns{*r.Plan, none, none, none, none, none}
	if r.RealCAGR != nil {
		c.RealCAGR, c.RealMaxDrawdown = *r.RealCAGR, *r.RealMaxDrawdown
	}
	if p := r.Projection; p != nil {
		c.ProjectedLasted, c.ProjectedMedian, c.ProjectedSafeRate = p.Lasted, p.Final.P50, p.SafeRate
	}
	return c
}

type replayRecord struct {
	Strategy         label  `json:"-" csv:"strategy"`
	First            label  `json:"first" csv:"first"`
	Last             label  `json:"last" csv:"last"`
	Lasted           bool   `json:"lasted" csv:"lasted"`
	Depleted         label  `json:"depleted" csv:"depleted"`
	Final            number `json:"final_balance" csv:"final_balance"`
	RealFinal        number `json:"real_final_balance" csv:"real_final_balance"`
	LowestWithdrawal number `json:"lowest_withdrawal" csv:"lowest_withdrawal"`
	SafeRate         number `json:"safe_withdrawal_rate" csv:"safe_withdrawal_rate"`
	LeastSpending    number `json:"least_spending" csv:"least_spending"`
}

func newReplayRecord(m *data.Market, name string, r portfolio.Replay) replayRecord {
	return replayRecord{
		label(name), moment(m, r.From), moment(m, r.To-1), r.Lasted, moment(m, r.Depleted),
		number(r.Final), number(r.RealFinal), number(r.LowestWithdrawal), number(r.SafeRate), number(r.LeastSpending),
	}
}

type horizonJSON struct {
	Starts           int          `json:"starts"`
	Independent      int          `json:"independent"`
	Lasted           number       `json:"lasted"`
	SafeRate         number       `json:"safe_withdrawal_rate"`
	LowestWithdrawal number       `json:"lowest_withdrawal"`
	MedianFinal      number       `json:"median_final_balance"`
	Worst            replayRecord `json:"worst"`
	LeastSpending    number       `json:"least_spending"`
}

func newHorizon(m *data.Market, r *portfolio.Replays) *horizonJSON {
	if r == nil {
		return nil
	}
	return &horizonJSON{
		r.Count, r.Independent, number(r.Lasted), number(r.Tightest.SafeRate), number(r.LowestWithdrawal), number(r.MedianFinal), newReplayRecord(m, "", r.Worst),
		number(r.LeastSpending),
	}
}

// Starts writes a CSV row for each replay of each run.
func Starts(w io.Writer, v *view.Run) error {
	records := []replayRecord{}
	for _, run := range v.Runs {
		if run.Replays == nil {
			continue
		}
		for _, start := range run.Replays.Starts {
			records = append(records, newReplayRecord(v.Market, run.Name, start))
		}
	}
	return gocsv.Marshal(records, w)
}

// Spending writes a CSV row for each run and whole year of withdrawals.
func Spending(w io.Writer, v *view.Run) error {
	type yearRecord struct {
		Strategy label  `csv:"strategy"`
		First    label  `csv:"first"`
		Last     label  `csv:"last"`
		Spending number `csv:"real_spending"`
	}
	records := []yearRecord{}
	for _, run := range v.Runs {
		for _, year := range run.Money.Spending {
			records = append(records, yearRecord{label(run.Name), moment(v.Market, year.From), moment(v.Market, year.To-1), number(year.Amount)})
		}
	}
	return gocsv.Marshal(records, w)
}

// Balance writes a row for each run and period: its payments, and its balance at the end.
func Balance(w io.Writer, v *view.Run) error {
	s := newSeriesWriter(w, v.Timeline, []string{"strategy", "deposit", "withdrawal", "balance", "real_balance"})
	for _, run := range v.Runs {
		payments, prices := run.Money.Payments, 1.0
		name, _ := label(run.Name).MarshalCSV()
		for t, balance := range run.Money.Balances {
			if !s.start(t) {
				break
			}
			var paid portfolio.Payment
			if len(payments) > 0 && payments[0].Period == t {
				paid, payments = payments[0], payments[1:]
			}
			if inflation := v.Settings.Plan.Inflation; inflation != nil {
				prices *= inflation.Growth[t]
			} else {
				prices = math.NaN()
			}
			s.addCell(name)
			for _, amount := range []float64{paid.Deposit, paid.Withdrawal, balance, balance / prices} {
				s.add(number(amount))
			}
		}
	}
	return s.close()
}
