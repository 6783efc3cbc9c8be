package data

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/data/internal/parse"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
)

// Targets are weights to buy in some of a market's periods.
type Targets struct {
	// Rows ascend by period.
	Rows     []Target
	Source   Source
	Reading  Reading
	Warnings []string
	messages
}

// Target has a weight for each of the market's assets. What they fall short of 1 is cash.
type Target struct {
	// Period may be the one after the last.
	Period  int
	Weights []float64
	// Line is the row's line in its file, or zero.
	Line int
}

// LoadTargets reads dated weights, wide or long, as shares or percentages. A row counts from its
// date as written, and is bought for the first period that really starts on or after that. In weekly
// or coarser data, a row dated at most four days after a period's end counts as dated then. A missing
// weight is zero, so a row without any is a move to cash. The options apply as for a [Series].
func (m *Market) LoadTargets(ctx context.Context, path string, options Options) (*Targets, error) {
	t, source, err := readWeights(ctx, path, options)
	switch {
	case err != nil:
		return nil, err
	case t.Times == nil || m.Dates == nil:
		return nil, fmt.Errorf("%s: it and the market both need dates, as in Date,A,B and then 2024-01-31,0.6,0.4", path)
	case t.Code() != nil:
		return nil, t.Code()
	}
	source.Kind, source.Evidence = "weights", "a strategy's targets"
	reading := Reading{Columns: t.Names, Meaning: "weights to buy; each row is bought for the first period that starts on or after its date"}
	reading.cover(t.Times)
	assets, err := m.assetsOf(t)
	if err != nil {
		return nil, err
	}
	warnOfEmptyRows(t)
	if err := asShares(t, options.SignedWeights); err != nil {
		return nil, err
	}
	rows := m.scheduleRows(t, assets)
	targets := &Targets{Rows: rows, Source: source, Reading: reading}
	message.Add(targets, &targets.Warnings, t.Warnings...)
	return targets, nil
}

func readWeights(ctx context.Context, path string, options Options) (t *table.Table, source Source, err error) {
	file, err := newSideReader(path, options)
	if err != nil {
		return nil, source, err
	}
	err = file.try(nil, func(o Options) (err error) {
		o.weights = true
		t, source, err = file.input().readPlain(ctx, o)
		return err
	})
	return t, source, err
}

func warnOfEmptyRows(t *table.Table) {
	// In a long file, an empty cell has been read as zero.
	isWeight := func(v float64) bool { return v > 0 || v == 0 && !t.Layout.Scattered() }
	var dates []string
	for r, date := range t.Times {
		if !slices.ContainsFunc(t.Row(r), isWeight) {
			dates = append(dates, calendar.Format(date))
		}
	}
	if dates != nil {
		t.Warnf("%s without weights, which is a move to cash (%s); to keep the holdings as they are, leave the row out", rowsAre(len(dates)), text.Few(dates))
	}
}

// scheduleRows gives each row of weights its period, and warns of those that get none.
func (m *Market) scheduleRows(t *table.Table, assets []int) (rows []Target) {
	var unbought []string
	line, last := m.timeline(), 0
	for r, date := range t.Times {
		row := Target{Period: line.periodFrom(date), Weights: make([]float64, len(m.Assets)), Line: t.Line(r, floats.MaxIdx(t.Row(r)))}
		for k, i := range assets {
			if i >= 0 {
				row.Weights[i] += t.Row(r)[k]
			}
		}
		if count := len(rows); count > 0 && rows[count-1].Period == row.Period {
			rows, unbought = rows[:count-1], append(unbought, calendar.Format(t.Times[last]))
		}
		if row.Period >= m.Periods() && (row.Period > m.Periods() || r == 0) {
			unbought = append(unbought, calendar.Format(date))
		}
		if row.Period <= m.Periods() {
			rows, last = append(rows, row), r
		}
	}
	if unbought != nil {
		t.Warnf("%s never bought, since the data end or a later row comes before a period starts: %s", rowsAre(len(unbought)), text.Few(unbought))
	}
	datedLikeTheMarket := line.Opened != calendar.None && !slices.ContainsFunc(t.Times, func(date int64) bool { return line.End(date) == calendar.Day.End(date) })
	if datedLikeTheMarket {
		t.Warnf("its rows are dated as written, so that of %s is bought for the %s that starts then; "+
			"if a row was worked out from the prices that bear its date, add --delay 1", dayOf(t.Times[last]), line.Opened.Noun())
	}
	return rows
}

func rowsAre(n int) string {
	if n == 1 {
		return "1 row is"
	}
	return text.Count(n, "row") + " are"
}

// periodFrom is the first of the market's own periods that may earn on what was known at a date's close.
func (l moments) periodFrom(date int64) int {
	starts := l.real[l.first:]
	switch midnight := parse.Midnight(date); {
	case l.Opened == calendar.Week: // such a week ends on Sunday, but closes on Friday
		date = midnight - calendar.Nearby + 2*parse.Day
	case l.Unit > calendar.Day:
		date = midnight - calendar.Nearby
	case l.Unit == calendar.Day:
		date = midnight
	case date == midnight: // a day among times: its last one
		next, _ := slices.BinarySearch(starts, midnight+parse.Day)
		date = max(date, starts[max(0, next-1)])
	}
	period, _ := slices.BinarySearch(starts, date)
	return period
}

// assetsOf finds each column's asset. It is −1 for cash that is none, and for an asset with no
// period in the market's range, whose share waits in cash.
func (m *Market) assetsOf(t *table.Table) ([]int, error) {
	assets := make([]int, len(t.Names))
	for k, name := range t.Names {
		assets[k] = text.Index(m.Assets, name)
		if assets[k] >= 0 || strings.EqualFold(name, "cash") || text.Index(m.outOfRange, name) >= 0 {
			continue
		}
		r := 0
		for r < t.Rows()-1 && !(t.Row(r)[k] > 0) {
			r++
		}
		return nil, t.Errorf(r, k, "the asset %s is not in the data; %s", text.Quote(name), text.Suggest(name, m.Assets))
	}
	return assets, nil
}

// asShares turns a table's values into weights. Numbers without a percent sign are percentages if
// the fullest row then sums to 100. Unless they are signed, they are long and sum to at most 1.
func asShares(t *table.Table, signed bool) error {
	var bare []*float64
	fullest := 0.0 // in percent, if bare numbers are
	for r := range t.Rows() {
		row, sum := t.Row(r), 0.0
		for k, v := range row {
			negative := v < -1e-12
			if negative && !signed {
				return t.Errorf(r, k, "the weight %v is negative; a short sale needs `SignedWeights`", v)
			}
			switch {
			case !(v > 0) && !negative:
				row[k] = 0
			case t.HadPercentSign(r, k):
				sum += 100 * v
			default:
				sum, bare = sum+v, append(bare, &row[k])
			}
		}
		fullest = max(fullest, sum)
	}
	if math.Abs(fullest/100-1) <= 10*float.RoundingInSums && overfull(t) {
		for _, v := range bare {
			*v /= 100
		}
	}
	// What the weights exceed 1 by is a debt, unless the file says itself what its cash is.
	mayBorrow := signed && !slices.ContainsFunc(t.Names, func(name string) bool { return strings.EqualFold(name, "cash") })
	for r := range t.Rows() {
		switch sum := floats.Sum(t.Row(r)); {
		case sum > 1 && sum <= 1+float.RoundingInSums:
			floats.Scale(1/sum, t.Row(r))
		case sum > 1 && !mayBorrow:
			return t.Errorf(r, floats.MaxIdx(t.Row(r)), "the weights of this date sum to %.6g; they may sum to at most 1, or with %% signs to 100%%", sum)
		}
	}
	return nil
}

// overfull reports whether some row sums to more than 1.
func overfull(t *table.Table) bool {
	for r := range t.Rows() {
		if floats.Sum(t.Row(r)) > 1+float.RoundingInSums {
			return true
		}
	}
	return false
}
