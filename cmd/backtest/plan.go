package main

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/portfolio"
)

// defaultStart is the first balance of a plan that names none.
const defaultStart = 10_000

// planFlags are the values of the flags for money.
type planFlags struct {
	// given is set by any of them.
	given                    bool
	start                    float64
	deposit, withdraw, share payment
	inflation                rateOrFile
	horizon                  int
}

// payment is a flow whose amount may be a share.
type payment struct {
	portfolio.Flow
	isShare bool
}

func (f *flags) declarePlan() {
	set, p := cli.Flags("Money"), &f.plan
	p.start = defaultStart
	declare := func(name, usage string, parse func(string) error) {
		set.Func(name, usage, func(v string) error {
			p.given = true
			return parse(v)
		})
	}
	declare("start", "the first balance, an `AMOUNT` (default 10000)", func(v string) error {
		if p.start = parseAmount(v); math.IsNaN(p.start) {
			return errors.New("want an amount of zero or more, such as 10000")
		}
		return nil
	})
	declare("deposit", "pay in an `AMOUNT/UNIT`: 500/month", p.deposit.parser("500/month"))
	declare("withdraw", "take out an `AMOUNT/UNIT`: 2000/month, or 4%/year for that share of the start", p.withdraw.parser("2000/month or 4%/year"))
	declare("withdraw-share", "take out a `SHARE/UNIT` of the balance at the time: 4%/year", func(v string) error {
		if err := p.share.parser("4%/year")(v); err != nil || p.share.Amount <= 1 && (p.share.isShare || p.share.Amount < 1) {
			return err
		}
		return errors.New("want a share up to 100% and a unit, such as 4%/year; a fixed amount goes with --withdraw")
	})
	declare("inflation", "raise the amounts, and show real figures, by a `RATE` or by a file with a price index", p.inflation.set)
	declare("horizon", "replay the plan for that many `YEARS` from each month, and find the safe withdrawal rate", func(v string) error {
		if cli.Count(&p.horizon)(strings.TrimSpace(strings.TrimRight(v, "years"))) != nil || p.horizon > 1e6 {
			return errors.New("want a whole number of years, such as 30")
		}
		return nil
	})
	f.moneySet = set
}

// parser reads 500/month, 4%/year or 500/21. The example goes into its errors.
func (p *payment) parser(example string) func(string) error {
	return func(s string) (err error) {
		amount, unit, _ := strings.Cut(s, "/")
		if p.Amount, p.isShare = parseAmount(amount), strings.HasSuffix(amount, "%"); p.isShare {
			p.Amount = parseRate(amount)
		}
		if !(p.Amount >= 0 && p.Amount < 1e100) {
			return errors.New("want an amount of zero or more and a unit, such as " + example)
		}
		if p.Every, err = portfolio.ParseSchedule(strings.TrimSpace(unit)); err != nil && s != "0" {
			return errors.New("want an amount and a unit, such as " + example + "; the units are day, week, month, quarter, year, or a number of periods")
		}
		return nil
	}
}

// amountPattern has commas only between thousands, so that 1,5 is not read as 15.
var amountPattern = regexp.MustCompile(`^\p{Sc}? ?((?:[1-9]\d{0,2}(?:,\d{3})+|\d[\d_]*)(?:\.\d+)?(?:e\+?\d+)?)([km]?) ?\p{Sc}?$`)

// parseAmount reads 1000, $1,000, 1e3, 1k or 1.5m. Anything else is NaN.
func parseAmount(s string) float64 {
	parts := amountPattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(s)))
	if parts == nil {
		return math.NaN()
	}
	digits := strings.NewReplacer(",", "", "_", "").Replace(parts[1])
	v, err := strconv.ParseFloat(digits, 64)
	if whole, cents, _ := strings.Cut(parts[1], "."); err != nil || v > 1e100 || len(cents) == 3 && len(whole) <= 3 && v >= 1 && parts[2] == "" {
		return math.NaN() // 10.000 is ten thousand in much of the world
	}
	switch parts[2] {
	case "k":
		return v * 1e3
	case "m":
		return v * 1e6
	}
	return v
}

// plan lacks only its inflation, which needs the market. It is nil if no flag asked for one.
func (p *planFlags) plan() *portfolio.Plan {
	if !p.given {
		return nil
	}
	fixed := func(f payment) portfolio.Flow {
		if f.isShare {
			f.Amount *= p.start
		}
		return f.Flow
	}
	return &portfolio.Plan{Start: p.start, Deposit: fixed(p.deposit), Withdrawal: fixed(p.withdraw), WithdrawalShare: p.share.Flow, Horizon: p.horizon}
}
