package data

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/text"
)

// nearby is how far apart two dates may be and still mean the same: a long weekend.
const nearby = 4 * parse.Day

// quotes is a column of dated values on its way to being a [Series].
type quotes struct {
	Series
	times  []int64
	values []float64
	signed bool // the values had a percent sign
}

func (q *quotes) warnf(format string, args ...any) {
	q.Warnings = append(q.Warnings, q.Source.Name+": "+fmt.Sprintf(format, args...))
}

// readAside reads a file that is not the market's: by itself, and failing that with the
// market's options for dates, numbers and the encoding.
func readAside[T any](column string, o Options, read func(Options) (T, error)) (T, error) {
	own := Options{Stdin: o.Stdin, Checksums: o.Checksums, MaxCells: o.MaxCells}
	if column != "" {
		own.Assets = []string{column}
	}
	found, err := read(own)
	if told := o.DateOrder != "" || o.DateFormat != "" || o.Decimal != 0 || o.Encoding != ""; err == nil || !told {
		return found, err
	}
	own.DateOrder, own.DateFormat, own.Decimal, own.Encoding = o.DateOrder, o.DateFormat, o.Decimal, o.Encoding
	return read(own)
}

// readTableAside is [readAside] for a file's values as they are written.
func readTableAside(ctx context.Context, path, column string, options Options) (t *table.Table, source Source, err error) {
	t, err = readAside(column, options, func(o Options) (t *table.Table, err error) {
		t, source, err = inputAt(path, o.Stdin).readPlain(ctx, o)
		return t, err
	})
	return t, source, err
}

func severalColumns(path string, names []string) error {
	if at := text.Index(names, "RF"); at >= 0 {
		return fmt.Errorf("%s: has the columns %s; for each period's risk-free return add `RiskFreeColumn` %s, or name one as in %[1]s:%[4]s",
			path, text.List(names), names[at], names[0])
	}
	return fmt.Errorf("%s: has the columns %s; name one, as in %[1]s:%[3]s", path, text.List(names), names[0])
}

// readQuotes reads a column's values as they are written, without the missing ones.
func (m *Market) readQuotes(ctx context.Context, path, column string, options Options) (*quotes, error) {
	t, source, err := readTableAside(ctx, path, column, options)
	if err != nil {
		return nil, err
	}
	at := max(0, text.Index(t.Names, "Close"))
	switch {
	case len(t.Names) == 0:
		return nil, fmt.Errorf("%s: has no column %s; %s", path, text.Quote(column), text.Suggest(column, t.Offered))
	case len(t.Names) > 1 && text.Index(t.Names, "Close") < 0:
		return nil, severalColumns(path, t.Names)
	case t.Times == nil || m.Dates == nil:
		return nil, fmt.Errorf("%s: it and the market both need dates; without them give one rate, such as 3%%", path)
	case t.Columns[at].Code != nil:
		return nil, t.Columns[at].Code
	}
	q := &quotes{Series: Series{Name: t.Names[at], Source: source, Warnings: t.Warnings}, signed: t.Columns[at].Percent}
	for r, time := range t.Times {
		if v := t.Row(r)[at]; !math.IsNaN(v) {
			q.times, q.values = append(q.times, time), append(q.values, v)
		}
	}
	if len(q.times) == 0 {
		return nil, fmt.Errorf("%s: has no values in the column %s", path, text.Quote(q.Name))
	}
	return q, nil
}

// at returns, for each of some ascending dates, the last value on or before its cutoff.
// A value holds for three of the quotes' own spacings, and at least a week.
func (q *quotes) at(dates, cutoffs []int64) ([]float64, error) {
	holds, last := 7*parse.Day, len(q.times)-1
	if last > 0 {
		holds = max(holds, int64(3*calendar.MedianStep(q.times)))
	}
	if q.times[0] > cutoffs[0] || dates[len(dates)-1]-q.times[last] > holds {
		day := func(t int64) string { return calendar.Format(parse.Midnight(t)) }
		return nil, fmt.Errorf("%s: covers %s to %s, and the market needs %s to %s; give a longer file, or shorten the market with `From` or `To`",
			q.Source.Name, day(q.times[0]), day(q.times[last]), day(dates[0]), day(dates[len(dates)-1]))
	}
	values, k, warned := make([]float64, len(dates)), 0, false
	for i, date := range dates {
		for k < last && q.times[k+1] <= cutoffs[i] {
			k++
		}
		if values[i] = q.values[k]; date-q.times[k] > holds && !warned {
			q.warnf("has no value between %s and %s, so the one before was kept", calendar.Format(q.times[k]), calendar.Format(q.times[min(k+1, last)]))
			warned = true
		}
	}
	return values, nil
}

// loadOne reads a market of one asset.
func loadOne(ctx context.Context, path, column string, kind Kind, options Options) (*Market, error) {
	m, err := readAside(column, options, func(o Options) (*Market, error) {
		o.Kind = kind
		m, err := Load(ctx, []string{path}, o)
		if err != nil && kind == "" && options.Kind != "" {
			o.Kind = options.Kind
			return Load(ctx, []string{path}, o)
		}
		return m, err
	})
	if missing, isColumn := errors.AsType[noAssetError](err); isColumn {
		return nil, fmt.Errorf("%s: %s", path, missing.problem)
	}
	if err == nil && len(m.Assets) > 1 {
		return nil, severalColumns(path, m.Assets)
	}
	return m, err
}

// quotesOf is the logarithm of a one-asset market's level at each of its boundaries.
func quotesOf(m *Market) *quotes {
	q := &quotes{Series: Series{Name: m.Assets[0], Source: m.Sources[0], Warnings: m.Warnings}, values: []float64{0}}
	for t, c := range m.Relatives {
		q.values = append(q.values, q.values[t]+math.Log(c))
	}
	if m.Dates != nil {
		q.times = m.boundaries()
	}
	return q
}

// match cuts a one-asset market, which is no coarser than m, into m's periods.
func (m *Market) match(other *Market) (*Series, error) {
	q := quotesOf(other)
	if m.Dates == nil || other.Dates == nil {
		if other.Periods() != m.Periods() {
			return nil, fmt.Errorf("%s: has %s and the market %d; without dates in both, they need the same number",
				q.Source.Name, text.Count(other.Periods(), "period"), m.Periods())
		}
		q.Growth = other.Relatives
		return &q.Series, nil
	}
	dates, cutoffs, unit := m.boundaries(), m.boundaries(), m.unit()
	for t, date := range dates {
		// Data that end part of the way through a unit must not be matched with the rest of it.
		cutShort := t == m.Periods() && other.unit() < unit && date-unit.Start(date) > nearby
		if cutoffs[t] = date; cutShort {
			cutoffs[t] = parse.Midnight(date) + parse.Day - 1
		} else if unit != calendar.None {
			cutoffs[t] = unit.LastDay(date) + parse.Day - 1
		}
	}
	if other.Start.IsZero() && q.times[0]-cutoffs[0] <= nearby {
		q.times[0] = min(q.times[0], dates[0])
	}
	logs, err := q.at(dates, cutoffs)
	if err != nil {
		return nil, err
	}
	if other.unit() < unit {
		q.warnIfApart(dates[1:len(dates)-1], unit)
	}
	for t := range m.Periods() {
		if q.Growth = append(q.Growth, math.Exp(logs[t+1]-logs[t])); math.IsInf(logs[t], -1) {
			q.Growth[t] = 1
		}
	}
	return &q.Series, nil
}

// warnIfApart warns if a date lies well inside its unit, whose last quote it is matched with.
func (q *quotes) warnIfApart(dates []int64, unit calendar.Unit) {
	inside := func(t int64) bool { return t-unit.Start(t) > nearby && unit.LastDay(t)-t > nearby }
	if at := slices.IndexFunc(dates, inside); at >= 0 {
		q.warnf("the market is %s, so its date %s goes with the last quote up to %s", unit, calendar.Format(dates[at]), calendar.Format(unit.LastDay(dates[at])))
	}
}
