package bestfixed

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// covariance is the annual sample covariance of the assets that have been on a face. That
// of all assets is never formed.
type covariance struct {
	slot     []int       // for each asset, its place among the columns plus 1, or 0
	columns  [][]float64 // the returns less their mean
	products [][]float64 // the lower triangle
}

func (c *covariance) scale(t *Terms) float64 {
	return t.PerYear / float64(max(1, len(t.Returns)/len(t.Caps)-1))
}

// place returns an asset's slot, and computes it the first time.
func (c *covariance) place(t *Terms, asset int) int {
	n := len(t.Caps)
	if c.slot == nil {
		c.slot = make([]int, n)
	}
	if c.slot[asset] == 0 {
		column := make([]float64, len(t.Returns)/n)
		for period := range column {
			column[period] = t.Returns[period*n+asset] - t.Returns[asset]
		}
		floats.AddConst(-floats.Sum(column)/float64(len(column)), column)
		c.columns = append(c.columns, column)
		row := make([]float64, len(c.columns))
		for other := range row {
			row[other] = c.scale(t) * kernel.Dot(column, c.columns[other])
		}
		c.products, c.slot[asset] = append(c.products, row), len(c.columns)
	}
	return c.slot[asset] - 1
}

func (c *covariance) between(t *Terms, a, b int) float64 {
	p, q := c.place(t, a), c.place(t, b)
	return c.products[max(p, q)][min(p, q)]
}

// add adds a multiple of the variance's gradient to a face's slopes, and returns the variance.
func (c *covariance) add(slopes []float64, multiple float64, f *face) (variance float64) {
	for j, a := range f.assets {
		product := 0.0
		for l, b := range f.assets {
			product += c.between(f.Terms, a, b) * f.x[l]
		}
		slopes[j], variance = slopes[j]+2*multiple*product, variance+f.x[j]*product
	}
	return max(0, variance)
}

// addAll is add for the slopes of all assets.
func (c *covariance) addAll(slopes []float64, multiple float64, f *face) {
	n := len(slopes)
	deviations, sums := make([]float64, len(f.Returns)/n), make([]float64, n)
	for j, i := range f.assets {
		kernel.Axpy(deviations, f.x[j], c.columns[c.place(f.Terms, i)])
	}
	for period, deviation := range deviations {
		kernel.Axpy(sums, deviation, f.Returns[period*n:][:n])
	}
	// The deviations sum to zero but for rounding, which relatives near 1 would magnify.
	floats.AddConst(-floats.Sum(deviations), sums)
	kernel.Axpy(slopes, 2*multiple*c.scale(f.Terms), sums)
}

// own is each asset's own variance, up to a common factor.
func (*covariance) own(t *Terms) []float64 {
	n := len(t.Caps)
	sums, squares := make([]float64, n), make([]float64, n)
	for row := range slices.Chunk(t.Returns, n) {
		for i, r := range row {
			sums[i], squares[i] = sums[i]+r-1, squares[i]+(r-1)*(r-1)
		}
	}
	for i, sum := range sums {
		squares[i] -= sum * sum / float64(len(t.Returns)/n)
	}
	return squares
}
