package job

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

// defaultStart is the first balance of a plan that names none.
const defaultStart = 10_000

// planRequest is the parsed values of an investor's plan.
type planRequest struct {
	start          float64
	flows          portfolio.Flows
	inflation      rateOrFile
	firstPayment   string
	floor, ceiling float64
	guardrails     portfolio.Guardrails
}

func (r *request) planParsers() parsers {
	p := &r.plan
	return parsers{
		&r.Start:         p.parseStart,
		&r.Deposit:       paymentsParser(&p.flows.Deposits, "500/month"),
		&r.Withdraw:      paymentsParser(&p.flows.Withdrawals, "2000/month or 4%/year"),
		&r.WithdrawShare: p.parseShare,
		&r.Inflation:     p.inflation.parse,
		&r.FirstPayment:  value.Choice(&p.firstPayment, "now", "later"),
		&r.Floor:         yearlyAmountParser(&p.floor),
		&r.Ceiling:       p.parseCeiling,
		&r.Guardrails:    p.parseGuardrails,
		&r.Horizon:       yearsParser(&r.Horizon),
	}
}

func (p *planRequest) parseStart(written string) error {
	p.start = value.ParseAmount(written)
	if math.IsNaN(p.start) {
		return errors.New("want an amount of zero or more, such as 10000")
	}
	return nil
}

// paymentsParser adds each payment to dst. The example goes into its errors.
func paymentsParser(dst *[]portfolio.DatedFlow, example string) func(string) error {
	return func(written string) error {
		f, err := parsePayment(written, example)
		*dst = append(*dst, f)
		return err
	}
}

func (p *planRequest) parseShare(written string) error {
	f, err := parsePayment(written, "4%/year")
	if err != nil {
		return err
	}
	if isShare := f.Amount < 1 || f.Amount == 1 && f.OfBalance; !isShare {
		return message.Errorf("want a share up to 100%% and a unit, such as 4%%/year; a fixed amount goes with %s",
			field("Withdraw"))
	}
	f.OfBalance = false // it is a share of each balance, not of the first
	p.flows.WithdrawalShares = append(p.flows.WithdrawalShares, f)
	return nil
}

func yearsParser(dst *int) func(string) error {
	return func(written string) error {
		if value.Count(dst)(strings.TrimSpace(strings.TrimRight(written, "years"))) != nil || *dst > 1e6 {
			return errors.New("want a whole number of years, such as 30")
		}
		return nil
	}
}

// yearlyAmountParser reads 40000 or 40000/year.
func yearlyAmountParser(dst *float64) func(string) error {
	return func(written string) error {
		*dst = value.ParseAmount(strings.TrimSuffix(written, "/year"))
		if math.IsNaN(*dst) {
			return errors.New("want an amount for a whole year, such as 40000")
		}
		return nil
	}
}

func (p *planRequest) parseCeiling(written string) error {
	if err := yearlyAmountParser(&p.ceiling)(written); err != nil {
		return err
	}
	if p.ceiling == 0 {
		return errors.New("want an amount above zero for a whole year, such as 60000")
	}
	return nil
}

func (p *planRequest) parseGuardrails(written string) error {
	width, step, _ := strings.Cut(strings.ReplaceAll(written, " ", ""), ",")
	g := portfolio.Guardrails{Width: value.ParseRate(width), Step: value.ParseRate(step)}
	if plausible := g.Width >= 0 && value.PlausibleRate(g.Width, width) && g.Step > 0 && g.Step < 1; !plausible {
		return errors.New("want how far spending over the balance may stray, " +
			"and a step above 0 and below 100% by which spending then changes, such as 20%,10%")
	}
	p.guardrails = g
	return nil
}

// asksForPlan reports whether any field of an investor's money is set.
func (s *Spec) asksForPlan() bool {
	payments := len(s.Deposit) + len(s.Withdraw) + len(s.WithdrawShare)
	return payments+s.Horizon+s.Paths > 0 || s.Start+s.Inflation+s.FirstPayment+s.Floor+s.Ceiling+s.Guardrails != ""
}

// investorsPlan is nil if no field asks for one. It warns of payments that come to nothing.
func (j *job) investorsPlan(ctx context.Context, m *data.Market) (*portfolio.Plan, error) {
	if !j.asksForPlan() {
		return nil, nil
	}
	inflation, err := j.inflationSeries(ctx, m)
	if err != nil {
		return nil, err
	}
	p := &j.plan
	plan := &portfolio.Plan{
		Start: p.start, Inflation: inflation, Horizon: j.Horizon, Paths: j.Paths,
		FirstPayment: p.whenFirstPaid(), Floor: p.floor, Ceiling: p.ceiling, Guardrails: p.guardrails,
	}
	var more portfolio.Flows
	plan.Deposit, more.Deposits = p.firstAndOthers(p.flows.Deposits)
	plan.Withdrawal, more.Withdrawals = p.firstAndOthers(p.flows.Withdrawals)
	plan.WithdrawalShare, more.WithdrawalShares = p.firstAndOthers(p.flows.WithdrawalShares)
	plan.More = &more
	warn(m, p.sharesOfNothing()...)
	return plan, nil
}

func (p *planRequest) whenFirstPaid() portfolio.FirstPayment {
	switch {
	case p.firstPayment == "now":
		return portfolio.PayNow
	case p.firstPayment == "" && p.start == 0:
		return portfolio.DepositNow
	}
	return portfolio.PayLater
}

func isShareOfStart(f portfolio.DatedFlow) bool { return f.OfBalance && f.From.IsZero() }

// firstAndOthers turns shares of the start into money, and picks the first flow that has no date.
func (p *planRequest) firstAndOthers(flows []portfolio.DatedFlow) (first portfolio.Flow, others []portfolio.DatedFlow) {
	for _, f := range flows {
		if isShareOfStart(f) {
			f.Amount, f.OfBalance = f.Amount*p.start, false
		}
		if undated := f.From.IsZero() && f.Until.IsZero(); undated && first.Amount == 0 {
			first = f.Flow
		} else {
			others = append(others, f)
		}
	}
	return first, others
}

// sharesOfNothing warns of each share of a start of zero.
func (p *planRequest) sharesOfNothing() (warnings message.List) {
	check := func(payment field, flows []portfolio.DatedFlow) {
		for _, f := range flows {
			if p.start == 0 && isShareOfStart(f) {
				warnings.Addf(`%s is a share of a start of 0, so nothing is paid; `+
					`add when it begins, as in "from year 21"`, payment.To(fmt.Sprintf("%.4g%%", 100*f.Amount)))
			}
		}
	}
	check("Deposit", p.flows.Deposits)
	check("Withdraw", p.flows.Withdrawals)
	return warnings
}
