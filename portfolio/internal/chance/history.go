package chance

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/internal/float"
	"github.com/bsm-backtest/backtest/internal/kernel"
	"github.com/bsm-backtest/backtest/portfolio/internal/activeset"
	"github.com/bsm-backtest/backtest/portfolio/internal/bootstrap"
	"github.com/bsm-backtest/backtest/portfolio/internal/logwealth"
	"github.com/bsm-backtest/backtest/portfolio/internal/simplices"
)

// history is some blocks of stretches that were drawn from a fair market. It is no copy of the market,
// but a count for each row. As an [activeset.Objective] it is Σ_k count_k·ln⟨z_k, x⟩, with slopes that
// are less the number of stretches.
type history struct {
	*fairMarket
	table  logwealth.Table
	search activeset.Solver

	blocks []bootstrap.Block
	// For each row: its count, the root of that, and 1 if the count is zero. The last is added to the
	// row's wealth, so that a ruin which was not drawn does no harm.
	counts, roots, undrawn []float64

	face    []int
	columns [][]float64
	// For each row, at the last point: the wealth, and the count over that.
	wealth, weights []float64
	drawn           []float64 // a value for each stretch of the history, in its order
	products        logwealth.Products
}

func (h *history) setMarket(m *fairMarket) {
	h.fairMarket = m
	last := (m.stretches - 1) * m.assets
	h.table.Extend(m.rows[:last], m.rows[last:][:m.assets])
	for _, buffer := range []*[]float64{&h.counts, &h.roots, &h.undrawn, &h.wealth, &h.weights, &h.drawn} {
		*buffer = slices.Grow((*buffer)[:0], m.Stretches())[:m.stretches]
	}
	h.search.Objective, h.search.Set = h, simplices.Product{simplices.Standard(m.assets)}
	h.search.Terms, h.search.MaxSteps = m.stretches, math.MaxInt
}

// draw makes it a new history.
func (h *history) draw(random *rand.Rand) {
	h.blocks = bootstrap.AppendDraw(h.blocks[:0], h.stretches, random)
	changes := h.counts
	clear(changes)
	for _, b := range h.blocks {
		changes[b.From]++
		if int(b.To) < len(changes) {
			changes[b.To]--
		}
	}
	var count, root, undrawn float64 = 0, 0, 1
	for k, change := range changes {
		if change != 0 {
			count += change
			root, undrawn = math.Sqrt(count), max(0, 1-count)
		}
		h.counts[k], h.roots[k], h.undrawn[k] = count, root, undrawn
	}
}

// finestGap is the gap below which no lead is worth improving.
const finestGap = 1e-7

// lead solves the history as far as a question needs.
func (h *history) lead(ctx context.Context, q Question) float64 {
	ofEqual, x := h.logSum(h.equal), activeset.Start(h.search.Set, h.slopesAtEqualWeights())
	value := h.search.MoveTo(x)
	if !float.Finite(value) {
		value = h.search.MoveTo(slices.Repeat([]float64{1 / float64(h.assets)}, h.assets))
	}
	h.search.Newton = true
	for tol := max(finestGap, q.Precision*(value-ofEqual)); ; tol = max(finestGap, tol/30) {
		upper := h.search.Maximize(ctx, tol).Upper - ofEqual
		lead := max(0, h.search.Point(x)-ofEqual)
		if undecided := lead < q.Against && q.Against <= upper; !undecided || tol == finestGap {
			return lead
		}
	}
}

// slopesAtEqualWeights is near enough to those slopes to rank the assets.
func (h *history) slopesAtEqualWeights() []float64 {
	sums := make([]float64, h.assets)
	kernel.VecMat(sums, h.counts, h.rows)
	floats.Mul(sums, h.scales)
	return sums
}

// logSum is the sum of the logarithms of a value for each row, over the history.
func (h *history) logSum(values []float64) float64 {
	drawn := h.drawn[:0]
	for _, b := range h.blocks {
		drawn = append(drawn, values[b.From:b.To]...)
	}
	return kernel.LogSum(drawn)
}

// Select makes some ascending assets the face.
func (h *history) Select(assets []int) {
	h.face, h.columns = assets, h.table.Columns(h.columns, assets)
}

// Evaluate returns the value at the face's point x, and writes the slopes there.
func (h *history) Evaluate(slopes, x []float64) float64 {
	const tile = 512 // rows whose columns stay in the nearest cache
	clear(slopes)
	for from := 0; from < h.stretches; from += tile {
		to := min(from+tile, h.stretches)
		wealth, weights := h.wealth[from:to], h.weights[from:to]
		copy(wealth, h.undrawn[from:])
		for j, column := range h.columns {
			if x[j] > 0 {
				kernel.Axpy(wealth, x[j]*h.scales[h.face[j]], column[from:to])
			}
		}
		floats.DivTo(weights, h.counts[from:to], wealth)
		for j, column := range h.columns {
			slopes[j] += h.scales[h.face[j]]*kernel.Dot(weights, column[from:]) - float64(to-from)
		}
	}
	return h.logSum(h.wealth)
}

// AllSlopes writes the slope of every asset.
func (h *history) AllSlopes(dst []float64, _ func(int, float64) bool) {
	clear(dst)
	kernel.VecMat(dst, h.weights, h.rows)
	floats.Mul(dst, h.scales)
	floats.AddConst(-float64(h.stretches), dst)
}

// Curvatures writes the diagonal of minus the Hessian.
func (h *history) Curvatures(dst []float64) { h.products.Diagonal(dst, h, h.stretches) }

// Hessian adds minus the Hessian at some places to the lower triangle of dst.
func (h *history) Hessian(dst []float64, places []int) { h.products.Gram(dst, h, h.stretches, places) }

// Kink is zero: the function is smooth.
func (*history) Kink() float64 { return 0 }

// Scales implements [logwealth.Factor].
func (h *history) Scales(dst []float64, from int) {
	floats.DivTo(dst, h.roots[from:][:len(dst)], h.wealth[from:][:len(dst)])
}

// Deviations implements [logwealth.Factor].
func (h *history) Deviations(dst, scales []float64, place, from int) {
	scale := h.scales[h.face[place]]
	kernel.Deviations(dst, h.columns[place][from:], h.wealth[from:], scales, kernel.Prices{Sell: scale, Buy: scale})
}
