package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/bsm-backtest/backtest/cmd/internal/cli"
	"github.com/bsm-backtest/backtest/data"
)

// column is a file, and maybe one of its columns.
type column struct{ path, name string }

// findColumn reads FILE or FILE:COLUMN, if there is such a file.
func findColumn(spec string) (_ column, found bool) {
	for end := len(spec); end > 0; end = strings.LastIndex(spec[:end], ":") {
		if info, err := os.Stat(spec[:end]); err == nil && !info.IsDir() {
			return column{spec[:end], strings.TrimPrefix(spec[end:], ":")}, true
		}
	}
	return column{}, false
}

// rateOrFile is an annual rate, or a file to take it from.
type rateOrFile struct {
	given bool
	rate  float64
	file  column
}

func (r *rateOrFile) set(v string) error {
	*r = rateOrFile{given: true}
	rate := parseRate(v)
	if math.IsNaN(rate) {
		var found bool
		if r.file, found = findColumn(v); !found {
			return errors.New("want an annual rate, written as 0.03, 3% or 300bp, or a file; there is none of that name")
		}
	} else if r.rate = rate; !(rate > -1 && plausibleRate(rate, v)) {
		return errors.New("want an annual rate above -100%, written as 0.03, 3% or 300bp; from 100% up, write the % sign")
	}
	return nil
}

// loader is a market's method that reads a series.
type loader func(ctx context.Context, path, column string, options data.Options) (*data.Series, error)

func (s *session) loadSeries(ctx context.Context, flag string, load loader, c column) (*data.Series, error) {
	series, err := load(ctx, c.path, c.name, s.input)
	if err != nil {
		return nil, fmt.Errorf("--%s: %w", flag, err)
	}
	return series, nil
}

// riskFreeSeries is nil for a steady rate.
func (s *session) riskFreeSeries(ctx context.Context, m *data.Market) (*data.Series, error) {
	switch file := s.riskFree.file; {
	case s.riskFreeColumn != "" && file.path == "":
		return nil, cli.Usage(errors.New("--risk-free-column needs its file, as in --risk-free factors.csv --risk-free-column RF"))
	case s.riskFreeColumn != "":
		return s.loadSeries(ctx, "risk-free", m.LoadRiskFreeReturns, column{file.path, s.riskFreeColumn})
	case file.path != "":
		return s.loadSeries(ctx, "risk-free", m.LoadYields, file)
	}
	return nil, nil
}

// inflationSeries is nil if there is no inflation.
func (s *session) inflationSeries(ctx context.Context, m *data.Market) (*data.Series, error) {
	switch inflation := s.plan.inflation; {
	case inflation.file.path != "":
		return s.loadSeries(ctx, "inflation", m.LoadPriceIndex, inflation.file)
	case inflation.given:
		return m.Steady(inflation.rate), nil
	}
	return nil, nil
}
