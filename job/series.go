package job

import (
	"context"
	"math"
	"os"
	"strings"

	"github.com/bsm-backtest/backtest/data"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/value"
)

func (r *request) seriesParsers() parsers { return parsers{&r.RiskFree: r.riskFree.parse} }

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
	rate float64
	file column
}

func (r *rateOrFile) parse(written string) error {
	if rate := value.ParseRate(written); !math.IsNaN(rate) {
		if !(rate > -1 && value.PlausibleRate(rate, written)) {
			return message.Errorf("want an annual rate above -100%%, written as %s3%% or 300bp%s",
				message.Syntax("0.03, "), percentSign)
		}
		r.rate = rate
		return nil
	}
	file, found := findColumn(written)
	if !found {
		return message.Errorf("want an annual rate, written as %s3%% or 300bp, or a file; there is none of that name",
			message.Syntax("0.03, "))
	}
	r.file = file
	return nil
}

// loader is a market's method that reads a series.
type loader func(ctx context.Context, path, column string, options data.Options) (*data.Series, error)

func (j *job) loadSeries(ctx context.Context, f field, load loader, c column) (*data.Series, error) {
	series, err := load(ctx, c.path, c.name, j.input)
	if err != nil {
		return nil, message.About(f, err)
	}
	return series, nil
}

// riskFreeSeries is nil for a steady rate.
func (j *job) riskFreeSeries(ctx context.Context, m *data.Market) (*data.Series, error) {
	switch file := j.riskFree.file; {
	case j.RiskFreeColumn != "" && file.path == "":
		return nil, specErrorf("RiskFreeColumn", "%s needs its file, as in %s %s",
			field("RiskFreeColumn"), field("RiskFree").To("factors.csv"), field("RiskFreeColumn").To("RF"))
	case j.RiskFreeColumn != "":
		return j.loadSeries(ctx, "RiskFree", m.LoadRiskFreeReturns, column{file.path, j.RiskFreeColumn})
	case file.path != "":
		return j.loadSeries(ctx, "RiskFree", m.LoadYields, file)
	}
	return nil, nil
}

// inflationSeries is nil if there is no inflation.
func (j *job) inflationSeries(ctx context.Context, m *data.Market) (*data.Series, error) {
	switch inflation := j.plan.inflation; {
	case inflation.file.path != "":
		return j.loadSeries(ctx, "Inflation", m.LoadPriceIndex, inflation.file)
	case j.Inflation != "":
		return m.Steady(inflation.rate), nil
	}
	return nil, nil
}
