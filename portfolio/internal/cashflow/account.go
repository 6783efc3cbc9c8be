package cashflow

import (
	"math"
	"slices"
)

// rounding is the share by which a withdrawal may miss the balance, and still just empty it.
const rounding = 1e-9

// Outcome is how a plan went on a path.
type Outcome struct {
	// Final is the last balance, and RealFinal that in the money of the start.
	Final, RealFinal float64
	// Depleted is the period before which a withdrawal could not be met, or in which all was
	// lost. It is −1 if the plan lasted.
	Depleted int
	// LowestWithdrawal is the least that was taken out when a [Share] fell, and LeastSpending
	// the least in a year. Both are in the money of the start, and NaN if there is none.
	LowestWithdrawal, LeastSpending float64
	// SafeRate is the largest yearly share of the start that could have been taken out, raised
	// with prices and without other payments. It needs a flow of that kind.
	SafeRate float64
}

// Payment is what was paid in and taken out just before a period.
type Payment struct {
	Period              int
	Deposit, Withdrawal float64
}

// Account follows one plan, along one path after another.
type Account struct {
	Plan Plan
	// Balances, if it is not nil, is filled with the balance at the end of each period.
	Balances []float64
	// OnPayment, if set, is told of each payment.
	OnPayment func(Payment)
	// Spending is what was taken out in each of the last path's SpendingYears, in the money of the start.
	Spending []float64

	table   *Timetable
	path    Path
	flows   []flowState
	outcome Outcome
	period  int // the coming one
	year    int // the first of the SpendingYears that is not over
	balance float64
	// growth is that of 1 since the start, and safeCost what a safe rate of 1 has taken from a start of 1.
	growth, safeCost float64
}

// Follow makes a timetable's payments along a path of the same length.
func (a *Account) Follow(table *Timetable, path Path) Outcome {
	a.open(table, path)
	for dues := table.Dues; len(dues) > 0; {
		together := 1
		for together < len(dues) && dues[together].Period == dues[0].Period {
			together++
		}
		a.holdUntil(dues[0].Period)
		a.pay(dues[:together])
		dues = dues[together:]
	}
	a.holdUntil(len(path.Growth))
	return a.close()
}

func (a *Account) open(table *Timetable, path Path) {
	a.table, a.path, a.outcome = table, path, Outcome{Depleted: -1, LowestWithdrawal: math.NaN(), LeastSpending: math.NaN()}
	a.period, a.year, a.balance, a.growth, a.safeCost = 0, 0, a.Plan.Start, 1, 0
	a.Spending = append(a.Spending[:0], make([]float64, len(table.SpendingYears))...)
	a.openFlows()
}

func (a *Account) close() Outcome {
	out := a.outcome
	out.Final, out.RealFinal = a.balance, a.balance/a.path.priceRise(a.period)
	if a.growth > 0 {
		out.SafeRate = 1 / a.safeCost
	}
	if len(a.Spending) > 0 {
		out.LeastSpending = slices.Min(a.Spending)
	}
	return out
}

func (a *Account) hasRunOut() bool { return a.outcome.Depleted >= 0 }

// holdUntil lets the balance grow through the periods before end.
func (a *Account) holdUntil(end int) {
	balance, growth := a.balance, a.growth
	for t := a.period; t < end; t++ {
		balance, growth = balance*a.path.Growth[t], growth*a.path.Growth[t]
		if a.path.Growth[t] == 0 {
			balance, growth = 0, 0 // even from an overflow
			if !a.hasRunOut() {
				a.outcome.Depleted = t
			}
		}
		if a.Balances != nil {
			a.Balances[t] = balance
		}
	}
	a.period, a.balance, a.growth = end, balance, growth
}

// pay makes the payments that fall before the coming period.
func (a *Account) pay(dues []Due) {
	priceRise, kept := a.path.priceRise(a.period), a.path.kept(a.period)
	a.adjustFlows(dues, priceRise)
	paid, takesShare := Payment{Period: a.period}, false
	for _, due := range dues {
		switch flow, times := &a.flows[due.Flow], float64(due.times); flow.Kind {
		case Deposit:
			paid.Deposit += times * flow.amount * priceRise
		case Withdrawal:
			paid.Withdrawal += times * flow.amount * priceRise
		case Share:
			paid.Withdrawal += a.shareOfBalance(due, priceRise, kept.Sale)
			takesShare = true
		case SafeRate:
			a.safeCost += times / flow.PerYear * priceRise / (a.growth * kept.Sale)
		}
	}
	paid = a.settle(paid, kept)
	a.noteSpending(paid.Withdrawal/priceRise, takesShare)
	if a.OnPayment != nil && paid.Deposit+paid.Withdrawal > 0 {
		a.OnPayment(paid)
	}
}

// settle nets what is asked, buys or sells the difference, and returns what was paid.
func (a *Account) settle(asked Payment, kept Kept) Payment {
	switch net, most := asked.Withdrawal-asked.Deposit, a.balance*kept.Sale; {
	case a.hasRunOut():
		return Payment{Period: asked.Period}
	case math.IsInf(a.balance, 1): // too large for a payment to change
	case net <= 0:
		a.balance -= net * kept.Deposit
	case net < most*(1-rounding):
		a.balance -= net / kept.Sale
	default:
		a.balance, asked.Withdrawal = 0, asked.Deposit+most
		if net > most*(1+rounding) {
			a.outcome.Depleted = asked.Period
		}
	}
	return asked
}

// noteSpending counts a withdrawal, given in the money of the start.
func (a *Account) noteSpending(amount float64, takesShare bool) {
	if lowest := a.outcome.LowestWithdrawal; takesShare && (math.IsNaN(lowest) || amount < lowest) {
		a.outcome.LowestWithdrawal = amount
	}
	years := a.table.SpendingYears
	for a.year < len(years) && years[a.year].To <= a.period {
		a.year++
	}
	if a.year < len(years) && years[a.year].contains(a.period) {
		a.Spending[a.year] += amount
	}
}
