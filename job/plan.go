package job

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

// defaultStart is the first balance of a plan that names none.
const defaultStart = 10_000

// planRequest is the parsed values of an investor's plan.
type planRequest struct {
	start                    float64
	deposit, withdraw, share payment
	inflation                rateOrFile
}

// payment is a flow whose amount may be a share.
type payment struct {
	portfolio.Flow
	isShare bool
}

func (r *request) planSettings() []setting {
	p := &r.plan
	return []setting{
		textSetting("Start", &r.Start, p.parseStart),
		listSetting("Deposit", &r.Deposit, p.deposit.parser("500/month")),
		listSetting("Withdraw", &r.Withdraw, p.withdraw.parser("2000/month or 4%/year")),
		listSetting("WithdrawShare", &r.WithdrawShare, p.parseShare),
		textSetting("Inflation", &r.Inflation, p.inflation.parse),
		valueSetting("Horizon", &r.Horizon, yearsParser),
	}
}

func (p *planRequest) parseStart(written string) error {
	p.start = value.ParseAmount(written)
	if math.IsNaN(p.start) {
		return errors.New("want an amount of zero or more, such as 10000")
	}
	return nil
}

func (p *planRequest) parseShare(written string) error {
	if err := p.share.parser("4%/year")(written); err != nil {
		return err
	}
	if isShare := p.share.Amount < 1 || p.share.Amount == 1 && p.share.isShare; !isShare {
		return errors.New("want a share up to 100% and a unit, such as 4%/year; a fixed amount goes with `Withdraw`")
	}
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

// parser reads 500/month, 4%/year or 500/21. The example goes into its errors.
func (p *payment) parser(example string) func(string) error {
	return func(written string) (err error) {
		amount, unit, _ := strings.Cut(written, "/")
		p.Amount, p.isShare = value.ParseAmount(amount), strings.HasSuffix(amount, "%")
		if p.isShare {
			p.Amount = value.ParseRate(amount)
		}
		if !(p.Amount >= 0 && p.Amount < 1e100) {
			return errors.New("want an amount of zero or more and a unit, such as " + example)
		}
		p.Every, err = portfolio.ParseSchedule(strings.TrimSpace(unit))
		if err != nil && written != "0" {
			return errors.New("want an amount and a unit, such as " + example + "; the units are day, week, month, quarter, year, or a number of periods")
		}
		return nil
	}
}

// investorsPlan is nil if no field asks for one.
func (j *job) investorsPlan(ctx context.Context, m *data.Market) (*portfolio.Plan, error) {
	payments := len(j.Deposit) + len(j.Withdraw) + len(j.WithdrawShare)
	if asked := j.Start != "" || payments > 0 || j.Inflation != "" || j.Horizon > 0; !asked {
		return nil, nil
	}
	inflation, err := j.inflationSeries(ctx, m)
	if err != nil {
		return nil, err
	}
	p := j.plan
	inMoney := func(f payment) portfolio.Flow {
		if f.isShare {
			f.Amount *= p.start
		}
		return f.Flow
	}
	return &portfolio.Plan{
		Start: p.start, Deposit: inMoney(p.deposit), Withdrawal: inMoney(p.withdraw), WithdrawalShare: p.share.Flow,
		Inflation: inflation, Horizon: j.Horizon,
	}, nil
}
