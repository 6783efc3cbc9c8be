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
	"github.com/bsm-backtest/backtest/internal/text"
)

// Targets are weights to buy in some of a market's periods.
type Targets struct {
	// Rows ascend by period.
	Rows     []Target
	Source   Source
	Warnings []string
}

// Target has a weight for each of the market's assets. What they fall short of 1 is cash.
type Target struct {
	// Period may be the one after the last.
	Period  int
	Weights []float64
}

// LoadTargets reads dated weights, wide or long, as shares or percentages. A row is bought
// for the first period that starts on or after its date. In weekly or coarser data, a row
// dated at most four days after a period's end counts as dated then. A missing weight is zero.
// The options apply as in [Market.LoadYields].
func (m *Market) LoadTargets(ctx context.Context, path string, options Options) (*Targets, error) {
	t, source, err := readTableAside(ctx, path, "", options)
	targets := &Targets{Source: source}
	switch {
	case err != nil:
		return nil, err
	case t.Times == nil || m.Dates == nil:
		return nil, fmt.Errorf("%s: it and the market both need dates, as in Date,A,B and then 2024-01-31,0.6,0.4", path)
	case t.Code() != nil:
		return nil, t.Code()
	}
	targets.Source.Kind, targets.Source.Evidence = "weights", "a strategy's targets"
	assets, err := m.assetsOf(t)
	if err != nil {
		return nil, err
	}
	if err := asShares(t); err != nil {
		return nil, err
	}

	var unbought []string
	starts, unit, last := m.boundaries(), m.unit(), 0
	for r, date := range t.Times {
		row := Target{Period: periodFrom(starts, unit, date), Weights: make([]float64, len(m.Assets))}
		for k, i := range assets {
			if i >= 0 {
				row.Weights[i] += t.Row(r)[k]
			}
		}
		if count := len(targets.Rows); count > 0 && targets.Rows[count-1].Period == row.Period {
			targets.Rows, unbought = targets.Rows[:count-1], append(unbought, calendar.Format(t.Times[last]))
		}
		if row.Period >= m.Periods() && (row.Period > m.Periods() || r == 0) {
			unbought = append(unbought, calendar.Format(date))
		}
		if row.Period <= m.Periods() {
			targets.Rows, last = append(targets.Rows, row), r
		}
	}
	if unbought != nil {
		t.Warnf("%s never bought, since the data end or a later row comes before a period starts: %s", rowsAre(len(unbought)), text.Few(unbought))
	}
	targets.Warnings = t.Warnings
	return targets, nil
}

func rowsAre(n int) string {
	if n == 1 {
		return "1 row is"
	}
	return text.Count(n, "row") + " are"
}

// periodFrom is the first period that may earn on what was known at a date's close.
func periodFrom(starts []int64, unit calendar.Unit, date int64) int {
	switch midnight := parse.Midnight(date); {
	case unit > calendar.Day:
		date = midnight - nearby
	case unit == calendar.Day:
		date = midnight
	case date == midnight: // a day among times: its last one
		next, _ := slices.BinarySearch(starts, midnight+parse.Day)
		date = max(date, starts[max(0, next-1)])
	}
	period, _ := slices.BinarySearch(starts, date)
	return period
}

// assetsOf finds each column's asset. Cash that is none is −1.
func (m *Market) assetsOf(t *table.Table) ([]int, error) {
	assets := make([]int, len(t.Names))
	for k, name := range t.Names {
		if assets[k] = text.Index(m.Assets, name); assets[k] >= 0 || strings.EqualFold(name, "cash") {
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

// asShares turns a table's values into weights that sum to at most 1. Numbers without a
// percent sign are percentages if the fullest row sums to 100.
func asShares(t *table.Table) error {
	fullest := 0.0
	for r := range t.Rows() {
		row := t.Row(r)
		for k, v := range row {
			switch {
			case math.IsNaN(v):
				row[k] = 0
			case v < -1e-12:
				return t.Errorf(r, k, "the weight %v is negative; portfolios are long-only", v)
			case t.Columns[k].Percent:
				row[k] = v / 100
			}
			row[k] = max(0, row[k])
		}
		fullest = max(fullest, floats.Sum(row))
	}
	if math.Abs(fullest/100-1) <= 10*float.RoundingInSums {
		floats.Scale(0.01, t.Values)
	}
	for r := range t.Rows() {
		if sum := floats.Sum(t.Row(r)); sum > 1+float.RoundingInSums {
			return t.Errorf(r, floats.MaxIdx(t.Row(r)), "the weights of this date sum to %.6g; they may sum to at most 1, or with %% signs to 100%%", sum)
		} else if sum > 1 {
			floats.Scale(1/sum, t.Row(r))
		}
	}
	return nil
}
