package record

import (
	"io"
	"math"

	"github.com/gocarina/gocsv"

	"github.com/bsm-backtest/backtest/data"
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
}

func newPlanSettings(m *data.Market, p *portfolio.Plan) *planSettingsJSON {
	if p == nil {
		return nil
	}
	s := &planSettingsJSON{number(p.Start), newFlow(p.Deposit), newFlow(p.Withdrawal), newFlow(p.WithdrawalShare), number(math.NaN()), p.Horizon}
	if p.Inflation != nil {
		s.Inflation = number(view.AnnualRate(m, p.Inflation))
	}
	return s
}

// Money is how a run's plan went. It is exported for the CSV writer to see.
type Money struct {
	Final     number `json:"final_balance" csv:"final_balance"`
	RealFinal number `json:"real_final_balance" csv:"real_final_balance"`
	Deposited number `json:"deposited" csv:"deposited"`
	Withdrawn number `json:"withdrawn" csv:"withdrawn"`
	Return    number `json:"money_weighted_return" csv:"money_weighted_return"`
	Depleted  label  `json:"depleted" csv:"depleted"`
}

func newMoney(m *data.Market, money *portfolio.Money) *Money {
	if money == nil {
		return nil
	}
	return &Money{
		number(money.Final), number(money.RealFinal), number(money.Deposited), number(money.Withdrawn), number(money.Return), moment(m, money.Depleted),
	}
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
}

func newReplayRecord(m *data.Market, name string, r portfolio.Replay) replayRecord {
	return replayRecord{
		label(name), moment(m, r.From), moment(m, r.To-1), r.Lasted, moment(m, r.Depleted),
		number(r.Final), number(r.RealFinal), number(r.LowestWithdrawal), number(r.SafeRate),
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
}

func newHorizon(m *data.Market, r *portfolio.Replays) *horizonJSON {
	if r == nil {
		return nil
	}
	return &horizonJSON{
		r.Count, r.Independent, number(r.Lasted), number(r.Tightest.SafeRate), number(r.LowestWithdrawal), number(r.MedianFinal), newReplayRecord(m, "", r.Worst),
	}
}

// Starts writes a CSV row for each replay of each run.
func Starts(w io.Writer, v *view.Run) error {
	records := []replayRecord{}
	for _, run := range v.Runs {
		for _, start := range run.Replays.Starts {
			records = append(records, newReplayRecord(v.Market, run.Name, start))
		}
	}
	return gocsv.Marshal(records, w)
}

// Balance writes a row for each run and period: its payments, and its balance at the end.
func Balance(w io.Writer, v *view.Run) error {
	s := newSeriesWriter(w, v.Market, []string{"strategy", "deposit", "withdrawal", "balance", "real_balance"})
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
			s.record = append(s.record, name)
			for _, amount := range []float64{paid.Deposit, paid.Withdrawal, balance, balance / prices} {
				s.add(number(amount))
			}
		}
	}
	return s.close()
}
