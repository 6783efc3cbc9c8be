package bestfixed

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// covariance is the annual sample covariance Σ of the assets that have been on a face. That
// of all assets is never formed.
type covariance struct {
	*Terms
	slot       []int       // for each asset, its place among the columns plus 1, or 0
	columns    [][]float64 // the returns less their mean
	products   [][]float64 // the lower triangle
	deviations []float64   // a portfolio's returns less their mean
}

func (c *covariance) periods() int { return len(c.Returns) / len(c.Caps) }

func (c *covariance) scale() float64 { return c.PerYear / float64(max(1, c.periods()-1)) }

// place returns an asset's slot, and computes it the first time.
func (c *covariance) place(asset int) int {
	n := len(c.Caps)
	if c.slot == nil {
		c.slot = make([]int, n)
	}
	if c.slot[asset] == 0 {
		column := make([]float64, c.periods())
		for period := range column {
			column[period] = c.Returns[period*n+asset] - c.Returns[asset]
		}
		floats.AddConst(-floats.Sum(column)/float64(len(column)), column)
		c.columns = append(c.columns, column)
		row := make([]float64, len(c.columns))
		for other := range row {
			row[other] = c.scale() * kernel.Dot(column, c.columns[other])
		}
		c.products, c.slot[asset] = append(c.products, row), len(c.columns)
	}
	return c.slot[asset] - 1
}

// among returns the row-major covariances of some assets, and reuses dst for them.
func (c *covariance) among(dst []float64, assets []int) []float64 {
	k, slots := len(assets), make([]int, len(assets))
	dst = resize(dst[:0], k*k)
	for j, i := range assets {
		p := c.place(i)
		slots[j] = p
		for l, q := range slots[:j+1] {
			dst[j*k+l] = c.products[max(p, q)][min(p, q)]
			dst[l*k+j] = dst[j*k+l]
		}
	}
	return dst
}

// times returns Σx for all assets, where x is the weights of some.
func (c *covariance) times(assets []int, x []float64) []float64 {
	c.deviations = resize(c.deviations, c.periods())
	clear(c.deviations)
	for j, i := range assets {
		if x[j] > 0 {
			slot := c.place(i)
			kernel.Axpy(c.deviations, x[j], c.columns[slot])
		}
	}
	sums := make([]float64, len(c.Caps))
	kernel.VecMat(sums, c.deviations, c.Returns)
	// The deviations sum to zero but for rounding, which relatives near 1 would magnify.
	floats.AddConst(-floats.Sum(c.deviations), sums)
	floats.Scale(c.scale(), sums)
	return sums
}

// diagonal is each asset's own variance, up to a common factor.
func (c *covariance) diagonal() []float64 {
	n := len(c.Caps)
	sums, squares := make([]float64, n), make([]float64, n)
	for row := range slices.Chunk(c.Returns, n) {
		for i, r := range row {
			sums[i], squares[i] = sums[i]+r-1, squares[i]+(r-1)*(r-1)
		}
	}
	for i, sum := range sums {
		squares[i] -= sum * sum / float64(c.periods())
	}
	return squares
}
