package table

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bsm-backtest/backtest/data/internal/calendar"
	"github.com/bsm-backtest/backtest/internal/message"
	"github.com/bsm-backtest/backtest/internal/text"
	"github.com/bsm-backtest/backtest/internal/timeline"
)

// This file finds the sheets that show one fund in different ways, such as its daily value
// and its monthly returns.

// mostViews is the most sheets that a workbook about one fund is taken to have.
const mostViews = 8

// withoutViews keeps the sheet with the most rows of those that show one asset.
func withoutViews(sheets []*Table) []*Table {
	if len(sheets) > mostViews {
		return sheets
	}
	byRows := slices.Clone(sheets)
	slices.SortStableFunc(byRows, func(a, b *Table) int {
		return cmp.Or(b.Rows()-a.Rows(), cmp.Compare(b.least(), a.least())) // of two as long, the prices
	})
	for k, kept := range byRows {
		for _, other := range byRows[k+1:] {
			if slices.Contains(sheets, kept) && slices.Contains(sheets, other) && isView(other, kept) {
				sheets = slices.DeleteFunc(sheets, func(t *Table) bool { return t == other })
				kept.Warnf("sheet %s shows the same asset as %s in another way, and was left out (%s reads it instead)",
					text.Quote(other.Format.Sheet), text.Quote(kept.Format.Sheet), message.Setting("Sheet"))
			}
		}
	}
	return sheets
}

// least is the smallest value, or zero without any.
func (t *Table) least() float64 {
	if len(t.Values) == 0 {
		return 0
	}
	return floats.Min(t.Values)
}

// isView reports whether coarse has the moves of fine, over longer periods or as returns
// beside prices. Two sheets of one kind and frequency are two assets, however alike.
func isView(coarse, fine *Table) bool {
	for _, t := range []*Table{coarse, fine} {
		if len(t.Names) != 1 || len(t.Times) < 4 {
			return false
		}
	}
	longer := timeline.MedianStep(coarse.Times) > 2*timeline.MedianStep(fine.Times)
	for _, c := range coarse.growthPaths() {
		for _, f := range fine.growthPaths() {
			if (longer || c.prices != f.prices) && sameMoves(coarse.periodEnds(longer), c.logs, fine.Times, f.logs) {
				return true
			}
		}
	}
	return false
}

// growthPath is the logarithm of an asset's value in each row, under one reading of its numbers.
type growthPath struct {
	logs   []float64
	prices bool
}

// growthPaths reads a table's one column as prices, as returns and as percent.
func (t *Table) growthPaths() []growthPath {
	paths := []growthPath{{prices: true}, {}, {}}
	for _, v := range t.Values {
		for k, c := range []float64{v, 1 + v, 1 + v/100} {
			paths[k].logs = append(paths[k].logs, math.Log(c))
		}
	}
	for _, returns := range paths[1:] {
		floats.CumSum(returns.logs, returns.logs)
	}
	return paths
}

// periodEnds are the rows' times. Long periods that all go by the first of a month end with it.
func (t *Table) periodEnds(long bool) []int64 {
	ends := make([]int64, len(t.Times))
	for r, written := range t.Times {
		date := time.UnixMicro(written).UTC()
		if !long || date.Day() != 1 {
			return t.Times
		}
		ends[r] = date.AddDate(0, 1, -1).UnixMicro()
	}
	return ends
}

// sameMoves compares two paths over the periods of the first. Rounding allows a small
// miss everywhere, and a dividend a large one in a third of them.
func sameMoves(ends []int64, logs []float64, fineTimes []int64, fineLogs []float64) bool {
	at := func(end int64) float64 {
		after, _ := slices.BinarySearch(fineTimes, end+1)
		if after == 0 || end > fineTimes[len(fineTimes)-1]+int64(calendar.LongWeekend) {
			return math.NaN()
		}
		return fineLogs[after-1]
	}
	var moves, fineMoves, misses, sizes []float64
	for r := 1; r < len(ends); r++ {
		move, fineMove := logs[r]-logs[r-1], at(ends[r])-at(ends[r-1])
		if miss := math.Abs(move - fineMove); miss < math.Inf(1) {
			moves, fineMoves = append(moves, move), append(fineMoves, fineMove)
			misses, sizes = append(misses, miss), append(sizes, math.Abs(move))
		}
	}
	if len(misses) < 2 {
		return false
	}
	slices.Sort(misses)
	size := stat.Mean(sizes, nil)
	// A fund that pays out in every period misses by about the same each time.
	paysOut := len(moves) >= 6 && stat.StdDev(floats.SubTo(fineMoves, moves, fineMoves), nil) < 0.1*stat.StdDev(moves, nil)
	return misses[len(misses)*3/5] < 0.03*size || paysOut
}
