package side

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/data/internal/input"
	"github.com/bsm-backtest/backtest/data/internal/market"
	"github.com/bsm-backtest/backtest/data/internal/table"
	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/ticker"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// Targets are weights to buy in some of a market's periods, as in package data.
type Targets struct {
	Rows     []Target
	Source   input.Source
	Reading  Reading
	Warnings message.List
}

// Target has a weight for each of the market's assets.
type Target struct {
	Period  int
	Weights []float64
	Line    int
}

// ReadTargets reads dated weights. Signed ones may be negative, and may sum to more than 1.
func ReadTargets(ctx context.Context, m *market.Market, file *Reader, signed bool) (*Targets, error) {
	t, source, err := readWeights(ctx, file)
	switch {
	case err != nil:
		return nil, err
	case t.Times == nil || !m.Dated():
		return nil, input.Errorf(file.path, "it and the market both need dates, as in Date,A,B and then "+
			"2024-01-31,0.6,0.4")
	case t.Code() != nil:
		return nil, t.Code()
	}
	source.Kind, source.Evidence = "weights", "a strategy's targets"
	reading := Reading{Columns: t.Names}
	reading.Meaning = "weights to buy; each row is bought for the first period that starts on or after its date"
	reading.cover(t.Times)
	assets, err := assetsOf(m, t)
	if err != nil {
		return nil, err
	}
	warnOfEmptyRows(t)
	if err := asShares(t, signed); err != nil {
		return nil, err
	}
	rows := scheduleRows(m, t, assets)
	return &Targets{Rows: rows, Source: source, Reading: reading, Warnings: t.Warnings}, nil
}

func readWeights(ctx context.Context, file *Reader) (t *table.Table, source input.Source, err error) {
	err = file.try(nil, func(o input.Options) (err error) {
		o.Tables.Weights = true
		t, source, err = file.input().ReadPlain(ctx, o)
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
			dates = append(dates, timeline.Format(date))
		}
	}
	if dates != nil {
		t.Warnf("%s without weights, which is a move to cash (%s); to keep the holdings as they are, leave the row out",
			rowsAre(len(dates)), text.Few(dates))
	}
}

// scheduleRows gives each row of weights its period, and warns of those that get none.
func scheduleRows(m *market.Market, t *table.Table, assets []int) (rows []Target) {
	var unbought []string
	line, last := momentsOf(m), 0
	for r, date := range t.Times {
		row := Target{Period: line.periodFrom(date), Weights: make([]float64, len(m.Assets))}
		row.Line = t.Line(r, floats.MaxIdx(t.Row(r)))
		for k, i := range assets {
			if i >= 0 {
				row.Weights[i] += t.Row(r)[k]
			}
		}
		if count := len(rows); count > 0 && rows[count-1].Period == row.Period {
			rows, unbought = rows[:count-1], append(unbought, timeline.Format(t.Times[last]))
		}
		if row.Period >= m.Periods && (row.Period > m.Periods || r == 0) {
			unbought = append(unbought, timeline.Format(date))
		}
		if row.Period <= m.Periods {
			rows, last = append(rows, row), r
		}
	}
	if unbought != nil {
		t.Warnf("%s never bought, since the data end or a later row comes before a period starts: %s",
			rowsAre(len(unbought)), text.Few(unbought))
	}
	datedLikeTheMarket := line.Opened != timeline.None &&
		!slices.ContainsFunc(t.Times, func(date int64) bool { return line.End(date) == timeline.Day.End(date) })
	if datedLikeTheMarket {
		t.Warnf("its rows are dated as written, so that of %s is bought for the %s that starts then; "+
			"if a row was worked out from the prices that bear its date, add %s",
			dayOf(t.Times[last]), line.Opened.Noun(), message.Setting("Delay").To(1))
	}
	return rows
}

func rowsAre(n int) string {
	if n == 1 {
		return "1 row is"
	}
	return text.Count(n, "row") + " are"
}

// assetsOf finds each column's asset. It is −1 for cash that is none, and for an asset with no
// period in the market's range, whose share waits in cash.
func assetsOf(m *market.Market, t *table.Table) ([]int, error) {
	assets := make([]int, len(t.Names))
	for k, name := range t.Names {
		assets[k] = text.Index(m.Assets, name)
		if assets[k] >= 0 || strings.EqualFold(name, "cash") || text.Index(m.OutOfRange, name) >= 0 {
			continue
		}
		if i := ticker.Find(m.Assets, m.Files, name); i >= 0 && text.Index(t.Names, m.Assets[i]) < 0 {
			assets[k] = i
			continue
		}
		r := 0
		for r < t.Rows()-1 && !(t.Row(r)[k] > 0) {
			r++
		}
		return nil, t.Errorf(r, k, "the asset %s is not in the data; %s",
			text.Quote(name), text.Suggest(name, m.Assets))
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
				return t.Errorf(r, k, "the weight %v is negative; a short sale needs %s",
					v, message.Setting("SignedWeights"))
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
	mayBorrow := signed && text.Index(t.Names, "cash") < 0
	for r := range t.Rows() {
		switch sum := floats.Sum(t.Row(r)); {
		case sum > 1 && sum <= 1+float.RoundingInSums:
			floats.Scale(1/sum, t.Row(r))
		case sum > 1 && !mayBorrow:
			return t.Errorf(r, floats.MaxIdx(t.Row(r)), "the weights of this date sum to %.6g; "+
				"they may sum to at most 1, or with %% signs to 100%%", sum)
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
