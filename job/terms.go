package job

import (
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
		&r.Delay:     value.Delay(&r.Delay),
	}
}

// usualTerms are those of each row that has none of its own.
func (r *request) usualTerms() portfolio.Terms {
	terms := r.terms.Terms
	terms.Delay = r.Delay
	return terms
}

func (t *termsRequest) parseFee(written string) error {
	if err := value.Fee(&t.Fee)(written); err != nil {
		return err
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
	band, err := value.ParseBand(written)
	if band.HadZero {
		t.warnings.Addf("%s lets no rebalance pass, since any drift is more than 0; "+
			"for one limit alone, write 5%% or 100%%,25%%", field("Band").To(written))
	}
	t.Band = portfolio.Band{Points: band.Points, Relative: band.Relative}
	return err
}

// highCharge is more than advisers take. Such a rate is likelier a percentage without its sign.
const highCharge = 0.05

func (t *termsRequest) warnOfCharge(written string) {
	if charge, err := strconv.ParseFloat(written, 64); err == nil && charge >= highCharge {
		t.warnings.Addf("charge=%s is %.6g%% a year; if you meant %[1]s%%, write the %% sign", written, 100*charge)
	}
}
