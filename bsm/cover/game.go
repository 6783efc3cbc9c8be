package cover

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bsm-backtest/backtest/bsm"
	"github.com/bsm-backtest/backtest/bsm/internal/duel"
)

// game is the problem with every cost and need scaled to 1, so that the shares z of
// the budget lie on a simplex and ψ(z) is the least coverage of a row.
type game struct {
	// Each entry is in both, and a column's ID is its index.
	rows, columns   []duel.Column
	rowOf, columnOf []int // their places in the problem

	spend, coverage []float64 // a cover, and what each row gets from it
	price, load     []float64 // a packing, and what it charges each column
	// dearest is each row's column that the packing's first prices charged most.
	dearest []int32
}

// newGame leaves out rows that need nothing, rows that a free column covers, which it
// buys into cover, and columns that serve no other row or are overpriced.
func newGame(p Problem, cover []float64) *game {
	g, worth := &game{}, replacementCosts(p)
	var seenAt []int // each column's place in the last row that had it
	place := slices.Repeat([]int{-1}, len(p.Costs))
	for i, row := range p.Rows {
		free := slices.IndexFunc(row.Entries, func(e Entry) bool { return e.Value > 0 && p.Costs[e.Column] == 0 })
		if free >= 0 {
			e := row.Entries[free]
			cover[e.Column] = max(cover[e.Column], row.Need/e.Value)
		}
		if free >= 0 || row.Need == 0 {
			continue
		}
		links := duel.Column{Rows: make([]int32, 0, len(row.Entries)), Values: make([]float64, 0, len(row.Entries))}
		for _, e := range row.Entries {
			if e.Value == 0 || worth[e.Column] < p.Costs[e.Column]*(1-1e-9) {
				continue
			}
			if place[e.Column] < 0 {
				place[e.Column], g.columnOf, seenAt = len(g.columnOf), append(g.columnOf, e.Column), append(seenAt, 0)
			}
			j, value := int32(place[e.Column]), e.Value/row.Need/p.Costs[e.Column]
			if at := seenAt[j]; at < len(links.Rows) && links.Rows[at] == j {
				links.Values[at] += value
				continue
			}
			seenAt[j], links.Rows, links.Values = len(links.Rows), append(links.Rows, j), append(links.Values, value)
		}
		g.rows, g.rowOf = append(g.rows, links), append(g.rowOf, i)
	}
	g.columns = transpose(g.rows, len(g.columnOf))
	g.spend, g.load, g.dearest = make([]float64, len(g.columns)), make([]float64, len(g.columns)), make([]int32, len(g.rows))
	g.price, g.coverage = make([]float64, len(g.rows)), make([]float64, len(g.rows))
	return g
}

func transpose(rows []duel.Column, count int) []duel.Column {
	columns, sizes, total := make([]duel.Column, count), make([]int, count), 0
	for _, row := range rows {
		for _, j := range row.Rows {
			sizes[j], total = sizes[j]+1, total+1
		}
	}
	indices, values := make([]int32, total), make([]float64, total)
	for j, size := range sizes {
		columns[j], indices, values = duel.Column{ID: uint64(j), Rows: indices[:0:size], Values: values[:0:size]}, indices[size:], values[size:]
	}
	for i, row := range rows {
		for k, j := range row.Rows {
			c := &columns[j]
			c.Rows, c.Values = append(c.Rows, int32(i)), append(c.Values, row.Values[k])
		}
	}
	return columns
}

// replacementCosts is what each column's coverage costs when each of its rows gets it
// from that row's cheapest column. No optimum buys a column that costs more, and no
// packing that fits the other columns overloads it.
func replacementCosts(p Problem) []float64 {
	worth := make([]float64, len(p.Costs))
	for _, row := range p.Rows {
		cheapest := math.Inf(1)
		for _, e := range row.Entries {
			if e.Value > 0 {
				cheapest = min(cheapest, p.Costs[e.Column]/e.Value)
			}
		}
		for _, e := range row.Entries {
			if e.Value > 0 && row.Need > 0 {
				worth[e.Column] += cheapest * e.Value
			}
		}
	}
	return worth
}

func (g *game) problem() bsm.Problem {
	return bsm.Problem{
		Set: bsm.Simplex(len(g.columns)), DualDim: len(g.rows),
		Oracle: func(grad, u, z []float64) float64 {
			multiply(g.coverage, g.rows, z)
			worst := floats.MinIdx(g.coverage)
			clear(grad)
			clear(u)
			u[worst] = 1
			g.rows[worst].AddTo(grad, 1)
			return g.coverage[worst]
		},
		Lower: func(z []float64) float64 { return 1 / g.cover(z) },
		Upper: func(u []float64) float64 { return 1 / g.pack(u) },
	}
}

// cover makes a cover of z, leaves it in g.spend, and returns its cost. It scales z until all
// but a few rows are covered, buys those what they lack, and gives back what each column can
// spare, smallest first. It is no dearer than z scaled until it covers.
func (g *game) cover(z []float64) float64 {
	bought := slices.DeleteFunc(ascending(z), func(j int) bool { return z[j] == 0 })
	g.coverWith(z, bought)
	scale, patches := g.cheapestScale()
	floats.ScaleTo(g.spend, scale, z)
	floats.Scale(scale, g.coverage)
	for _, i := range patches {
		if lack := 1 - g.coverage[i]; lack > 0 {
			k := g.bargain(i, z)
			j, amount := int(g.rows[i].Rows[k]), lack/g.rows[i].Values[k]
			if z[j] == 0 && g.spend[j] == 0 {
				bought = append(bought, j)
			}
			g.spend[j] += amount
			g.columns[j].AddTo(g.coverage, amount)
		}
	}
	for _, j := range bought {
		spare, c := g.spend[j], g.columns[j]
		for k, i := range c.Rows {
			if surplus := g.coverage[i] - 1; surplus < spare*c.Values[k] {
				spare = max(0, surplus/c.Values[k])
			}
		}
		g.spend[j] -= spare
		c.AddTo(g.coverage, -spare)
	}
	g.coverWith(g.spend, bought)
	floats.Scale(1/floats.Min(g.coverage), g.spend)
	return floats.Sum(g.spend)
}

func (g *game) coverWith(amounts []float64, columns []int) {
	clear(g.coverage)
	for _, j := range columns {
		g.columns[j].AddTo(g.coverage, amounts[j])
	}
}

// bargain is the place in row i of the column that covers it most cheaply, and of equals the
// one that z has most of.
func (g *game) bargain(i int, z []float64) (best int) {
	row := g.rows[i]
	for k, value := range row.Values {
		if value > row.Values[best] || value == row.Values[best] && z[row.Rows[k]] > z[row.Rows[best]] {
			best = k
		}
	}
	return best
}

// cheapestScale finds the multiple of a unit of spending, whose coverage is in g.coverage, past
// which it is cheaper to buy the rows that are still short their own cheapest columns.
func (g *game) cheapestScale() (scale float64, short []int) {
	order, saved := ascending(g.coverage), 0.0
	for k, i := range order {
		saved += g.coverage[i] / floats.Max(g.rows[i].Values)
		if saved >= 1 {
			return 1 / g.coverage[i], order[:k]
		}
	}
	return 0, order
}

// pack divides each of the prices u by the most that they charge a column of its row, so that they
// fit. It raises each as far as it can go, and returns the worth of the result, which it leaves
// in g.price. That column of each row is left in g.dearest.
func (g *game) pack(u []float64) float64 {
	multiply(g.load, g.columns, u)
	for i, row := range g.rows {
		most := -1.0
		for _, j := range row.Rows {
			if g.load[j] > most {
				g.dearest[i], most = j, g.load[j]
			}
		}
		g.price[i] = 0
		if u[i] > 0 {
			g.price[i] = u[i] / most
		}
	}
	multiply(g.load, g.columns, g.price)
	for _, i := range slices.Backward(ascending(u)) {
		room, row := math.Inf(1), g.rows[i]
		for k, j := range row.Rows {
			if free := 1 - g.load[j]; free < room*row.Values[k] {
				room = free / row.Values[k]
				if free < 1e-12 {
					room = 0
					break
				}
			}
		}
		if room > 0 {
			g.price[i] += room
			row.AddTo(g.load, room)
		}
	}
	return floats.Sum(g.price)
}

func multiply(dst []float64, matrix []duel.Column, x []float64) {
	for i, vector := range matrix {
		dst[i] = vector.Dot(x)
	}
}

// ascending orders the indices of some values that are not negative. Zeros take no sorting.
func ascending(values []float64) []int {
	var zeros, others []int
	for i, v := range values {
		if v == 0 {
			zeros = append(zeros, i)
		} else {
			others = append(others, i)
		}
	}
	slices.SortFunc(others, func(a, b int) int { return cmp.Or(cmp.Compare(values[a], values[b]), a-b) })
	return append(zeros, others...)
}
