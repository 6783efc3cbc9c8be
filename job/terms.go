package job

import (
	"errors"
	"strconv"
	"strings"

	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/value"
	"github.com/bsm-backtest/backtest/portfolio"
)

// termsRequest is parsed terms, and the warnings about how they were written.
type termsRequest struct {
	portfolio.Terms
	warnings message.List
}

func (r *request) termsParsers() parsers {
	return parsers{
		&r.Fee:       r.terms.parseFee,
		&r.Rebalance: r.terms.parseRebalance,
		&r.Band:      r.terms.parseBand,
		&r.Delay:     delayParser(&r.Delay),
	}
}

// usualTerms are those of each row that has none of its own.
func (r *request) usualTerms() portfolio.Terms {
	terms := r.terms.Terms
	terms.Delay = r.Delay
	return terms
}

func (t *termsRequest) parseFee(written string) error {
	t.Fee = value.ParseRate(written)
	if !(t.Fee >= 0 && t.Fee < 1) {
		return message.Errorf("want a fee from 0 to below 100%%, written as %s0.1%% or 10bp", message.Syntax("0.001, "))
	}
	if _, err := strconv.ParseFloat(strings.TrimSpace(written), 64); err == nil && t.Fee > 0.02 {
		t.warnings.Addf("%s is %.6g%% of every trade; if you meant %s%%, write the %% sign",
			field("Fee").To(written), 100*t.Fee, written)
	}
	return nil
}

func (t *termsRequest) parseRebalance(written string) (err error) {
	t.Rebalance, err = portfolio.ParseSchedule(written)
	return err
}

func (t *termsRequest) parseBand(written string) error {
	points, relative, both := strings.Cut(written, ",")
	band := portfolio.Band{Points: value.ParseRate(points)}
	valid := band.Points >= 0 && band.Points <= 1 && value.PlausibleRate(band.Points, points)
	if both {
		band.Relative = value.ParseRate(relative)
		valid = valid && band.Relative >= 0 && value.PlausibleRate(band.Relative, relative)
	}
	if !valid {
		return errors.New("want points, as in 5%, or points and a share of the target, as in 5%,25%")
	}
	if oneIsZero := both && (band.Points == 0) != (band.Relative == 0); oneIsZero {
		t.warnings.Addf("%s lets no rebalance pass, since any drift is more than 0; "+
			"for one limit alone, write 5%% or 100%%,25%%", field("Band").To(written))
		band = portfolio.Band{}
	}
	t.Band = band
	return nil
}

func delayParser(dst *int) func(string) error {
	return func(written string) error {
		*dst = 0
		if written != "0" && value.Count(dst)(written) != nil {
			return errors.New("want a whole number of periods, such as 1")
		}
		return nil
	}
}
