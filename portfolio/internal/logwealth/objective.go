package logwealth

import (
	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/kernel"
)

// Objective is Σ_t ln⟨c_t, x⟩ over a table, for package activeset. Its slopes are less the number of
// periods, so that they keep their digits. They are then Σ_t d_t, with d_t = c_t/⟨c_t, x⟩ − 1, and
// along the simplex its Hessian is −Σ_t d_t d_tᵀ.
type Objective struct {
	Table *Table

	assets   []int // the face
	columns  [][]float64
	wealth   []float64 // ⟨c_t, x⟩
	products Products
}

// Select makes some ascending assets the face.
func (o *Objective) Select(assets []int) {
	o.assets, o.columns = assets, o.Table.Columns(o.columns, assets)
}

// Evaluate returns the value at the face's point x, and writes the slopes there.
func (o *Objective) Evaluate(slopes, x []float64) float64 {
	periods := o.Table.Periods()
	o.wealth = withRoom(o.wealth, periods)[:periods]
	return o.Table.Sum(slopes, func(slopes []float64, from, to int) float64 {
		for t := from; t < to; t += runLength {
			w := o.wealth[t:min(t+runLength, to)]
			kernel.Columns(slopes, w, o.columns, t, x, slopes[len(x):cap(slopes)])
			floats.AddConst(-float64(len(w)), slopes)
		}
		return kernel.LogSum(o.wealth[from:to])
	})
}

// AllSlopes writes the slope of every asset.
func (o *Objective) AllSlopes(dst []float64, _ func(int, float64) bool) {
	o.Table.Excesses(dst, o.wealth, o.wealth)
}

// Curvatures writes the diagonal of minus the Hessian.
func (o *Objective) Curvatures(dst []float64) { o.products.Diagonal(dst, o, len(o.wealth)) }

// Hessian adds minus the Hessian at some places to the lower triangle of dst.
func (o *Objective) Hessian(dst []float64, places []int) {
	o.products.GrowingGram(dst, o, len(o.wealth), o.assets, places)
}

// Kink is zero: the function is smooth.
func (*Objective) Kink() float64 { return 0 }

// Scales implements [Factor].
func (o *Objective) Scales(dst []float64, from int) { kernel.Reciprocals(dst, o.wealth[from:]) }

// Deviations implements [Factor].
func (o *Objective) Deviations(dst, scales []float64, place, from int) {
	kernel.Deviations(dst, o.columns[place][from:], o.wealth[from:], scales, kernel.Prices{Sell: 1, Buy: 1})
}
