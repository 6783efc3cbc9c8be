package levered

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/logwealth"
)

// The variables are the sizes of the long positions, and then those of the short ones if any are
// allowed. Each side has one for every place in a row. That in the place of cash is the side's
// slack, and changes nothing.

// signs has that of the long side, and that of the short.
var signs = [2]float64{1, -1}

// position is a variable that is no slack.
type position struct {
	asset int
	sign  float64
	// place is the variable's place on the face.
	place int
	// column is the asset's growths on that side.
	column []float64
}

// tables are some rows of growths for each side, with the positions of a face.
type tables struct {
	sides       []logwealth.Table
	closed      [2][]float64 // all rows but the last
	sidesDiffer bool
	cash        []float64 // the growth of cash in each row
	// positions are those of the face. byPlace has one for each of its variables: nil for a slack.
	positions []position
	byPlace   []*position

	assets  []int
	columns [][]float64
	sums    []float64
}

// extend gives each side some closed rows and a last one. The closed rows must agree with those
// given before, as far as both go.
func (t *tables) extend(sides int, closed, last [2][]float64) {
	t.sides, t.closed = resize(t.sides, sides), closed
	for side := range t.sides {
		t.sides[side].Extend(closed[side], last[side])
	}
	long := &t.sides[0]
	t.cash = append(t.cash[:0], long.Column(long.Assets()-1)...)
}

// choose makes some ascending variables the face.
func (t *tables) choose(variables []int) {
	width := t.sides[0].Assets()
	t.positions = t.positions[:0]
	for side := range t.sides {
		first := len(t.positions)
		t.assets = t.assets[:0]
		for place, variable := range variables {
			if asset := variable - side*width; asset >= 0 && asset < width-1 {
				t.assets = append(t.assets, asset)
				t.positions = append(t.positions, position{asset: asset, sign: signs[side], place: place})
			}
		}
		t.columns = t.sides[side].Columns(t.columns, t.assets)
		for j, column := range t.columns {
			t.positions[first+j].column = column
		}
	}
	t.byPlace = resize(t.byPlace, len(variables))
	clear(t.byPlace)
	for j, p := range t.positions {
		t.byPlace[p.place] = &t.positions[j]
	}
}

// combine writes the growth in each row of the face's point x, with the rest in cash. It leaves
// out the spread and the fee.
func (t *tables) combine(dst, x []float64) {
	inCash := 1.0
	for _, p := range t.positions {
		inCash -= p.sign * x[p.place]
	}
	floats.ScaleTo(dst, inCash, t.cash)
	for _, p := range t.positions {
		if size := x[p.place]; size > 0 {
			kernel.Axpy(dst, p.sign*size, p.column)
		}
	}
}

// addSlopes adds the slopes of a·⟨factors, growths⟩ on the face, for the growths of combine.
func (t *tables) addSlopes(slopes []float64, a float64, factors []float64) {
	ofCash := kernel.Dot(t.cash, factors)
	for _, p := range t.positions {
		slopes[p.place] += a * p.sign * (kernel.Dot(p.column, factors) - ofCash)
	}
}

// addAllSlopes is addSlopes for all variables.
func (t *tables) addAllSlopes(slopes []float64, a float64, factors []float64) {
	width, closed := t.sides[0].Assets(), len(factors)-1
	t.sums = resize(t.sums, width)
	for side := range t.sides {
		if isNew := side == 0 || t.sidesDiffer; isNew {
			floats.ScaleTo(t.sums, factors[closed], t.sides[side].Row(closed))
			kernel.VecMat(t.sums, factors[:closed], t.closed[side])
			floats.AddConst(-t.sums[width-1], t.sums)
		}
		kernel.Axpy(slopes[side*width:], a*signs[side], t.sums)
	}
}

// resize keeps the entries that fit.
func resize[T any](v []T, n int) []T { return slices.Grow(v, max(0, n-len(v)))[:n] }
