package duel

// Column is a sparse vector over the rows, with no entry negative.
type Column struct {
	// ID tells it from the others of its group.
	ID     uint64
	Rows   []int32
	Values []float64
}

// Dot is the column's product with a dense vector.
func (c Column) Dot(x []float64) float64 {
	var even, odd float64
	values, k := c.Values[:len(c.Rows)], 0
	for ; k+1 < len(values); k += 2 {
		even, odd = even+values[k]*x[c.Rows[k]], odd+values[k+1]*x[c.Rows[k+1]]
	}
	if k < len(values) {
		even += values[k] * x[c.Rows[k]]
	}
	return even + odd
}

// AddTo adds a multiple of the column to a dense vector.
func (c Column) AddTo(dst []float64, a float64) {
	for k, value := range c.Values[:len(c.Rows)] {
		dst[c.Rows[k]] += a * value
	}
}

// Mixture is some columns, and weights that sum to 1.
type Mixture struct {
	Columns []Column
	Weights []float64
}
