package job

import (
	"context"
	"fmt"

	"github.com/bsm-backtest/backtest/internal/analysis"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
	"github.com/bsm-backtest/backtest/reports"
)

func (r *request) optimumParsers() parsers {
	return parsers{
		&r.MaxWeight:     r.parseMaxWeight,
		&r.MaxVolatility: r.parseMaxVolatility,
		&r.GroupLimits:   r.parseGroupLimit,
		&r.Tol:           value.Positive(&r.Tol, "1e-6"),
		&r.Solver:        value.Choice(&r.Solver, "bsm", "newton", "paper"),
	}
}

func (r *request) parseMaxWeight(written string) error {
	share := value.ParseRate(written)
	if !(share > 0 && isPlausibleExposure(share, written)) {
		return message.Errorf("want a share above 0, written as %s20%%", message.Syntax("0.2 or "))
	}
	r.limits.MaxWeight = share
	return nil
}

// checkMaxWeight refuses a cap above 100% without leverage. It is then a slip, such as 2 for 2%.
func (r *request) checkMaxWeight() error {
	if r.limits.MaxWeight <= 1 || r.limits.MaxLeverage > 0 {
		return nil
	}
	return specError("MaxWeight", message.About(field("MaxWeight").To(text.Quote(r.MaxWeight)),
		message.Errorf("want a share up to 100%%, unless %s is set", field("MaxLeverage"))))
}

func (r *request) parseMaxVolatility(written string) error {
	rate := value.ParseRate(written)
	if !(rate > 0 && value.PlausibleRate(rate, written)) {
		return message.Errorf("want an annual volatility above 0, written as %s15%%%s",
			message.Syntax("0.15 or "), percentSign)
	}
	r.limits.MaxVolatility = rate
	return nil
}

func (j *job) solver() portfolio.Solver {
	return portfolio.Solver{
		Tol: j.Tol, MaxIter: j.MaxIter, Paper: j.Solver == "paper", Newton: j.Solver == "newton",
		Progress: func(gap float64) { j.progress(fmt.Sprintf("Finding the optimum: gap %.1e", gap), 0, 0) },
	}
}

// best finds the best fixed portfolio alone. A band and a delay do not apply to it.
func (j *job) best(ctx context.Context) (*Result, error) {
	m, settings, err := j.marketAndSettings(ctx)
	if err != nil {
		return nil, err
	}
	settings.Band, settings.Delay, settings.NoBenchmark = portfolio.Band{}, 0, true
	b, err := portfolio.New(ctx, m, settings)
	if err != nil {
		return nil, err
	}
	var meaning analysis.Meaning
	if !j.NoReport {
		if err := meaning.Solve(ctx, b, nil); err != nil {
			return nil, err
		}
	}
	report := &reports.Best{Backtest: b, Chance: meaning.Chance, NearBest: meaning.NearBest}
	return j.result(&Result{Market: m, Backtest: b}, report)
}
