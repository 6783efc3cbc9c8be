package portfolio

import (
	"slices"
	"time"

	"github.com/bsm-backtest/backtest/data"
)

// Plan is an investor's money, laid over a run. By default a flow falls where a rebalance of its
// schedule would, but not before the first period. It buys or sells the holdings as they
// stand, pro rata, and pays the fee on the part that is not cash. Flows that fall together
// are netted first.
type Plan struct {
	// Start is the first balance.
	Start float64
	// Deposit and Withdrawal are amounts in the money of the start.
	Deposit, Withdrawal Flow
	// WithdrawalShare is a share of the balance at the time.
	WithdrawalShare Flow
	// Inflation, if set, raises the amounts, and gives real figures. See [data.Market.Steady].
	Inflation *data.Series
	// Horizon, if set, is the years for which the plan is replayed from each month.
	Horizon int

	// More, if set, has further flows, which may have dates. All flows add up.
	More *Flows
	// FirstPayment says when the regular flows first fall in the run itself.
	FirstPayment FirstPayment
	// Floor and Ceiling are yearly amounts in the money of the start, or zero for no limit. The
	// regular shares of the balance are kept between them, and so are withdrawals under Guardrails.
	Floor, Ceiling float64
	Guardrails     Guardrails
	// Paths, if set, is how many futures of Horizon years are drawn from each run's returns, with
	// Settings.Seed. The Horizon may then be longer than the market. See [Projection].
	Paths int
}

// Flow is a payment that repeats. The zero value is none.
type Flow struct {
	Amount float64
	Every  Schedule
}

// Flows are a plan's payments of each kind.
type Flows struct {
	Deposits, Withdrawals []DatedFlow
	// WithdrawalShares are shares of the balance at the time.
	WithdrawalShares []DatedFlow
}

// DatedFlow is a flow that may start, stop, or be paid only once.
type DatedFlow struct {
	Flow
	// From and Until keep the payments to the periods that end between them, both included. They
	// move no payment. A zero is no limit.
	From, Until Moment
	// Once pays the Amount before the first period from From on, and never again. If Until is
	// set and is over before the market starts, nothing is paid.
	Once bool
	// OfBalance makes the Amount of a deposit or a withdrawal a share of the balance when the
	// flow begins: at the start, or if From is later at its first payment. That sum then rises
	// with inflation.
	OfBalance bool
}

// Moment is a date, or else a year of the plan.
type Moment struct {
	// Date includes all of its day, if it has no time. It cannot be used with a Horizon.
	Date time.Time
	// Year 1 is the twelve months from the plan's start.
	Year int
}

// IsZero reports whether the moment is neither.
func (m Moment) IsZero() bool { return m.Date.IsZero() && m.Year == 0 }

// FirstPayment says when a plan's regular flows first fall.
type FirstPayment int

const (
	// PayLater pays where a rebalance would fall, but not before the first period.
	PayLater FirstPayment = iota
	// PayNow pays before the first period, and then on the start's anniversaries, as a replay does.
	PayNow
	// DepositNow is PayNow for deposits and PayLater for withdrawals. It suits a Start of zero.
	DepositNow
)

// Guardrails change each regular withdrawal once a year, after Guyton and Klinger (2006). If
// its share of the balance is more than Width above what it was when the flow began, it is cut
// by Step. If that is more than Width below, it is raised by Step. The zero value is none.
type Guardrails struct {
	// Width and Step are shares, such as 0.2 and 0.1.
	Width, Step float64
}

// Flows returns all of the plan's flows that pay something: its own three, and then More.
func (p Plan) Flows() Flows {
	var more Flows
	if p.More != nil {
		more = *p.More
	}
	join := func(own Flow, others []DatedFlow) []DatedFlow {
		return slices.DeleteFunc(slices.Concat([]DatedFlow{{Flow: own}}, others), func(f DatedFlow) bool { return f.Amount == 0 })
	}
	return Flows{join(p.Deposit, more.Deposits), join(p.Withdrawal, more.Withdrawals), join(p.WithdrawalShare, more.WithdrawalShares)}
}

// clone returns a plan that later changes to this one do not reach.
func (p Plan) clone() *Plan {
	p.Inflation = cloneSeries(p.Inflation)
	if more := p.More; more != nil {
		p.More = &Flows{slices.Clone(more.Deposits), slices.Clone(more.Withdrawals), slices.Clone(more.WithdrawalShares)}
	}
	return &p
}
