package portfolio

import (
	"math"
	"slices"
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

// purse is a plan's balance on its way through a run.
type purse struct {
	*planner
	run     *Run
	from    int // the first period
	balance float64
	// depleted is the period in which the money ran out, or −1. If short, something was then
	// left unpaid, or all was lost.
	depleted int
	short    bool
}

func (p *planner) open(r *Run, from int) purse {
	return purse{planner: p, run: r, from: from, balance: p.Start, depleted: -1}
}

// pay makes the flows that fall before period t.
func (p *purse) pay(t int, falls [3]bool) Payment {
	paid, index, fee := Payment{Period: t}, p.prices[t]/p.prices[p.from], p.run.feeOnFlows(t)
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
	switch net, most := paid.Withdrawal-paid.Deposit, p.balance*(1-fee); {
	case net <= 0:
		p.balance -= net / (1 + fee)
	case net < most*(1-1e-12):
		p.balance -= net / (1 - fee)
	default:
		p.balance, p.depleted, p.short = 0, t, net > most*(1+1e-9)
		paid.Withdrawal = paid.Deposit + most
	}
	return paid
}

// earn holds the balance through period t.
func (p *purse) earn(t int) {
	if p.balance *= 1 + p.run.Returns[t]; p.depleted < 0 && math.IsInf(p.run.Path[t], -1) {
		p.balance, p.depleted, p.short = 0, t, true
	}
}

// real is the balance after the periods before t, at the prices of the purse's start.
func (p *purse) real(t int) float64 {
	if p.Inflation == nil {
		return math.NaN()
	}
	return p.balance * p.prices[p.from] / p.prices[t]
}

func (r *Run) feeOnFlows(t int) float64 {
	if r.charged == nil {
		return 0
	}
	return r.charged[t]
}

func (p *planner) money(r *Run) *Money {
	purse, m := p.open(r, 0), &Money{Balances: make([]float64, len(r.Path))}
	for t := range m.Balances {
		var falls [3]bool
		for k, due := range p.due {
			falls[k] = due != nil && due[t]
		}
		if paid := purse.pay(t, falls); paid.Deposit+paid.Withdrawal > 0 {
			m.Payments = append(m.Payments, paid)
			m.Deposited, m.Withdrawn = m.Deposited+paid.Deposit, m.Withdrawn+paid.Withdrawal
		}
		purse.earn(t)
		m.Balances[t] = purse.balance
	}
	m.Final, m.RealFinal, m.Depleted = purse.balance, purse.real(len(r.Path)), purse.depleted
	m.Return = math.Expm1(p.market.PeriodsPerYear * internalRate(p.Start, m))
	return m
}

// pot is sums of money, each with the periods for which it compounds.
type pot struct{ logs, periods []float64 }

func (p *pot) add(amount float64, periods int) {
	if amount > 0 {
		p.logs, p.periods = append(p.logs, math.Log(amount)), append(p.periods, float64(periods))
	}
}

// logValue is the logarithm of what the sums come to at a log rate a period.
func (p *pot) logValue(rate float64) float64 {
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
	var in, out pot
	in.add(start, len(m.Balances))
	for _, paid := range m.Payments {
		in.add(paid.Deposit-paid.Withdrawal, len(m.Balances)-paid.Period)
		out.add(paid.Withdrawal-paid.Deposit, len(m.Balances)-paid.Period)
	}
	switch out.add(m.Final, 0); {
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
		if near, far = far, 2*far; math.Abs(far) > 2000 {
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
