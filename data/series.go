package data

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Series goes beside a market without being one of its assets: a rate of interest, a price
// index or a benchmark. It ends no periods.
type Series struct {
	Name string
	// Growth is what one unit becomes in each of the market's periods.
	Growth []float64
	// Source has no name if the series is not from a file.
	Source   Source
	Warnings []string
}

// Steady is the series that grows at an annual rate.
func (m *Market) Steady(rate float64) *Series {
	return &Series{
		Name:   fmt.Sprintf("%.4g%% a year", 100*rate),
		Growth: slices.Repeat([]float64{math.Pow(1+rate, 1/m.PeriodsPerYear)}, m.Periods()),
	}
}

// mostYield is the highest annual rate, in percent, that a file may usually show. A file
// above it holds prices, or rates for another span of time.
const mostYield = 60

// LoadYields reads annual yields in percent. A period earns (1 + y/100)^(1/P), with the last
// yield on or before its start, or its end if the start is unknown.
//
// Like the other methods that load a series, it takes a column's name, which may be empty
// if the file has only one. Of the options, Stdin and Checksums apply, and those for dates,
// numbers and the encoding if the file cannot be read without them.
func (m *Market) LoadYields(ctx context.Context, path, column string, options Options) (*Series, error) {
	q, err := m.readQuotes(ctx, path, column, options)
	if err != nil {
		return nil, err
	}
	q.Source.Kind, q.Source.Evidence = Percent, "annual yields"
	if usual := slices.Sorted(slices.Values(q.values))[len(q.values)/2]; usual > mostYield && !q.signed {
		return nil, fmt.Errorf("%s: its values are about %.4g, which looks like a price; it needs annual yields in percent, such as 4.25, or with a %% sign", path, usual)
	} else if least := floats.Min(q.values); least <= -100 {
		return nil, fmt.Errorf("%s: a yield of %v%% loses more than everything; it needs annual yields in percent, such as 4.25", path, least)
	} else if usual > mostYield/3 && !q.signed {
		q.warnf("its values are about %.4g, which was read as %[1]v%% a year; check that they are yields, and not prices", math.Round(usual))
	} else if most := floats.Max(q.values); most > 0 && most < 0.25 && !q.signed {
		q.warnf("no yield is above %v, which was read as %[1]v%% a year; if it means %.4g%%, write the yields in percent", most, 100*most)
	}
	starts := m.boundaries()[:m.Periods()]
	if m.Start.IsZero() {
		starts[0] = m.Dates[0].UnixMicro()
	}
	if q.Growth, err = q.at(starts, starts); err != nil {
		return nil, err
	}
	for t, y := range q.Growth {
		q.Growth[t] = math.Pow(1+y/100, 1/m.PeriodsPerYear)
	}
	return &q.Series, nil
}

// LoadPriceIndex reads the levels of a price index. A date has the last level on or before it.
func (m *Market) LoadPriceIndex(ctx context.Context, path, column string, options Options) (*Series, error) {
	q, err := m.readQuotes(ctx, path, column, options)
	if err != nil {
		return nil, err
	}
	q.Source.Kind, q.Source.Evidence = Prices, "a price index"
	if q.signed || floats.Min(q.values) <= 0 || q.oftenFalls() {
		return nil, fmt.Errorf("%s: looks like rates of inflation; it needs the levels of a price index, such as FRED's CPIAUCSL, or give one rate: 2.5%%", path)
	}
	dates := m.boundaries()
	if m.Start.IsZero() && q.times[0] <= dates[1] {
		dates[0] = max(dates[0], q.times[0]) // the start is only a guess
	}
	levels, err := q.at(dates, dates)
	q.Growth = ratios(levels)
	return &q.Series, err
}

// oftenFalls reports whether many values are a tenth below the one before, as rates are and
// price levels never.
func (q *quotes) oftenFalls() bool {
	falls := 0
	for _, ratio := range ratios(q.values) {
		if ratio < 0.9 {
			falls++
		}
	}
	return falls > 1 && 20*falls > len(q.values)
}

// LoadBenchmark reads prices or returns, as [Load] does, to measure a market against. In
// daily data the last quote on or before each date counts. In coarser data it is the last
// one in the same week, month, quarter or year.
func (m *Market) LoadBenchmark(ctx context.Context, path, column string, options Options) (*Series, error) {
	other, err := loadOne(ctx, path, column, "", options)
	if err != nil {
		return nil, err
	}
	if other.unit() > m.unit() && m.Dates != nil {
		return nil, fmt.Errorf("%s: is %s, and the market %s; add `Frequency` %[2]s", path, other.unit(), m.Frequency())
	}
	return m.match(other)
}

// LoadRiskFreeReturns reads each period's risk-free return in percent, as in the column RF
// of Kenneth French's files. Returns for shorter periods than the market's are compounded,
// and those for longer ones are spread evenly.
func (m *Market) LoadRiskFreeReturns(ctx context.Context, path, column string, options Options) (*Series, error) {
	other, err := loadOne(ctx, path, column, Percent, options)
	if err != nil {
		return nil, err
	}
	yearly := 100 * (floats.Sum(other.Relatives)/float64(other.Periods()) - 1) * other.PeriodsPerYear
	fine := func(c float64) bool { return math.Abs(1e5*c-math.Round(1e5*c)) > 1e-4 }
	if yearly > mostYield/2 {
		return nil, fmt.Errorf("%s: as each period's return in percent, %s comes to %.0f%% a year; if it holds annual yields, write `RiskFree` %[1]s:%[4]s",
			path, text.Quote(column), yearly, column)
	} else if yearly < 0.15 && slices.ContainsFunc(other.Relatives, fine) {
		other.Warnings = append(other.Warnings, fmt.Sprintf("%s: %s is too small for percentages, so 0.001 was read as 0.1%%", path, text.Quote(column)))
		for t, c := range other.Relatives {
			other.Relatives[t] = 1 + 100*(c-1)
		}
	}
	if other.unit() <= m.unit() || m.Dates == nil {
		return m.match(other)
	}

	q, ends := quotesOf(other), m.boundaries()[1:]
	q.times, q.values = other.boundaries()[1:], other.Relatives
	for k, t := range q.times {
		q.times[k] = other.unit().Start(t)
	}
	q.Growth, err = q.at(ends, ends)
	for t, growth := range q.Growth {
		q.Growth[t] = math.Pow(growth, other.PeriodsPerYear/m.PeriodsPerYear)
	}
	return &q.Series, err
}

// unit is the stretch of the calendar in which the market has one date.
func (m *Market) unit() calendar.Unit {
	if m.Dates == nil || slices.ContainsFunc(m.Dates, hasClock) {
		return calendar.UnitCalled(m.Frequency())
	}
	return max(calendar.Day, calendar.UnitCalled(m.Frequency()))
}

// boundaries are the start of the first period and the end of each. An unknown start is
// the last moment before the first period's unit.
func (m *Market) boundaries() []int64 {
	times := make([]int64, 1+len(m.Dates))
	for t, date := range m.Dates {
		times[t+1] = date.UnixMicro()
	}
	if times[0] = m.Start.UnixMicro(); m.Start.IsZero() {
		times[0] = m.unit().Start(times[1]) - 1
	}
	return times
}

func ratios(levels []float64) (growth []float64) {
	for k := 1; k < len(levels); k++ {
		growth = append(growth, levels[k]/levels[k-1])
	}
	return growth
}
