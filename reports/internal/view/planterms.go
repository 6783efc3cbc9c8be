package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsm-backtest/backtest/internal/deflated"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/portfolio"
)

// describePlan says what is paid, by which rules, and what inflation does to it.
func (h Head) describePlan(p *portfolio.Plan) string {
	flows, parts := p.Flows(), []string{"a start of " + Sum(p.Start)}
	for _, f := range flows.Deposits {
		parts = append(parts, describeAmount(f)+" paid in "+describeWhen(f))
	}
	for _, f := range flows.Withdrawals {
		parts = append(parts, describeAmount(f)+" taken out "+describeWhen(f))
	}
	for _, f := range flows.WithdrawalShares {
		parts = append(parts, exactPercent(f.Amount)+" of the balance taken out "+describeWhen(f))
	}
	list := text.And(parts)
	if len(parts) > 2 { // commas would run into those of the amounts
		list = strings.Join(parts, "; ")
	}
	return sentences("The plan: "+list+".",
		describeGuardrails(p.Guardrails), describeSpendingLimits(p), h.describeInflation(p))
}

func describeWhen(f portfolio.DatedFlow) string {
	if f.Once {
		return "once " + f.When()
	}
	return f.When()
}

func exactPercent(v float64) string { return fmt.Sprintf("%.4g%%", 100*v) }

func describeAmount(f portfolio.DatedFlow) string {
	switch {
	case f.OfBalance && f.Once:
		return exactPercent(f.Amount) + " of the balance"
	case f.OfBalance:
		return "a fixed sum (" + exactPercent(f.Amount) + " of the balance when it begins)"
	}
	return Sum(f.Amount)
}

func describeGuardrails(g portfolio.Guardrails) string {
	if g == (portfolio.Guardrails{}) {
		return ""
	}
	return fmt.Sprintf("Once a year, spending is cut by %s if its share of the balance is over %s above the first year's, and raised if it is as far below.",
		exactPercent(g.Step), exactPercent(g.Width))
}

func describeSpendingLimits(p *portfolio.Plan) string {
	var limits string
	switch {
	case p.Floor > 0 && p.Ceiling > 0:
		limits = fmt.Sprintf("between %s and %s", Sum(p.Floor), Sum(p.Ceiling))
	case p.Floor > 0:
		limits = "at or above " + Sum(p.Floor)
	case p.Ceiling > 0:
		limits = "at or below " + Sum(p.Ceiling)
	default:
		return ""
	}
	guarded := p.Guardrails != portfolio.Guardrails{}
	takesShare := slices.ContainsFunc(p.Flows().WithdrawalShares, func(f portfolio.DatedFlow) bool { return !f.Once })
	switch {
	case guarded && takesShare:
		return "That spending and the share of the balance are each kept " + limits + " a year."
	case guarded:
		return "It is kept " + limits + " a year."
	}
	return "The share is kept " + limits + " a year."
}

func (h Head) describeInflation(p *portfolio.Plan) string {
	flows := p.Flows()
	switch hasAmounts := len(flows.Deposits)+len(flows.Withdrawals) > 0 || p.Floor+p.Ceiling > 0; {
	case p.Inflation == nil && deflated.All(h.Market):
		return "The prices are real, so every sum is in the money of the start."
	case p.Inflation == nil:
		return "Inflation is left out."
	case hasAmounts:
		return fmt.Sprintf("The amounts rise with inflation (%s).", text.Short(p.Inflation.Name, 40))
	}
	return fmt.Sprintf("It allows for inflation (%s).", text.Short(p.Inflation.Name, 40))
}
