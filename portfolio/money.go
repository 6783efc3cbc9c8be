package portfolio

import (
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/portfolio/internal/engine"
)

// Money is how a [Plan] went.
type Money struct {
	// Final is the last balance. RealFinal is that at the prices of the start, or NaN if the
	// plan has no inflation.
	Final, RealFinal float64
	// Deposited and Withdrawn are sums, without the start.
	Deposited, Withdrawn float64
	// Return is the money-weighted return: the annual rate at which the start and the
	// payments grow to Final.
	Return float64
	// Depleted is the period in which the money ran out, or −1.
	Depleted int
	// Balances has the balance at the end of each period.
	Balances []float64
	Payments []Payment
}

// Payment is what was paid in and taken out just before a period.
type Payment struct {
	Period              int
	Deposit, Withdrawal float64
}

// account is a plan's balance on its way through a run.
type account struct {
	*planner
	run     *Run
	from    int // the first period
	balance float64
	// depleted is the period in which the money ran out, or −1. If short, something was then
	// left unpaid, or all was lost.
	depleted int
	short    bool
}

func (p *planner) open(r *Run, from int) account {
	return account{planner: p, run: r, from: from, balance: p.Start, depleted: -1}
}

// pay makes the flows that fall before period t.
func (p *account) pay(t int, falls [3]bool) Payment {
	paid, index := Payment{Period: t}, p.prices[t]/p.prices[p.from]
	if p.depleted >= 0 {
		p.short = p.short || falls[1] || falls[2]
		return paid
	}
	if falls[0] {
		paid.Deposit = p.Deposit.Amount * index
	}
	if falls[1] {
		paid.Withdrawal = p.Withdrawal.Amount * index
	}
	if falls[2] {
		paid.Withdrawal += p.WithdrawalShare.Amount * p.balance
	}
	switch net, most := paid.Withdrawal-paid.Deposit, p.balance*p.run.keptOfSale(t); {
	case net <= 0:
		p.balance -= net * p.run.keptOfDeposit(t)
	case net < most*(1-1e-12):
		p.balance -= net / p.run.keptOfSale(t)
	default:
		p.balance, p.depleted, p.short = 0, t, net > most*(1+1e-9)
		paid.Withdrawal = paid.Deposit + most
	}
	return paid
}

// earn holds the balance through period t.
func (p *account) earn(t int) {
	p.balance *= 1 + p.run.Returns[t]
	if p.depleted < 0 && math.IsInf(p.run.Path[t], -1) {
		p.balance, p.depleted, p.short = 0, t, true
	}
}

// real is the balance after the periods before t, at the prices of the account's start.
func (p *account) real(t int) float64 {
	if p.Inflation == nil {
		return math.NaN()
	}
	return p.balance * p.prices[p.from] / p.prices[t]
}

// keptOfDeposit is the share of a deposit before period t that the fee leaves.
func (r *Run) keptOfDeposit(t int) float64 {
	if r.exposure == nil {
		return 1
	}
	return engine.Purchase(r.exposure[t]).Kept(r.Terms.Fee)
}

// keptOfSale is the share that the fee leaves of what is sold for a withdrawal before period t.
func (r *Run) keptOfSale(t int) float64 {
	if r.exposure == nil {
		return 1
	}
	return engine.Sale(r.exposure[t]).Kept(r.Terms.Fee)
}

func (p *planner) money(r *Run) *Money {
	account, m := p.open(r, 0), &Money{Balances: make([]float64, len(r.Path))}
	for t := range m.Balances {
		var falls [3]bool
		for k, due := range p.due {
			falls[k] = due != nil && due[t]
		}
		if paid := account.pay(t, falls); paid.Deposit+paid.Withdrawal > 0 {
			m.Payments = append(m.Payments, paid)
			m.Deposited, m.Withdrawn = m.Deposited+paid.Deposit, m.Withdrawn+paid.Withdrawal
		}
		account.earn(t)
		m.Balances[t] = account.balance
	}
	m.Final, m.RealFinal, m.Depleted = account.balance, account.real(len(r.Path)), account.depleted
	m.Return = math.Expm1(p.market.PeriodsPerYear * internalRate(p.Start, m))
	return m
}

// cashFlows are sums of money, each with the periods for which it compounds.
type cashFlows struct{ logs, periods []float64 }

func (p *cashFlows) add(amount float64, periods int) {
	if amount > 0 {
		p.logs, p.periods = append(p.logs, math.Log(amount)), append(p.periods, float64(periods))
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

// internalRate is the log rate a period at which what went in comes to what came out.
func internalRate(start float64, m *Money) float64 {
	var in, out cashFlows
	in.add(start, len(m.Balances))
	for _, paid := range m.Payments {
		in.add(paid.Deposit-paid.Withdrawal, len(m.Balances)-paid.Period)
		out.add(paid.Withdrawal-paid.Deposit, len(m.Balances)-paid.Period)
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
	near, far, above := 0.0, 1/float64(len(m.Balances)), surplus(0) > 0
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
