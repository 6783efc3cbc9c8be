package bestcrp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/internal/parallel"
)

// face is the problem restricted to some assets, with a point on it.
type face struct {
	assets  []int
	columns [][]float64 // each asset's relatives; load fills those that are short
	spare   [][]float64 // the buffers of dropped assets
	periods int

	x      []float64
	value  float64   // f(x)
	slopes []float64 // g − T at x
	wealth []float64 // ⟨c_t, x⟩
	lanes  []float64
}

// add puts an asset on the face. Its column is empty until load is called.
func (f *face) add(asset int, weight float64) {
	var column []float64
	if last := len(f.spare) - 1; last >= 0 {
		column, f.spare = f.spare[last][:0], f.spare[:last]
	}
	f.assets, f.columns = append(f.assets, asset), append(f.columns, column)
	f.x, f.slopes = append(f.x, weight), append(f.slopes, 0)
}

// keep drops the assets at the positions for which wanted is false.
func (f *face) keep(wanted func(j int) bool) {
	k := 0
	for j := range f.assets {
		if !wanted(j) {
			f.spare = append(f.spare, f.columns[j])
			continue
		}
		f.assets[k], f.columns[k], f.x[k], f.slopes[k] = f.assets[j], f.columns[j], f.x[j], f.slopes[j]
		k++
	}
	f.assets, f.columns, f.x, f.slopes = f.assets[:k], f.columns[:k], f.x[:k], f.slopes[:k]
}

func (f *face) forgetColumns() {
	for j := range f.columns {
		f.columns[j] = f.columns[j][:0]
	}
}

// load copies from the row-major matrix whatever the columns lack.
func (f *face) load(rows []float64, n int) {
	f.periods = len(rows) / n
	have := make([]int, len(f.columns))
	for j, column := range f.columns {
		have[j] = len(column)
		f.columns[j] = slices.Grow(column, f.periods-len(column))[:f.periods]
	}
	const tile = 64 // rows read together, so that neighbouring assets share cache lines
	for from := slices.Min(have); from < f.periods; from += tile {
		to := min(from+tile, f.periods)
		for j, column := range f.columns {
			if start := max(from, have[j]); start < to {
				gather(column[start:to], rows[start*n+f.assets[j]:], n)
			}
		}
	}
}

func gather(dst, src []float64, stride int) {
	for t := range dst {
		dst[t] = src[t*stride]
	}
}

// evaluate computes the value, slopes and wealth at x, and reports whether they are
// finite. They are not if x loses everything in some period.
func (f *face) evaluate() bool {
	k := len(f.x)
	count, stride := blocks(k*f.periods), 5*k+16
	f.wealth, f.lanes = resize(f.wealth, f.periods), resize(f.lanes, count*stride)
	if count == 1 {
		f.value = f.evaluateBlock(0, f.periods, f.lanes)
	} else {
		logs := make([]float64, count)
		parallel.Each(count, func(b int) {
			from, to := bounds(b, count, f.periods)
			logs[b] = f.evaluateBlock(from, to, f.lanes[b*stride:])
		})
		f.value = floats.Sum(logs)
	}
	copy(f.slopes, f.lanes[:k])
	for b := 1; b < count; b++ {
		kernel.Axpy(f.slopes, 1, f.lanes[b*stride:][:k])
	}
	return float.Finite(f.value + floats.Sum(f.slopes))
}

// evaluateBlock returns the log wealth of some periods, and leaves their slopes at
// the start of buffer.
func (f *face) evaluateBlock(from, to int, buffer []float64) float64 {
	k := len(f.x)
	slopes := buffer[:k]
	clear(slopes)
	for t := from; t < to; t += runLength {
		w := f.wealth[t:min(t+runLength, to)]
		kernel.Columns(slopes, w, f.columns, t, f.x, buffer[k:])
		floats.AddConst(-float64(len(w)), slopes)
	}
	return kernel.LogSum(f.wealth[from:to])
}

// noise is what rounding may do to the value.
func (f *face) noise() float64 { return 1e-15 * (float64(f.periods) + math.Abs(f.value)) }

func (f *face) gap() float64 { return gapOf(f.slopes, f.periods) }

// clean reports that no weight is a mere leftover: positive, though its slope says
// that the optimum does not hold it.
func (f *face) clean(tol float64) bool {
	for j, x := range f.x {
		if x > 0 && f.slopes[j] < -10*tol {
			return false
		}
	}
	return true
}
