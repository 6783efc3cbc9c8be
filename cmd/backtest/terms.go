package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/portfolio"
)

// declareTerms declares the flags that a portfolio in a config file may also set: the usual
// ones in one set, and those that only a plan's help shows in another.
func (f *flags) declareTerms(usual, rare *pflag.FlagSet, t *portfolio.Terms) {
	usual.Func("fee", "the `FEE` on each trade: 0.001, 0.1% or 10bp (default 0)", func(v string) error {
		if t.Fee = parseRate(v); !(t.Fee >= 0 && t.Fee < 1) {
			return errors.New("want a fee from 0 to below 100%, written as 0.001, 0.1% or 10bp")
		}
		f.doubtFee(v)
		return nil
	})
	usual.Func("rebalance", "`WHEN` to trade: daily, weekly, monthly, quarterly, yearly, or every N periods (default 1)", func(v string) (err error) {
		t.Rebalance, err = portfolio.ParseSchedule(v)
		return err
	})
	rare.Func("band", "rebalance only if a weight is this `FAR` off: 5% in points, or 5%,25% for that or a quarter of its target", func(v string) (err error) {
		t.Band, err = f.parseBand(v)
		return err
	})
	rare.Func("delay", "trade on the target of `N` periods earlier", func(v string) error {
		if t.Delay = 0; v != "0" && cli.Count(&t.Delay)(v) != nil {
			return errors.New("want a whole number of periods, such as 1")
		}
		return nil
	})
}

func (f *flags) parseBand(written string) (portfolio.Band, error) {
	points, relative, both := strings.Cut(written, ",")
	band, limited := portfolio.Band{Points: parseRate(points)}, true
	if both {
		band.Relative = parseRate(relative)
		limited = band.Relative >= 0 && plausibleRate(band.Relative, relative)
	}
	if !limited || !(band.Points >= 0 && band.Points <= 1 && plausibleRate(band.Points, points)) {
		return band, errors.New("want points, as in 5%, or points and a share of the target, as in 5%,25%")
	}
	if both && (band.Points == 0) != (band.Relative == 0) {
		f.doubts = append(f.doubts, fmt.Sprintf("--band %s lets no rebalance pass, since any drift is more than 0; for one limit alone, write 5%% or 100%%,25%%", written))
		return portfolio.Band{}, nil
	}
	return band, nil
}

// doubtFee warns of a high fee that has no unit.
func (f *flags) doubtFee(written string) {
	if fee, err := strconv.ParseFloat(strings.TrimSpace(written), 64); err == nil && fee > 0.02 {
		f.doubts = append(f.doubts, fmt.Sprintf("--fee %s is %.6g%% of every trade; if you meant %s%%, write the %% sign", written, 100*fee, written))
	}
}

// plausibleRate reports whether a rate is below 100%, or was written in percent: 3 is
// likelier a slip for 3% than meant as 300%.
func plausibleRate(rate float64, written string) bool {
	return rate < 1 || rate < 1e4 && strings.HasSuffix(written, "%")
}

// parseRate reads 0.001, 0.1% or 10bp. Anything else is NaN.
func parseRate(s string) float64 {
	s, scale := strings.ToLower(s), 1.0
	if digits, ok := strings.CutSuffix(s, "%"); ok {
		s, scale = digits, 100
	} else if digits, ok := strings.CutSuffix(strings.TrimSuffix(s, "s"), "bp"); ok {
		s, scale = digits, 10_000
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil {
		return math.NaN()
	}
	return v / scale
}
