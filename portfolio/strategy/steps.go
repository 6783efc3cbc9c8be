package strategy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/simplexproj"
)

// This file has the steps that several strategies share.

// gradient writes g = c/⟨c, x⟩. It reports false, and nothing is to be learnt, when x
// lost everything or all but a trillionth of what the assets kept.
func gradient(g, x, c []float64) bool {
	growth := kernel.Dot(x, c)
	if !(growth > 1e-12*floats.Sum(c)) {
		return false
	}
	floats.ScaleTo(g, 1/growth, c)
	return true
}

// drift moves x as the prices did. After a total loss it stays.
func drift(x, c []float64) {
	if growth := kernel.Dot(x, c); growth > 0 {
		for i := range x {
			x[i] = x[i] * c[i] / growth
		}
	}
}

// centre subtracts v's mean from it and returns ‖v‖², or 0 if that is only rounding.
func centre(v []float64) float64 {
	mean := floats.Sum(v) / float64(len(v))
	floats.AddConst(-mean, v)
	if squares := kernel.Dot(v, v); squares > 1e-26*mean*mean*float64(len(v)) {
		return squares
	}
	return 0
}

// move sets x = Π(x + step·d).
func move(x []float64, step float64, d []float64) {
	if step != 0 {
		kernel.Axpy(x, step, d)
		simplexproj.Euclidean(x, x)
	}
}

// push moves x just far enough along the forecast p that ⟨p, x⟩ = ε:
//
//	x = Π(x + max(0, ε − ⟨p, x⟩)/‖d‖² · d),   d = p − mean(p).
//
// It overwrites p.
func push(x, p []float64, epsilon float64) {
	shortfall := max(0, epsilon-kernel.Dot(p, x))
	if squares := centre(p); squares > 0 {
		move(x, shortfall/squares, p)
	}
}

// track moves x a distance ε along the forecast p, unless that is the same for all assets:
//
//	x = Π(x + ε·d/‖d‖),   d = p − mean(p).
//
// It overwrites p.
func track(x, p []float64, epsilon float64) {
	if squares := centre(p); squares > 0 {
		move(x, epsilon/math.Sqrt(squares), p)
	}
}

// clampRelative holds a relative between a millionth and a million, for the rules that divide
// by it or take its logarithm.
func clampRelative(c float64) float64 { return clamp(c, 1e-6, 1e6) }

// clampProduct keeps a product of relatives so that its square is a float.
func clampProduct(p float64) float64 { return clamp(p, 1e-60, 1e60) }

func clamp(v, low, high float64) float64 {
	if v < low {
		return low
	} else if v > high {
		return high
	}
	return v
}

func equalWeights(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

// recent keeps the last rows of a history, the oldest first.
type recent struct {
	rows [][]float64
	most int
}

// next returns the buffer for a new row of n values, forgetting the oldest if need be.
func (r *recent) next(n int) []float64 {
	var row []float64
	if len(r.rows) == r.most {
		row = r.rows[0][:0]
		r.rows = slices.Delete(r.rows, 0, 1)
	}
	row = slices.Grow(row, n)[:n]
	r.rows = append(r.rows, row)
	return row
}

// mostValues bounds the memory of the strategies that need more than a few rows.
const mostValues = 100_000_000

func checkMemory(values int, advice string) error {
	if values > mostValues {
		return unsuitedf("needs %d values in memory, past the limit of %d; %s", values, mostValues, advice)
	}
	return nil
}
