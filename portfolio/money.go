package portfolio

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/portfolio/internal/cashflow"
)

// Money is how a [Plan] went.
type Money struct {
	// Final is the last balance. RealFinal is that in the money of the start, or NaN if the
	// plan has no inflation.
	Final, RealFinal float64
	// Deposited and Withdrawn are sums, without the start.
	Deposited, Withdrawn float64
	// Return is the money-weighted return: the annual rate at which the start and the
	// payments grow to Final.
	Return float64
	// Depleted is the period in which the money ran out, or −1. It has run out when a
	// withdrawal cannot be met in full, or when the run loses everything.
	Depleted int
	// Balances has the balance at the end of each period.
	Balances []float64
	Payments []Payment

	// FirstPayment is the Period of the first of the Payments, or −1.
	FirstPayment int
	// Spending has each whole year of regular withdrawals, counted from the first of those.
	Spending []Spending
	// LeastSpending and MedianSpending are of those years' amounts, or NaN if there are none.
	LeastSpending, MedianSpending float64
	// RealCAGR and RealMaxDrawdown are the run's own [Metrics] after inflation, without the
	// payments. They are NaN if the plan has no inflation.
	RealCAGR, RealMaxDrawdown float64
	// Projection is nil if the plan has no Paths, for a run in hindsight, and where NotProjected gives
	// a reason, such as "it lost everything in this history".
	Projection   *Projection
	NotProjected string
	// TiedToDates is set if some of the targets belong to dates, as those of a file do. Replays and futures
	// then have the weights of those dates, whatever the plan's age.
	TiedToDates bool
}

// Payment is what was paid in and taken out just before a period.
type Payment struct {
	Period              int
	Deposit, Withdrawal float64
}

// Spending is all that was taken out before the periods From ≤ t < To, in the money of the start.
type Spending struct {
	From, To int
	Amount   float64
}

func (p *planner) money(r *Run, path cashflow.Path) *Money {
	m := &Money{Balances: make([]float64, len(r.Path)), FirstPayment: -1}
	account := cashflow.Account{Plan: p.rules, Balances: m.Balances, OnPayment: m.add}
	outcome := account.Follow(p.timetable, path)
	m.Final, m.RealFinal, m.Depleted = outcome.Final, p.realOrNaN(outcome.RealFinal), outcome.Depleted
	m.Return = math.Expm1(p.time.PerYear * internalRate(p.Start, m, p.time.Elapsed(len(r.Path))))
	for k, year := range p.timetable.SpendingYears {
		m.Spending = append(m.Spending, Spending{year.From, year.To, account.Spending[k]})
	}
	m.LeastSpending, m.MedianSpending = outcome.LeastSpending, median(account.Spending)
	m.RealCAGR, m.RealMaxDrawdown = p.afterInflation(r)
	return m
}

func (m *Money) add(paid cashflow.Payment) {
	m.Payments = append(m.Payments, Payment(paid))
	m.FirstPayment, m.Deposited, m.Withdrawn = m.Payments[0].Period, m.Deposited+paid.Deposit, m.Withdrawn+paid.Withdrawal
}

// median is NaN if there are no values. It may reorder them.
func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	low, high := float.Middle(values)
	return (low + high) / 2
}

// afterInflation measures a run's wealth over the price index.
func (p *planner) afterInflation(r *Run) (cagr, maxDrawdown float64) {
	if p.Inflation == nil {
		return math.NaN(), math.NaN()
	}
	path := make([]float64, len(r.Path))
	for t, logWealth := range r.Path {
		path[t] = logWealth - math.Log(p.prices[t+1])
	}
	return math.Expm1(path[len(path)-1] / p.time.Years(0, len(path))), deepestFall(path).Depth
}

// cashFlows are sums of money, each with the periods for which it compounds.
type cashFlows struct{ logs, periods []float64 }

func (p *cashFlows) add(amount, periods float64) {
	if amount > 0 {
		p.logs, p.periods = append(p.logs, math.Log(amount)), append(p.periods, periods)
	}
}

// logValue is the logarithm of what the sums come to at a log rate a period.
func (p *cashFlows) logValue(rate float64) float64 {
	top, sum := math.Inf(-1), 0.0
	for k, l := range p.logs {
		top = max(top, l+rate*p.periods[k])
	}
	for k, l := range p.logs {
		sum += math.Exp(l + rate*p.periods[k] - top)
	}
	return top + math.Log(sum)
}

// internalRate is the log rate a period at which what went in comes to what came out, after
// so many periods.
func internalRate(start float64, m *Money, periods float64) float64 {
	var in, out cashFlows
	in.add(start, periods)
	for _, paid := range m.Payments {
		in.add(paid.Deposit-paid.Withdrawal, periods-float64(paid.Period))
		out.add(paid.Withdrawal-paid.Deposit, periods-float64(paid.Period))
	}
	out.add(m.Final, 0)
	switch {
	case in.logs == nil || slices.Contains(out.logs, math.Inf(1)):
		return math.NaN()
	case out.logs == nil:
		return math.Inf(-1)
	}
	surplus := func(rate float64) float64 { return in.logValue(rate) - out.logValue(rate) }

	// Step away from zero until the sign changes, then halve the bracket.
	near, far, above := 0.0, 1/periods, surplus(0) > 0
	if above {
		far = -far
	}
	for surplus(far) > 0 == above {
		near, far = far, 2*far
		if math.Abs(far) > 2000 {
			return math.NaN()
		}
	}
	for range 48 {
		if middle := (near + far) / 2; surplus(middle) > 0 == above {
			near = middle
		} else {
			far = middle
		}
	}
	return (near + far) / 2
}
