package view

import (
	"fmt"
	"math"
	"strconv"

	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// slicesNote says what a replay is.
const slicesNote = "Each is a slice of the finished run, so it begins with the weights as they had drifted."

// Plan is what is said of an investor's plan.
type Plan struct {
	// Terms says what was paid, and when.
	Terms string
	// Answer is how the lead did, in money.
	Answer   string
	Balances Table
	// Heading, Verdict and Starts are empty without a horizon.
	Heading, Verdict string
	Starts           Table
}

// newPlan is nil if the runs followed no plan.
func (h Head) newPlan(rows []*Row, lead *Row) *Plan {
	plan := h.Settings.Plan
	if plan == nil || lead.Money == nil {
		return nil
	}
	p := &Plan{Terms: describePlan(plan), Answer: h.moneyAnswer(lead), Balances: runTable(rows, h.moneyFigures()...)}
	if all := lead.Replays; all != nil {
		p.Starts, p.Verdict = runTable(rows, h.replayFigures()...), h.verdict(lead)
		p.Heading = fmt.Sprintf("The plan was replayed for %s from %s. They overlap: the history holds only %s of that length. %s",
			text.Count(plan.Horizon, "year"), text.Count(all.Count, "start"), stretches(all.Independent), slicesNote)
		if all.Count == all.Independent {
			p.Heading = fmt.Sprintf("The plan was replayed for %s. The history holds only %s of that length.", text.Count(plan.Horizon, "year"), stretches(all.Count))
		}
	}
	return p
}

func stretches(n int) string {
	if n == 1 {
		return "1 independent stretch"
	}
	return text.Grouped(n) + " independent stretches"
}

// Sum writes an amount in whole units, or a small one with cents.
func Sum(v float64) string {
	switch size := math.Abs(v); {
	case size < 1000 && math.Abs(v-math.Round(v)) >= 0.005:
		return Money(v)
	case size < 1e12:
		return sign(math.Round(v)) + text.Grouped(int(math.Round(size)))
	}
	return Fixed(v, 0)
}

func sum(v float64) Cell { return Cell{Sum(v), v} }

func describePlan(p *portfolio.Plan) string {
	parts := []string{"a start of " + Sum(p.Start)}
	if f := p.Deposit; f.Amount > 0 {
		parts = append(parts, fmt.Sprintf("%s paid in %s", Sum(f.Amount), f.Every))
	}
	if f := p.Withdrawal; f.Amount > 0 {
		parts = append(parts, fmt.Sprintf("%s taken out %s", Sum(f.Amount), f.Every))
	}
	if f := p.WithdrawalShare; f.Amount > 0 {
		parts = append(parts, fmt.Sprintf("%.4g%% of the balance taken out %s", 100*f.Amount, f.Every))
	}
	if p.Inflation == nil {
		return "The plan: " + and(parts) + ", without inflation."
	} else if p.Deposit.Amount+p.Withdrawal.Amount == 0 {
		return fmt.Sprintf("The plan: %s, with inflation (%s).", and(parts), text.Short(p.Inflation.Name, 40))
	}
	return fmt.Sprintf("The plan: %s, rising with inflation (%s).", and(parts), text.Short(p.Inflation.Name, 40))
}

func (h Head) when(t int) string {
	if h.Market.Dates == nil {
		return "period " + h.Market.Label(t)
	}
	return h.Market.Label(t)
}

func (h Head) moneyAnswer(r *Row) string {
	m, start := r.Money, h.Settings.Plan.Start
	paid := Sum(start)
	if m.Deposited > 0 && start == 0 {
		paid = "deposits of " + Sum(m.Deposited)
	} else if m.Deposited > 0 {
		paid += " and deposits of " + Sum(m.Deposited)
	}
	opening := fmt.Sprintf("With %s, %s", text.Short(r.Label, 60), paid)
	switch {
	case m.Depleted >= 0:
		return fmt.Sprintf("%s paid out %s, and then ran out: %s.", opening, Sum(m.Withdrawn), h.when(m.Depleted))
	case m.Withdrawn > 0:
		opening += fmt.Sprintf(" paid out %s and left %s", Sum(m.Withdrawn), Sum(m.Final))
	default:
		opening += " became " + Sum(m.Final)
	}
	if !math.IsNaN(m.RealFinal) {
		opening += fmt.Sprintf(" (%s at the prices of the start)", Sum(m.RealFinal))
	}
	if h.holdsAYear() && !math.IsNaN(m.Return) {
		opening += ": " + Percent(m.Return, 1) + " a year, weighted by money"
	}
	return opening + "."
}

func withdraws(p *portfolio.Plan) bool { return p.Withdrawal.Amount+p.WithdrawalShare.Amount > 0 }

func (h Head) moneyFigures() []figure {
	plan := h.Settings.Plan
	figures := []figure{{Column{"balance", "The last balance."}, func(r *portfolio.Run) Cell { return sum(r.Money.Final) }}}
	if plan.Inflation != nil {
		figures = append(figures, figure{Column{"real", "The last balance, at the prices of the start."},
			func(r *portfolio.Run) Cell { return sum(r.Money.RealFinal) }})
	}
	if plan.Deposit.Amount > 0 {
		figures = append(figures, figure{Column{"paid in", "The start and the deposits."},
			func(r *portfolio.Run) Cell { return sum(plan.Start + r.Money.Deposited) }})
	}
	if withdraws(plan) {
		figures = append(figures,
			figure{Column{"taken out", "The sum of the withdrawals."}, func(r *portfolio.Run) Cell { return sum(r.Money.Withdrawn) }},
			figure{Column{"ran out", "When the balance reached zero."}, func(r *portfolio.Run) Cell { return h.moment(r.Money.Depleted, "no") }})
	}
	return append(figures, figure{Column{"return", "The money-weighted return: the annual rate at which the payments grow to the last balance."},
		func(r *portfolio.Run) Cell { return share(r.Money.Return, 1) }})
}

// roundedDown writes a share so that it never promises more than there is.
func roundedDown(v float64, decimals int) Cell {
	unit := math.Pow10(2 + decimals)
	return Cell{Percent(math.Floor(v*unit+1e-7)/unit, decimals), v}
}

// StartOf names the first period of a replay: its month, if there are dates.
func (h Head) StartOf(r portfolio.Replay) string {
	if h.Market.Dates == nil {
		return h.when(r.From)
	} else if h.Market.Frequency() == "yearly" {
		return strconv.Itoa(h.Market.Dates[r.From].Year())
	}
	return h.Market.Dates[r.From].Format("2006-01")
}

func (h Head) replayFigures() (figures []figure) {
	plan := h.Settings.Plan
	if plan.Withdrawal.Amount > 0 {
		figures = append(figures, figure{Column{"lasted", "The share of the starts that paid every withdrawal in full."},
			func(r *portfolio.Run) Cell { return roundedDown(r.Replays.Lasted, 1) }})
	} else if plan.WithdrawalShare.Amount > 0 {
		figures = append(figures, figure{Column{"least taken", "The lowest withdrawal of any start, with inflation at the prices of that start."},
			func(r *portfolio.Run) Cell { return sum(r.Replays.LowestWithdrawal) }})
	}
	return append(figures,
		figure{Column{"worst start", "The start that ran out soonest, or else ended with least."},
			func(r *portfolio.Run) Cell { return Cell{h.StartOf(r.Replays.Worst), float64(r.Replays.Worst.From)} }},
		figure{Column{"worst end", "Its last balance, with inflation at the prices of its start."},
			func(r *portfolio.Run) Cell { return sum(r.Replays.Worst.Worth()) }},
		figure{Column{"median end", "The median last balance, with inflation at the prices of each start."},
			func(r *portfolio.Run) Cell { return sum(r.Replays.MedianFinal) }},
		figure{Column{"safe rate", "The largest yearly share of the start, raised with inflation if there is any, that lasted from every start."},
			func(r *portfolio.Run) Cell { return roundedDown(r.Replays.Tightest.SafeRate, 2) }})
}

func (h Head) verdict(r *Row) string {
	plan, all, name := h.Settings.Plan, r.Replays, text.Short(r.Label, 60)
	prices, raised := "", "never raised for inflation (--inflation)"
	if plan.Inflation != nil {
		prices, raised = " at the prices of its start", "raised with inflation"
	}
	worst := fmt.Sprintf("the worst start, %s, ended with %s%s.", h.StartOf(all.Worst), Sum(all.Worst.Worth()), prices)
	if !all.Worst.Lasted {
		years := float64(all.Worst.Depleted-all.Worst.From) / h.Market.PeriodsPerYear
		worst = fmt.Sprintf("the worst, %s, ran out after %s years.", h.StartOf(all.Worst), Fixed(years, 1))
	}
	switch {
	case plan.Withdrawal.Amount > 0:
		worst = fmt.Sprintf("it lasted from %s of %s; %s", text.Grouped(int(math.Round(all.Lasted*float64(all.Count)))), text.Count(all.Count, "start"), worst)
	case plan.WithdrawalShare.Amount > 0:
		worst = fmt.Sprintf("the lowest withdrawal was %s%s; %s", Sum(all.LowestWithdrawal), prices, worst)
	}
	return fmt.Sprintf("With %s, %s The safe withdrawal rate was %s of the start a year, %s.", name, worst, roundedDown(all.Tightest.SafeRate, 2).Text, raised)
}
